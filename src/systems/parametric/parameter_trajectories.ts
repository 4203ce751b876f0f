import {
  checkChoice,
  checkInteger,
  checkPositive,
  executorFor,
  type ExecutorOptions,
  InputError,
  runAll,
} from "../../core/mod.ts";
import { DenseMatrix } from "../../linalg/mod.ts";
import type { InputSignal } from "../simulation/mod.ts";
import type { ParameterValues } from "./parameter_space.ts";
import { ParametricModel } from "./parametric_model.ts";
import { packModel, packPoint, plainSignal } from "./plain_model.ts";
import { parametricTrajectories, type RunPlan } from "./trajectory_job.ts";

/** Which runs to make at each point. All start from rest. */
export interface TrajectoryOptions extends ExecutorOptions {
  /** The length of each run. */
  readonly duration: number;
  /** The number of equal intervals between snapshots. Default: 400. */
  readonly steps?: number;
  /**
   * A unit impulse or step on each input in turn, or a list of signals with a run for each. A
   * function among them keeps the work in this process. Default: `"impulse"`.
   */
  readonly excitation?: "impulse" | "step" | readonly InputSignal[];
  /**
   * `"adaptive"`, the default, is `simulate`. `"backward-euler"` takes one factorization for a point
   * and one solve for a snapshot. It is only of first order, and damps oscillations.
   */
  readonly integrator?: "adaptive" | "backward-euler";
}

/** The runs at one point. The matrices hold one run after another, each with a column a time. */
export interface PointTrajectories {
  /** The times of each run, from 0 on. */
  readonly times: Float64Array;
  /** The states; for a second-order model, the positions. */
  readonly states: DenseMatrix;
  /** The outputs, without impulses that reach them directly. */
  readonly outputs: DenseMatrix;
  /** Those of the simulations. */
  readonly warnings: readonly string[];
}

function checkedPlan(options: TrajectoryOptions): RunPlan {
  const duration = checkPositive("duration", options?.duration);
  const { steps = 400, excitation = "impulse", integrator = "adaptive" } = options;
  checkInteger("steps", steps, 1);
  checkChoice("integrator", integrator, ["adaptive", "backward-euler"]);
  const times = Float64Array.from({ length: steps + 1 }, (_, k) => k * duration / steps);
  if (excitation === "impulse" || excitation === "step") return { times, excitation, integrator };
  if (Array.isArray(excitation) && excitation.length > 0) {
    return { times, excitation: excitation.map((input) => plainSignal(input) ?? 0), integrator };
  }
  throw new InputError(
    "invalid_argument",
    'excitation must be "impulse", "step" or a list of at least one input signal.',
  );
}

/** Snapshots in time of a dynamic model at many points, with several runs at each. */
export async function parameterTrajectories(
  model: ParametricModel,
  points: readonly ParameterValues[],
  options: TrajectoryOptions,
): Promise<PointTrajectories[]> {
  if (!(model instanceof ParametricModel) || !Array.isArray(points)) {
    throw new InputError(
      "invalid_argument",
      "Trajectories need a parametric model and its points.",
    );
  }
  if (model.kind === "steady") {
    throw new InputError("unsupported", "A steady model has no time response.");
  }
  const plan = checkedPlan(options), { times, excitation } = plan, plain = packModel(model);
  const signals = typeof excitation === "string" ? undefined : excitation;
  const travels = !signals?.some((input) => typeof input === "function");
  const results = await runAll(
    parametricTrajectories,
    points.map((values) => [plain, packPoint(model, model.space.point(values)), plan] as const),
    {
      ...options,
      executor: executorFor(parametricTrajectories, travels ? options.executor : undefined),
      stage: "trajectories",
    },
  );
  const columns = (signals?.length ?? model.inputs) * times.length;
  return results.map(({ states, outputs, warnings }) => ({
    times,
    states: new DenseMatrix(model.order, columns, states),
    outputs: new DenseMatrix(model.outputs, columns, outputs),
    warnings,
  }));
}
