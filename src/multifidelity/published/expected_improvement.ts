import { checkInteger, InputError, throwIfCancelled } from "../../core/mod.ts";
import { minimizeDirect, minimizeSqp, type Outcome } from "../../optimize/mod.ts";
import { latinHypercube, normalDistribution } from "../../random/mod.ts";
import { fitKriging } from "../../surrogate/mod.ts";
import type { CheapModel } from "../calibration/cheap_model.ts";
import type { Fidelities } from "../fidelities.ts";

/** E max(best − Y, 0) for a normal Y (Jones, Schonlau and Welch, 1998). */
export function expectedImprovement(best: number, mean: number, deviation: number): number {
  const gap = best - mean;
  if (!(deviation > 0)) return Math.max(gap, 0);
  const normal = normalDistribution(), u = gap / deviation;
  return Math.max(0, gap * normal.cdf(u) + deviation * Math.exp(normal.logDensity(u)));
}

/**
 * Efficient global optimization of cheap + a kriging of the error (March, 2012). It converges when
 * the largest expected improvement is slight twice in a row, which proves nothing.
 */
export async function solveByEgo(fidelities: Fidelities): Promise<Outcome> {
  const { box, run, options, x0, samples } = fidelities;
  const ranges = box.upper.map((upper, i) => upper - box.lower[i]);
  if (!ranges.every(Number.isFinite)) {
    throw new InputError("not_finite", "The method ego needs finite bounds.");
  }
  const {
    initialPoints = Math.max(4, 2 * x0.length),
    tolerance = 1e-6,
    maxIterations = 50 * x0.length,
  } = options;
  checkInteger("initialPoints", initialPoints, 2);
  const start = await fidelities.start(ranges);
  if (!start) return fidelities.withoutStart();
  fidelities.refuseConstraints(start);
  const tried = latinHypercube(box, initialPoints - 1, options);
  await fidelities.evaluateAll(tried);
  const values = samples.map(({ value }) => value),
    spread = Math.max(...values) - Math.min(...values);
  const [cheap] = fidelities.cheapModels(ranges);

  for (let slight = 0; run.iterations < maxIterations;) {
    fidelities.forgetCheapValues();
    const { x, value } = await mostPromising(fidelities, cheap, tried);
    if (fidelities.has(x)) {
      return { status: -value <= tolerance * spread ? "converged" : "stalled" };
    }
    tried.push(x);
    await fidelities.at(x);
    await run.record(run.best!);
    slight = -value <= tolerance * spread ? slight + 1 : 0;
    if (slight === 2) return { status: "converged" };
  }
  return { status: "max_iterations" };
}

async function mostPromising(
  fidelities: Fidelities,
  cheap: CheapModel | undefined,
  tried: readonly Float64Array[],
): Promise<{ readonly x: Float64Array; readonly value: number }> {
  const { box: bounds, run, samples, options: { signal, seed } } = fidelities;
  const lowAt = async (x: Float64Array) =>
    cheap ? (await cheap.evaluateAll([x]))[0]?.[0] ?? NaN : 0;
  // A failed point counts as the worst so far, so that the search does not return to it.
  const worst = samples.reduce((most, { value }) => Math.max(most, value), -Infinity);
  const failed = tried.filter((x) => !fidelities.high.peek(x)).map((x) => ({ x, value: worst }));
  const points: Float64Array[] = [], errors: number[] = [];
  for (const { x, value } of [...samples, ...failed]) {
    const error = value - await lowAt(x);
    if (!Number.isFinite(error)) continue;
    points.push(x);
    errors.push(error);
  }
  if (points.length < 2) return { x: run.best!.x, value: -Infinity };
  const error = await fitKriging(points, errors, { signal, seed });
  const meanAt = async (x: Float64Array) => await lowAt(x) + error.value(x);
  const objective = async (x: Float64Array) =>
    -expectedImprovement(run.best!.value, await meanAt(x), Math.sqrt(error.variance(x)));
  const global = await minimizeDirect({ bounds, objective }, {
    signal,
    maxEvaluations: 300 * bounds.lower.length,
  });
  // Late on, the improvement is a spike at the mean's minimum, which is too narrow for DIRECT.
  const { x } = await minimizeSqp({ objective: meanAt, x0: run.best!.x, bounds }, {
    signal,
    differences: "central",
    differenceStep: 1e-4,
    maxIterations: 30,
  });
  throwIfCancelled(signal);
  const value = await objective(x);
  return value < global.value || fidelities.has(global.x) ? { x, value } : global;
}
