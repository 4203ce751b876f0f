import { InputError } from "../../core/mod.ts";
import {
  columnNorms,
  columnOf,
  type DenseMatrix,
  dot,
  identity,
  multiplyVector,
  subtractVectors,
  tabulate,
  vectorNorm,
} from "../../linalg/mod.ts";
import { coercivityBound } from "./certificate.ts";
import type { ParameterValues, RangeOptions } from "./parameter_space.ts";
import type { ParametricMatrix } from "./parametric_matrix.ts";
import type { ParametricModel } from "./parametric_model.ts";

/** Bounds on the error of a certified model at one point. They are infinite if none is known. */
export interface ErrorBounds {
  /** On ‖x − V·xr‖ for each input, in the energy norm of the reference point. */
  readonly state: Float64Array;
  /** On |y − yr| for each output and input. */
  readonly output: DenseMatrix;
  /** The lower bound on the coercivity constant that they rest on. */
  readonly coercivity: number;
}

// The share of each column of a certificate that orthogonalization and rounding may have lost.
const ROUNDING = 1e-13;

const knownNorms = new WeakMap<DenseMatrix, Float64Array>();

/** Σ weightₖ·(block k)·x, and how large it would be without cancellation. */
function blockSum(blocks: DenseMatrix, weights: readonly number[], x: Float64Array) {
  if (!knownNorms.has(blocks)) knownNorms.set(blocks, columnNorms(blocks));
  const stacked = new Float64Array(blocks.columns);
  weights.forEach((weight, k) =>
    x.forEach((entry, i) => stacked[k * x.length + i] = weight * entry)
  );
  const size = dot(knownNorms.get(blocks)!, stacked.map(Math.abs));
  return { sum: multiplyVector(blocks, stacked), size };
}

/**
 * Rigorous bounds on the error of a model from `certifiedReducedBasis`, at a cost that does not
 * depend on the full size. With r and r′ the primal and dual residuals in the dual norm, and α a
 * lower bound on the coercivity, they are ‖r‖/α for the state and ‖r‖·‖r′‖/α for the output
 * (Prud'homme and others, 2002), with an allowance for rounding.
 */
export function errorBounds(
  model: ParametricModel,
  values: ParameterValues,
  options: RangeOptions = {},
): ErrorBounds {
  if (!model?.certificate) {
    throw new InputError("unsupported", "errorBounds needs a model from certifiedReducedBasis.");
  }
  const { ranges, loads, sensors, images, transposedImages = images } = model.certificate;
  const point = model.space.point(values, options), { K, B, C } = model.matrices;
  const weightsOf = (matrix: ParametricMatrix) =>
    matrix.coefficients(point).map((value, k) => value * (matrix.terms[k].factor as number));
  const weights = weightsOf(K!), coercivity = coercivityBound(ranges, weights);
  if (!(coercivity > 0)) {
    const state = new Float64Array(model.inputs).fill(Infinity);
    return { state, output: tabulate(model.outputs, model.inputs, () => Infinity), coercivity };
  }

  function residuals(
    ports: DenseMatrix,
    terms: ParametricMatrix,
    blocks: DenseMatrix,
    dual = false,
  ) {
    const X = model.solve(point, { ...options, dual }) as DenseMatrix, units = identity(X.columns);
    return Array.from({ length: X.columns }, (_, j) => {
      const given = blockSum(ports, weightsOf(terms), columnOf(units, j));
      const reached = blockSum(blocks, weights, columnOf(X, j));
      const allowance = ROUNDING * (given.size + reached.size);
      const norm = vectorNorm(subtractVectors(given.sum, reached.sum)) + allowance;
      return { norm, allowance, size: vectorNorm(given.sum) };
    });
  }
  const primal = residuals(loads, B, images), dual = residuals(sensors, C, transposedImages, true);
  return {
    state: Float64Array.from(primal, ({ norm }) => norm / coercivity),
    // Rounding leaves the residual not quite orthogonal to the basis, which acts to first order.
    output: tabulate(
      model.outputs,
      model.inputs,
      (i, j) => (dual[i].norm * primal[j].norm + dual[i].size * primal[j].allowance) / coercivity,
    ),
    coercivity,
  };
}
