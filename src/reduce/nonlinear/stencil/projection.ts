// The equations in the coordinates that are solved for: on the whole grid, or on a POD basis.
import { checkChoice, checkInteger, checkpoint, InputError } from "../../../core/mod.ts";
import {
  addVectors,
  DenseMatrix,
  identity,
  indexRange,
  innerProduct,
  inverse,
  joinColumns,
  multiply,
  multiplyVector,
  pod,
  type SparseMatrix,
  submatrix,
  subtractVectors,
  toDense,
} from "../../../linalg/mod.ts";
import { deimIndices } from "../deim_indices.ts";
import { snapshotBasis } from "../snapshot_basis.ts";
import type { KnownPart, Problem } from "./problem.ts";
import type { StencilModel, StencilOptions } from "./types.ts";

/** The equations' right-hand side is the known part, plus `spread` of the correction. */
export interface Projection extends KnownPart {
  readonly summary: Omit<StencilModel, "fitError" | "testError">;
  /** The nodes that the stencils of `summary.indices` read. */
  readonly support: Int32Array;
  /** The coordinates of the zero state. */
  readonly origin: Float64Array;
  /** The state at the support. */
  sample(z: Float64Array): Float64Array;
  /** The share of each equation in the correction at the evaluated nodes. */
  spread(correction: Float64Array): Float64Array;
  /** Its Jacobian by z, from that of the correction by the sampled state. */
  spreadSlopes(slopes: SparseMatrix): DenseMatrix | SparseMatrix;
  compress(y: Float64Array): Float64Array;
  expand(z: Float64Array): Float64Array;
}

/** The equations are those along V, or those of the evaluated nodes. */
export type Testing = "galerkin" | "least-squares";

export function wholeGrid({ known, layout: { nodes } }: Problem): Projection {
  const all = Int32Array.from(indexRange(0, nodes)), same = <T>(x: T) => x;
  return {
    ...known,
    summary: {
      order: nodes,
      offset: new Float64Array(nodes),
      indices: all.slice(),
      projectionError: 0,
      entryError: 0,
      warnings: [],
    },
    support: all,
    origin: new Float64Array(nodes),
    sample: same,
    spread: same,
    spreadSlopes: same,
    compress: same,
    expand: (z) => z.slice(),
  };
}

export async function podProjection(
  { known, runs, stencil }: Problem,
  corrections: DenseMatrix,
  testing: Testing,
  options: StencilOptions,
): Promise<Projection> {
  checkChoice("projection", testing, ["galerkin", "least-squares"]);
  const states = joinColumns(runs.map((run) => run.states));
  const { V, offset, projectionError, warnings } = await snapshotBasis(
    { states, conditions: [] },
    options,
  );
  await checkpoint(options, { stage: "basis of the correction" });
  const modes = correctionModes(corrections, V.columns, projectionError, testing, options);
  const chosen = deimIndices(modes.basis, options);
  // Least squares needs as many equations as unknowns, however simple the correction is.
  const indices = testing === "least-squares" && chosen.length < V.columns
    ? Int32Array.from(new Set([...chosen, ...deimIndices(V, options)]))
    : chosen;
  const test = (X: DenseMatrix) =>
    testing === "galerkin" ? innerProduct(V, X) : submatrix(X, { rows: indices });
  const F = testing === "galerkin"
    ? multiply(test(modes.basis), inverse(submatrix(modes.basis, { rows: indices })))
    : identity(indices.length);
  const support = Int32Array.from(
    new Set([...indices].flatMap((node) => stencil[node].filter((p) => typeof p === "number"))),
  );
  const rows = submatrix(V, { rows: support }),
    shift = Float64Array.from(support, (i) => offset[i]);
  const constant = addVectors(known.constant, multiplyVector(known.A, offset));
  const compress = (y: Float64Array) =>
    multiplyVector(V, subtractVectors(y, offset), { transposed: true });
  return {
    summary: {
      order: V.columns,
      V,
      offset,
      indices,
      projectionError,
      entryError: modes.error,
      warnings,
    },
    support,
    origin: compress(new Float64Array(V.rows)),
    A: test(multiply(known.A, V)),
    B: test(toDense(known.B)),
    constant: test(new DenseMatrix(V.rows, 1, constant)).data,
    sample: (z) => addVectors(shift, multiplyVector(rows, z)),
    spread: (correction) => multiplyVector(F, correction),
    spreadSlopes: (slopes) => multiply(F, multiply(slopes, rows)),
    compress,
    expand: (z) => addVectors(offset, multiplyVector(V, z)),
  };
}

function correctionModes(
  corrections: DenseMatrix,
  order: number,
  projectionError: number,
  testing: Testing,
  { entries }: StencilOptions,
): { basis: DenseMatrix; error: number } {
  if (entries === undefined) {
    return testing === "galerkin"
      ? pod(corrections, { tolerance: Math.max(projectionError / 10, 1e-13) })
      : pod(corrections, { order: 2 * order });
  }
  if (checkInteger("entries", entries, 1) < order && testing === "least-squares") {
    const message = `entries is ${entries}, but least squares needs at least the order, ${order}.`;
    throw new InputError("invalid_argument", message);
  }
  return pod(corrections, { order: entries });
}
