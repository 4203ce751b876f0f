import { maxNorm, vectorNorm } from "../../linalg/mod.ts";
import type { TaskOptions } from "../../core/mod.ts";
import { fitKriging, fitPolynomial, type Surrogate } from "../../surrogate/mod.ts";
import type { LocalSample } from "./sample_subsystems.ts";

/** How what a subsystem sends is predicted. `"auto"` takes kriging if a plane is not accurate. */
export type CouplingSurrogateKind = "auto" | "linear" | "kriging";

/** A stand-in for what a subsystem sends. */
export interface CouplingSurrogate {
  readonly kind: "linear" | "kriging";
  readonly surrogate: Surrogate;
  /** The root-mean-square error on samples that were held out, relative to the scales. */
  readonly error: number;
}

const GOOD_ENOUGH = 0.02;
const MOST_KRIGING_POINTS = 120;
const MOST_HELD_OUT = 200;

/** `scales` holds the natural variation of each coefficient that is sent. */
export async function fitCoupling(
  samples: readonly Required<LocalSample>[],
  scales: readonly number[],
  wanted: CouplingSurrogateKind,
  { signal }: TaskOptions,
): Promise<CouplingSurrogate> {
  const split = Math.min(Math.ceil(samples.length / 5), MOST_HELD_OUT),
    held = samples.slice(0, split);
  const training = (most: number) => {
    const used = samples.slice(split, split + most);
    return [used.map(({ point }) => point), used.map(({ sent }) => sent)] as const;
  };
  const judged = (kind: CouplingSurrogate["kind"], surrogate: Surrogate) => {
    const errors = scales.map((scale, j) =>
      vectorNorm(
        Float64Array.from(held, ({ point, sent }) => surrogate.value(point, j) - sent[j]),
      ) / scale
    );
    return { kind, surrogate, error: maxNorm(errors) / Math.sqrt(held.length) };
  };
  const plane = judged("linear", fitPolynomial(...training(Infinity), { degree: 1 }));
  if (wanted === "linear" || wanted === "auto" && plane.error <= GOOD_ENOUGH) return plane;
  const kriged = judged(
    "kriging",
    await fitKriging(...training(MOST_KRIGING_POINTS), { degree: 1, signal }),
  );
  return wanted === "kriging" || kriged.error < plane.error ? kriged : plane;
}
