import { columnOf, type DenseMatrix, diagonalOf, dot } from "../../linalg/mod.ts";
import type { KernelFit } from "./kernel_fit.ts";

/**
 * What kriging maximizes. A fit's own likelihood is that of derivatives by x/ℓ, whose units change
 * with the lengths. This one is in fixed units, so that lengths can be compared.
 */
export function comparableLikelihood(fit: KernelFit): number {
  const { basis, system, problem: { lengths } } = fit;
  const withGradient = (basis.size - basis.sites) / basis.inputs;
  const change = withGradient * lengths.reduce((sum, length) => sum + Math.log(length), 0);
  return fit.logLikelihood + informativeOutputs(fit) * (change - system.logTrendVolume);
}

/** Its derivatives by the logarithm of each length, and then of the nugget: ½ Σᵢⱼ Gᵢⱼ dKᵢⱼ. */
export function likelihoodGradient(fit: KernelFit): Float64Array {
  const { basis, system: { K }, problem: { nugget } } = fit;
  const G = sensitivity(fit), byLengths = throughDistances(fit, G);
  for (let site = 0; site < basis.sites; site++) {
    for (let a = 0; basis.hasGradient(site) && a < basis.inputs; a++) {
      const row = basis.starts[site] + 1 + a;
      byLengths[a] -= dot(columnOf(G, row), columnOf(K, row));
    }
  }
  return Float64Array.of(...byLengths, nugget * diagonalOf(G).reduce((sum, g) => sum + g) / 2);
}

function informativeOutputs({ processVariances }: KernelFit): number {
  return processVariances.filter((variance) => variance > 0).length;
}

/** G = Σ (wwᵀ/σ² − W) over the outputs, where W takes samples to their weights w. */
function sensitivity(fit: KernelFit): DenseMatrix {
  const informative = informativeOutputs(fit);
  const G = fit.system.weightMatrix(), { rows: size, data } = G;
  for (let i = 0; i < data.length; i++) data[i] *= -informative;
  fit.processVariances.forEach((variance, output) => {
    const w = columnOf(fit.weights, output);
    for (let j = 0; variance > 0 && j < size; j++) {
      const factor = w[j] / variance;
      for (let i = 0; i < size; i++) data[i + j * size] += factor * w[i];
    }
  });
  return G;
}

/** ½ Σ G·dK, for the change of the offsets d between sites: ∂dₐ/∂ln ℓₐ = −dₐ. */
function throughDistances({ basis }: KernelFit, G: DenseMatrix): Float64Array {
  const { kernel, inputs: n, starts } = basis;
  const gradient = new Float64Array(n), d = new Float64Array(n);
  for (let j = 0; j < basis.sites; j++) {
    for (let i = 0; i < j; i++) {
      const s = basis.offset(i, j, d), row = starts[i], column = starts[j];
      const left = basis.hasGradient(i), right = basis.hasGradient(j), first = kernel.first(s);
      // The derivative by s of this pair's sum of G·K, at fixed d.
      let bySquare = G.get(row, column) * first;
      if (left || right) {
        const second = kernel.second!(s), third = kernel.third!(s);
        for (let a = 0; a < n; a++) {
          const mixed = (left ? G.get(row + 1 + a, column) : 0) -
            (right ? G.get(row, column + 1 + a) : 0);
          bySquare += 2 * second * mixed * d[a];
          gradient[a] -= 2 * first * mixed * d[a];
          for (let b = 0; left && right && b < n; b++) {
            const weight = G.get(row + 1 + a, column + 1 + b), product = 4 * weight * d[a] * d[b];
            bySquare -= third * product + (a === b ? 2 * second * weight : 0);
            gradient[a] += second * product;
            gradient[b] += second * product;
          }
        }
      }
      for (let a = 0; a < n; a++) gradient[a] -= 2 * bySquare * d[a] * d[a];
    }
  }
  return gradient;
}
