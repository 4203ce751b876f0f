import {
  addVectors,
  columnOf,
  dot,
  maxNorm,
  multiplyVector,
  scaleVector,
} from "../../linalg/mod.ts";
import { UNDETERMINED_POLYNOMIAL } from "../polynomial_basis.ts";
import { type KernelSurrogate, surrogateOf } from "../surrogate.ts";
import type { KernelFit } from "./kernel_fit.ts";
import type { SaddleSolution } from "./saddle_system.ts";

type Combination = SaddleSolution<Float64Array>;

/** Misses of noise-free samples above this share of their size are reported. */
const MISS_TOLERANCE = 1e-5;

/** The fit as a function. `sampleCount` is the number of points before any were merged. */
export function kernelSurrogate(
  fit: KernelFit,
  sampleCount: number,
  { noisy = false }: { readonly noisy?: boolean } = {},
): KernelSurrogate {
  const { basis, system, processVariances, logLikelihood } = fit;
  const { kernel, trend, lengths } = fit.problem;
  const means = Array.from(processVariances, (_, output): Combination => ({
    weights: columnOf(fit.weights, output),
    coefficients: columnOf(fit.coefficients, output),
  }));
  const valueOf = ({ weights, coefficients }: Combination) =>
    dot(weights, basis.terms) + dot(coefficients, trend.terms);
  const gradientOf = ({ weights, coefficients }: Combination) =>
    addVectors(basis.gradient(weights), trend.gradient(coefficients));

  // The part of the prior variance that the samples explain is one more such combination.
  let explained: Combination | undefined;
  const explainedPart = () => explained ??= system.solveOne(basis.terms, trend.terms);

  const { surrogate, atPoint } = surrogateOf({
    moveTo(x) {
      basis.moveTo(x);
      trend.moveTo(x);
      explained = undefined;
    },
    value: (output) => valueOf(means[output]),
    gradient: (output) => gradientOf(means[output]),
  }, {
    inputs: basis.inputs,
    outputs: means.length,
    warnings: warningsOf(fit, sampleCount, noisy),
  });
  return {
    ...surrogate,
    lengths: lengths.slice(),
    processVariances: processVariances.slice(),
    logLikelihood,
    variance: atPoint((output) =>
      processVariances[output] * Math.max(0, kernel.value(0) - valueOf(explainedPart()))
    ),
    varianceGradient: atPoint((output) =>
      scaleVector(gradientOf(explainedPart()), -2 * processVariances[output])
    ),
  };
}

function warningsOf(fit: KernelFit, sampleCount: number, noisy: boolean): string[] {
  const { observations, trend } = fit.problem, warnings: string[] = [];
  const repeats = sampleCount - observations.length, miss = noisy ? 0 : largestMiss(fit);
  if (repeats > 0) {
    warnings.push(`Points that repeat were averaged, which leaves ${repeats} fewer.`);
  }
  if (fit.system.rank < trend.size) warnings.push(UNDETERMINED_POLYNOMIAL);
  if (miss > MISS_TOLERANCE) {
    warnings.push(
      `The fit misses samples by ${miss.toPrecision(2)} of their size, as its points are too ` +
        "close for the lengths. Shorten the lengths, take a rougher kernel, or allow for noise.",
    );
  }
  return warnings;
}

/** The largest relative miss of a sample that was to be interpolated. */
function largestMiss({ problem, basis, system, Y, weights, coefficients }: KernelFit): number {
  const prior = problem.kernel.value(0);
  let largest = 0;
  for (let output = 0; output < Y.columns; output++) {
    const w = columnOf(weights, output), y = columnOf(Y, output), size = maxNorm(y) || 1;
    const fitted = multiplyVector(system.K, w);
    problem.observations.forEach(({ point, noise }, i) => {
      if (noise > 0) return;
      const row = basis.starts[i], gained = system.K.get(row, row) - prior;
      const polynomial = dot(problem.trend.moveTo(point), columnOf(coefficients, output));
      const miss = fitted[row] - gained * w[row] + polynomial - y[row];
      largest = Math.max(largest, Math.abs(miss) / size);
    });
  }
  return largest;
}
