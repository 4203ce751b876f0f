import type { TaskOptions } from "../../../core/mod.ts";
import {
  checkedVector,
  distance,
  frobeniusNorm,
  multiplyVector,
  subtractVectors,
} from "../../../linalg/mod.ts";
import { type FirstOrderModel, simulate } from "../../../systems/mod.ts";
import { generatorMoments } from "./generator_moments.ts";
import { checkedRecord } from "./record.ts";
import { checkedGenerator, freeMotion, type SignalGenerator } from "./signal_generator.ts";

/** A model, and where it starts. */
export interface StartedModel {
  /** It has one input and one output. */
  readonly model: FirstOrderModel;
  /** Default: zero. */
  readonly initialState?: ArrayLike<number>;
}

/** A bound on ‖y − ŷ‖₂ over some times, and its two parts. */
export interface OutputErrorBound {
  /** Their sum. It holds up to the error of simulating the transients, about 1e-10 of their size. */
  readonly bound: number;
  /** What the difference of the moments can cause: its norm, times that of all samples of ω. */
  readonly steady: number;
  /** The norm of the difference of the two transients. */
  readonly transient: number;
}

/**
 * Bounds the difference of two models' outputs under a generator's input, and tells how much of it
 * the moments can cause. It is the bound of Scarciotti, Jiang and Astolfi (2019), but with a steady
 * part that is linear in the moments' error and grows with the record, as it must to hold.
 */
export async function outputErrorBound(
  plant: StartedModel,
  reduced: StartedModel,
  generator: SignalGenerator,
  { times: given, signal }: { readonly times: ArrayLike<number> } & TaskOptions,
): Promise<OutputErrorBound> {
  const grid = checkedRecord({ times: given, outputs: given }), { times } = grid;
  const { S, initialState: omega } = checkedGenerator(generator);
  const split = async ({ model, initialState = new Float64Array(model.order) }: StartedModel) => {
    const { moments, steadyState } = await generatorMoments(model, generator, { signal });
    const start = checkedVector("initialState", initialState, model.order);
    const offset = subtractVectors(start, multiplyVector(steadyState, omega));
    const { outputs } = await simulate(model, {
      times,
      initialState: offset,
      tolerance: 1e-10,
      signal,
    });
    return { moments, transient: outputs.data };
  };
  const [own, other] = [await split(plant), await split(reduced)];
  const steady = distance(own.moments, other.moments) * frobeniusNorm(freeMotion(S, omega, grid));
  const transient = distance(own.transient, other.transient);
  return { bound: steady + transient, steady, transient };
}
