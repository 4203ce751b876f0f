// Time-invariant linear dynamics xₖ₊₁ = Φ·xₖ, in the full space or in a basis, and sweeps over it.
import { checkInteger, type ExecutorOptions, InputError } from "../../core/mod.ts";
import {
  add,
  checkSquare,
  type DenseMatrix,
  identity,
  indexRange,
  innerProduct,
  joinColumns,
  joinRows,
  largestEntry,
  type MatrixLike,
  multiply,
  type RealMatrix,
  sliceRows,
  subtract,
  toDense,
} from "../../linalg/mod.ts";
import { type BlockMap, finiteMatrix, type LinearMap, toBlockMap } from "../linear/linear_map.ts";

/** How the state moves. */
export interface Dynamics {
  /** The square map from a state to the next; with a `basis`, that of the reduced model. */
  readonly step: LinearMap;
  /** The orthonormal V of a reduced model. All else is still stated for the full state. */
  readonly basis?: MatrixLike;
}

/** What is read from the state, and when. Results list all outputs of one step, then the next's. */
export interface Readout {
  /** A row for each output. */
  readonly outputs: MatrixLike;
  /** The steps, rising, with 0 for the start. A number T stands for 0, 1, …, T. */
  readonly steps: number | ArrayLike<number>;
}

export interface CheckedDynamics {
  readonly step: BlockMap;
  readonly basis: DenseMatrix | undefined;
  /** The length of a full state. */
  readonly size: number;
}

type Action = (X: DenseMatrix) => Promise<DenseMatrix>;

const TOLERATED_SKEW = 1e-8;

export function checkedBasis(given: MatrixLike | undefined): DenseMatrix | undefined {
  if (given === undefined) return undefined;
  const basis = toDense(finiteMatrix("basis", given));
  const skew = largestEntry(subtract(innerProduct(basis, basis), identity(basis.columns)));
  if (skew <= TOLERATED_SKEW) return basis;
  throw new InputError("invalid_argument", "The columns of basis must be orthonormal.");
}

export function checkedDynamics(
  given: LinearMap,
  basis: DenseMatrix | undefined,
  options: ExecutorOptions,
): CheckedDynamics {
  const step = toBlockMap("step", given, options);
  checkSquare("step", step);
  if (basis && basis.columns !== step.rows) {
    throw new InputError(
      "shape_mismatch",
      `basis has ${basis.columns} columns, but step has the order ${step.rows}. Pass the step of ` +
        "the projected model.",
    );
  }
  return { step, basis, size: basis?.rows ?? step.rows };
}

export function checkedSteps(steps: number | ArrayLike<number>): Int32Array {
  if (typeof steps !== "object") return indexRange(0, checkInteger("steps", steps) + 1);
  if (!(steps?.length > 0)) throw new InputError("invalid_argument", "steps must not be empty.");
  return Int32Array.from(
    steps,
    (step, k) => checkInteger(`steps[${k}]`, step, k === 0 ? 0 : steps[k - 1] + 1, 2 ** 31 - 1),
  );
}

/** The outputs as they act on the state that is stepped. */
export function steppedOutputs({ basis, size }: CheckedDynamics, outputs: MatrixLike): RealMatrix {
  const C = finiteMatrix("outputs", outputs);
  if (C.columns === size) return basis ? multiply(C, basis) : C;
  throw new InputError(
    "shape_mismatch",
    `outputs has ${C.columns} columns, but the full state has ${size} entries.`,
  );
}

/** What `read` makes of actᵏ·X, for each of the steps k. */
export async function sweep<T>(
  act: Action,
  X: DenseMatrix,
  steps: Int32Array,
  read: (X: DenseMatrix) => T,
): Promise<T[]> {
  const results: T[] = [];
  for (let k = 0; results.length < steps.length; k++) {
    if (k > 0) X = await act(X);
    if (k === steps[results.length]) results.push(read(X));
  }
  return results;
}

/** The sum over i of act to the power steps[i], times blockAt(i), by Horner's rule. */
export async function gather(
  act: Action,
  steps: Int32Array,
  blockAt: (i: number) => DenseMatrix,
): Promise<DenseMatrix> {
  let next = steps.length - 1, sum = blockAt(next);
  for (let k = steps[next--] - 1; k >= 0; k--) {
    sum = await act(sum);
    if (k === steps[next]) sum = add(sum, blockAt(next--));
  }
  return sum;
}

/** [C·Φᵏ] for the steps k, one below the other. */
export function trajectoryMap(step: BlockMap, C: RealMatrix, steps: Int32Array): BlockMap {
  const part = (Y: DenseMatrix, i: number) => sliceRows(Y, i * C.rows, (i + 1) * C.rows);
  return {
    name: "the map from the state to the outputs",
    rows: C.rows * steps.length,
    columns: step.columns,
    form: step.form === "matrix" ? "matrix" : "functions",
    runs: step.runs,
    apply: async (X) => joinRows(await sweep(step.apply, X, steps, (x) => multiply(C, x))),
    adjoint: (Y) => gather(step.adjoint, steps, (i) => innerProduct(C, part(Y, i))),
  };
}

/** The transpose of {@link trajectoryMap}, from Cᵀ, by one adjoint sweep for each output. */
export async function trajectoryColumns(
  step: BlockMap,
  outputColumns: DenseMatrix,
  steps: Int32Array,
): Promise<DenseMatrix> {
  return joinColumns(await sweep(step.adjoint, outputColumns, steps, (block) => block));
}
