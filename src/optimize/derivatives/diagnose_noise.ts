import { checkInteger, checkPositive, InputError } from "../../core/mod.ts";
import { addVectors, vectorNorm } from "../../linalg/mod.ts";
import { randomStream, type SeedOptions } from "../../random/mod.ts";
import { stepToBoundary } from "../box.ts";
import type { PointFunction } from "../problem.ts";
import { openProbe, type Probe, type ProbeOptions } from "./finite_differences.ts";

/** Options of {@link diagnoseNoise}. */
export interface NoiseDiagnosisOptions extends ProbeOptions, SeedOptions {
  /** How many random directions to sweep, at 12 calls each. Default: 3. */
  readonly directions?: number;
  /** The relative spread of the slopes that still counts as a plateau. Default: 0.01. */
  readonly tolerance?: number;
}

/** What {@link diagnoseNoise} found. */
export interface NoiseDiagnosis {
  /** Whether the slopes level off over three steps in a row. If not, do without gradients. */
  readonly usable: boolean;
  /** The middle of the flattest three steps: the `differenceStep` to give an optimizer. */
  readonly differenceStep: number;
  /** The relative spread of the slopes over those steps; infinite if none could be compared. */
  readonly spread: number;
  /** The steps, relative to the size of the variables: 0.1, 0.01, … */
  readonly steps: Float64Array;
  /** For each direction, the forward difference at each step; NaN where the function failed. */
  readonly slopes: readonly Float64Array[];
  /** The calls made. */
  readonly evaluations: number;
}

/**
 * Tells whether a model's finite differences can be trusted, by sweeping their step along random
 * directions (March, 2012). Long steps err by curvature and short ones by noise; between them, a
 * smooth model shows a plateau. Use it away from a stationary point, where there is no slope to find.
 */
export async function diagnoseNoise(
  f: PointFunction<number>,
  x: ArrayLike<number>,
  options: NoiseDiagnosisOptions = {},
): Promise<NoiseDiagnosis> {
  const count = checkInteger("directions", options.directions ?? 3, 1);
  const tolerance = checkPositive("tolerance", options.tolerance ?? 0.01);
  const stream = randomStream(options.seed).split("directions");
  const probe = await openProbe(f, x, options, { scalar: true }), { evaluator } = probe;
  const steps = Float64Array.from({ length: 12 }, (_, k) => Number(`1e-${k + 1}`));
  const points = Array.from(
    { length: count },
    () => inwardDirection(probe, stream.normals(x.length)),
  )
    .flatMap((direction) => {
      const room = stepToBoundary(evaluator.box, probe.x, direction);
      // A point that is not finite counts as failed, and costs no call.
      return Array.from(steps, (step) => addVectors(probe.x, direction, step <= room ? step : NaN));
    });
  const values = await evaluator.evaluateAll(points);
  const slopes = Array.from(
    { length: count },
    (_, d) =>
      steps.map((step, k) => ((values[d * steps.length + k]?.[0] ?? NaN) - probe.values[0]) / step),
  );

  let spread = Infinity, differenceStep = steps[1];
  for (let k = 1; k + 1 < steps.length; k++) {
    const here = spreadOf(slopes.map((sweep) => sweep.subarray(k - 1, k + 2)));
    if (here < spread) [spread, differenceStep] = [here, steps[k]];
  }
  const evaluations = evaluator.count;
  return { usable: spread <= tolerance, differenceStep, spread, steps, slopes, evaluations };
}

/** The draws as a direction of unit relative length, turned away from the bounds that are near. */
function inwardDirection(
  { evaluator: { box }, x, scale }: Probe,
  draws: Float64Array,
): Float64Array {
  const free = draws.map((draw, i) => box.lower[i] < box.upper[i] ? draw : 0),
    norm = vectorNorm(free);
  if (norm === 0) throw new InputError("invalid_argument", "The bounds leave no variable free.");
  return free.map((draw, i) => {
    const entry = draw / norm * Math.max(Math.abs(x[i]), scale[i]);
    const [ahead, behind] = [box.upper[i] - x[i], x[i] - box.lower[i]];
    const fits = 0.1 * Math.abs(entry) <= (entry > 0 ? ahead : behind);
    return fits ? entry : Math.abs(entry) * (ahead > behind ? 1 : -1);
  });
}

/** NaN if no window is whole, or if all are zero, as they are when outputs are rounded. */
function spreadOf(windows: readonly Float64Array[]): number {
  const whole = windows.filter((window) => window.every(Number.isFinite));
  const ranges = Float64Array.from(whole, (window) => Math.max(...window) - Math.min(...window));
  return vectorNorm(ranges) / vectorNorm(Float64Array.from(whole, (window) => window[1]));
}
