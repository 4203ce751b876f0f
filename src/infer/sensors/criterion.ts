// How uncertain the predictions are after reading sensors at given positions, with the gradient.
import { checkPositive, InputError } from "../../core/mod.ts";
import {
  add,
  checkedVector,
  cholesky,
  columnOf,
  type DenseMatrix,
  diagonal,
  diagonalOf,
  dot,
  fromColumns,
  identity,
  innerProduct,
  multiply,
  outerProduct,
  scaleDiagonally,
  sliceColumns,
  subtract,
  symmetricEigen,
  symmetricPart,
  transpose,
} from "../../linalg/mod.ts";
import type { Covariance } from "../linear/covariance/types.ts";
import type { Spectrum } from "../linear/spectrum/types.ts";
import { type CheckedDynamics, gather, trajectoryColumns } from "./dynamics.ts";
import type { Sensor } from "./sensor.ts";

/**
 * What is made small, of the predictions' posterior covariance: `"E"`, its largest eigenvalue;
 * `"A"`, its trace; `"D"`, its determinant over the prior's.
 */
export type DesignCriterion = "A" | "D" | "E";

/** Sensors on moving dynamics. */
export interface Instruments extends CheckedDynamics {
  readonly sensor: Sensor;
  readonly steps: Int32Array;
  readonly noise: number | ArrayLike<number>;
  /** The step of central differences along each coordinate. */
  readonly differenceSteps: Float64Array;
}

/** All that a criterion depends on, in the coordinates that are stepped. */
export interface Design extends Instruments {
  readonly prior: Covariance;
  /** The SVD of the prediction map times the prior's factor. */
  readonly goal: Spectrum;
  readonly criterion: DesignCriterion;
}

/** The standard deviation of each sensor's noise. */
export function noiseLevels({ noise }: Instruments, count: number): Float64Array {
  const variances = typeof noise === "number" ? new Float64Array(count).fill(noise) : noise;
  return checkedVector("noise", variances, count).map((v) => Math.sqrt(checkPositive("noise", v)));
}

/** A sensor's weights on the state that is stepped. Most are zero, and cost nothing. */
function stepped({ basis, size }: Instruments, given: ArrayLike<number>): Float64Array {
  const weights = checkedVector("The sensor's weights", given, size);
  if (!basis) return weights;
  const used = [...weights.keys()].filter((i) => weights[i] !== 0);
  return new Float64Array(basis.columns).map((_, j) => {
    const mode = columnOf(basis, j);
    let sum = 0;
    for (const i of used) sum += weights[i] * mode[i];
    return sum;
  });
}

function derivativesAt(instruments: Instruments, position: Float64Array): ArrayLike<number>[] {
  const { sensor, differenceSteps } = instruments, given = sensor(position.slice()).derivatives;
  if (given && given.length !== position.length) {
    throw new InputError(
      "shape_mismatch",
      `The sensor gave ${given.length} derivatives for ${position.length} coordinates.`,
    );
  }
  return Array.from(differenceSteps, (step, d) => {
    if (given) return given[d];
    const moved = (by: number) =>
      Float64Array.from(sensor(position.with(d, position[d] + by)).weights);
    const behind = moved(-step);
    return moved(step).map((weight, i) => (weight - behind[i]) / (2 * step));
  });
}

/** Gᵀ for sensors at these positions, in units of their noise. */
export function readingColumns(
  instruments: Instruments,
  positions: readonly Float64Array[],
): Promise<DenseMatrix> {
  const { sensor, step, steps } = instruments, levels = noiseLevels(instruments, positions.length);
  const weights = positions.map((at) => stepped(instruments, sensor(at.slice())?.weights));
  const columns = levels.map((level) => 1 / level);
  return trajectoryColumns(step, scaleDiagonally(fromColumns(weights), { columns }), steps);
}

/** The log of the criterion of Σ·T·Σ, and R such that its differential is trace(RᵀdT·R). */
function score(
  criterion: DesignCriterion,
  spreads: Float64Array,
  T: DenseMatrix,
): { value: number; R: DenseMatrix } {
  const positive = (value: number) => Math.max(value, Number.MIN_VALUE);
  if (criterion === "A") {
    const trace = positive(dot(diagonalOf(T), spreads.map((spread) => spread * spread)));
    return { value: Math.log(trace), R: diagonal(spreads.map((s) => s / Math.sqrt(trace))) };
  }
  if (criterion === "D") {
    const { values, vectors } = symmetricEigen(T);
    const shares = values.map((share) => Math.max(share, Number.EPSILON));
    const R = scaleDiagonally(vectors, { columns: shares.map((share) => 1 / Math.sqrt(share)) });
    return { value: shares.reduce((sum, share) => sum + Math.log(share), 0), R };
  }
  const { values, vectors } = symmetricEigen(
    scaleDiagonally(T, { rows: spreads, columns: spreads }),
  );
  const largest = positive(values.at(-1)!), rows = spreads.map((s) => s / Math.sqrt(largest));
  const R = scaleDiagonally(sliceColumns(vectors, values.length - 1), { rows });
  return { value: Math.log(largest), R };
}

/**
 * The log of the criterion, and its gradient, sensor after sensor. With B = Gᵀ, the goal's
 * directions D and K = (I + BᵀΓB)⁻¹BᵀD, the share of the goal's variance that is left is
 * T = I − DᵀB·K. It costs one adjoint and one forward sweep for each sensor.
 */
export async function logCriterion(
  design: Design,
  positions: readonly Float64Array[],
): Promise<{ value: number; gradient: Float64Array }> {
  const { prior, goal: { directions: D, values: spreads }, step, steps } = design;
  const B = await readingColumns(design, positions), weighted = prior.multiply(B);
  const S = add(symmetricPart(innerProduct(B, weighted)), identity(B.columns));
  const overlap = innerProduct(D, B), K = cholesky(S).solve(transpose(overlap));
  const T = subtract(identity(D.columns), symmetricPart(multiply(overlap, K)));
  const { value, R } = score(design.criterion, spreads, T);

  const gains = multiply(K, R), count = positions.length, levels = noiseLevels(design, count);
  const byColumns = outerProduct(subtract(multiply(weighted, gains), multiply(D, R)), gains);
  const atStep = (i: number) => sliceColumns(byColumns, i * count, (i + 1) * count);
  const byWeights = await gather(step.apply, steps, atStep);
  const gradient = positions.flatMap((position, j) =>
    derivativesAt(design, position).map((derivative) =>
      2 * dot(columnOf(byWeights, j), stepped(design, derivative)) / levels[j]
    )
  );
  return { value, gradient: Float64Array.from(gradient) };
}
