import {
  checkInteger,
  checkpoint,
  executorFor,
  type ExecutorOptions,
  InputError,
  type Job,
  runAll,
} from "../../core/mod.ts";
import {
  checkedVector,
  checkFinite,
  checkSameShape,
  ComplexMatrix,
  DenseMatrix,
  fromColumns,
  innerProduct,
  type MatrixLike,
  multiply,
  type RealMatrix,
  type Shape,
  toDense,
  toMatrix,
} from "../../linalg/mod.ts";
import { columnsOf, unitColumns } from "./blocks.ts";

/** A linear map G that is known by its action, such as a simulation. */
export interface MatrixFreeMap {
  /** The length of G·x. */
  readonly rows: number;
  /** The length of x. */
  readonly columns: number;
  /** G·x. */
  readonly apply: Job<[x: Float64Array], ArrayLike<number>>;
  /** Gᵀ·y. Without it, G is formed by one call of `apply` for each column. */
  readonly adjoint?: Job<[y: Float64Array], ArrayLike<number>>;
  /** G·X, where that is quicker than a column at a time. X must be left as it is. */
  readonly applyBlock?: Job<[X: DenseMatrix], MatrixLike>;
  /** Gᵀ·Y, likewise. */
  readonly adjointBlock?: Job<[Y: DenseMatrix], MatrixLike>;
}

/** A dense or sparse matrix, or the functions that stand for one. */
export type LinearMap = MatrixLike | MatrixFreeMap;

/** How many vectors a map and its adjoint were applied to. */
export interface RunCounts {
  /** Products with the map. */
  readonly forward: number;
  /** Products with its adjoint. */
  readonly adjoint: number;
}

/** A map that acts on blocks, and whose results are checked. */
export interface BlockMap extends Shape {
  readonly name: string;
  /** What it is made of, which decides how it is best decomposed. */
  readonly form: "matrix" | "functions" | "no_adjoint";
  readonly runs: RunCounts;
  apply(X: DenseMatrix): Promise<DenseMatrix>;
  adjoint(Y: DenseMatrix): Promise<DenseMatrix>;
}

const COLUMNS_AT_A_TIME = 64;

export function isMatrixFree(map: LinearMap): map is MatrixFreeMap {
  // ml-matrix's matrices have a method `apply` too, and so has every function.
  return typeof map === "object" && map !== null && "apply" in map && !("get" in map);
}

/** A user's real matrix, checked to be finite. */
export function finiteMatrix(name: string, matrix: MatrixLike): RealMatrix {
  const checked = toMatrix(matrix, name) as RealMatrix;
  if (checked instanceof ComplexMatrix) {
    throw new InputError("unsupported", `${name} must be real.`);
  }
  checkFinite(name, checked);
  return checked;
}

export function toBlockMap(name: string, map: LinearMap, options: ExecutorOptions = {}): BlockMap {
  if (typeof map === "function") {
    throw new InputError(
      "invalid_argument",
      `${name} is a bare function. Pass { rows, columns, apply, adjoint }.`,
    );
  }
  const runs = { forward: 0, adjoint: 0 };
  const parts = isMatrixFree(map) ? functionParts(name, map, options) : matrixParts(name, map);
  checkInteger(`The number of rows of ${name}`, parts.rows, 1);
  checkInteger(`The number of columns of ${name}`, parts.columns, 1);
  const counted = (key: keyof RunCounts, act: BlockMap["apply"]) => async (X: DenseMatrix) => {
    await checkpoint(options);
    runs[key] += X.columns;
    return await act(X);
  };
  const apply = counted("forward", parts.apply), adjoint = counted("adjoint", parts.adjoint);
  return { ...parts, name, runs, apply, adjoint };
}

type Parts = Omit<BlockMap, "name" | "runs">;

function matrixParts(name: string, matrix: MatrixLike): Parts {
  const G = finiteMatrix(name, matrix);
  return {
    rows: G.rows,
    columns: G.columns,
    form: "matrix",
    apply: (X) => Promise.resolve(multiply(G, X)),
    adjoint: (Y) => Promise.resolve(innerProduct(G, Y)),
  };
}

function functionParts(name: string, map: MatrixFreeMap, options: ExecutorOptions): Parts {
  const { rows, columns } = map, { signal } = options;
  const side = (key: "apply" | "adjoint", length: number) => async (X: DenseMatrix) => {
    const job = map[key], subject = `The result of ${name}.${key}`;
    if (typeof job !== "function") {
      throw new InputError("invalid_argument", `${name}.${key} must be a function.`);
    }
    const executor = executorFor(job, options.executor), shared = executor === options.executor;
    const onBlock = map[`${key}Block`];
    if (onBlock && !shared && X.columns > 0) {
      const Y = toDense(await onBlock.call(map, X), subject);
      checkSameShape(subject, Y, "it should be", { rows: length, columns: X.columns });
      checkFinite(subject, Y);
      return Y;
    }
    // Each result is copied at once, in case the function reuses its array.
    const checked = (y: ArrayLike<number>) => checkedVector(subject, y, length);
    const local = async (x: Float64Array) => checked(await job.call(map, x));
    const calls = columnsOf(X).map((x): [Float64Array] => [x]);
    const images = await runAll(shared ? job : local, calls, { executor, signal });
    return fromColumns(shared ? images.map(checked) : images, length);
  };
  const apply = side("apply", rows);
  if (map.adjoint) {
    return { rows, columns, form: "functions", apply, adjoint: side("adjoint", columns) };
  }
  let formed: Promise<DenseMatrix> | undefined;
  const matrix = () => formed ??= matrixOf(apply, rows, columns);
  return {
    rows,
    columns,
    form: "no_adjoint",
    apply: async (X) => formed ? multiply(await formed, X) : await apply(X),
    adjoint: async (Y) => innerProduct(await matrix(), Y),
  };
}

/** The matrix of an action, a few columns at a time. */
export async function matrixOf(
  act: (X: DenseMatrix) => Promise<DenseMatrix>,
  rows: number,
  columns: number,
): Promise<DenseMatrix> {
  const result = new DenseMatrix(rows, columns);
  for (let first = 0; first < columns; first += COLUMNS_AT_A_TIME) {
    const count = Math.min(COLUMNS_AT_A_TIME, columns - first);
    result.data.set((await act(unitColumns(columns, first, count))).data, first * rows);
  }
  return result;
}

/** The map of these functions on blocks. */
export function mapOfBlocks(
  { rows, columns }: Shape,
  applyBlock: Job<[DenseMatrix], DenseMatrix>,
  adjointBlock: Job<[DenseMatrix], DenseMatrix>,
): Required<MatrixFreeMap> {
  const onVector = (act: typeof applyBlock, length: number) => async (x: Float64Array) =>
    (await act(fromColumns([checkedVector("The vector", x, length)]))).data;
  const apply = onVector(applyBlock, columns), adjoint = onVector(adjointBlock, rows);
  return { rows, columns, apply, adjoint, applyBlock, adjointBlock };
}
