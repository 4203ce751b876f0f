import { InputError, NumericalError } from "../../core/mod.ts";
import type { Resident, Workspace } from "../../wasm/mod.ts";
import type { SolveOptions } from "../factorization.ts";
import { entryWidth, isComplex, operationCode } from "../matrix/layout.ts";
import {
  type AnyMatrix,
  checkFinite,
  checkSameRows,
  ComplexMatrix,
  type Dense,
  DenseMatrix,
  type MatrixLike,
  type Promoted,
  toDense,
} from "../matrix/mod.ts";
import type { Inertia, SparseFactorization, SparseMethod, SparseSolveOptions } from "./types.ts";

/** The backward errors at which refinement stops: when it is asked for, and by default. */
const FULL_GOAL = Number.EPSILON;
const AUTOMATIC_GOAL = 1e-14;
/** Right-hand sides are solved in groups of at most this many, which bounds the scratch memory. */
const LARGEST_GROUP = 20;

interface Facts {
  readonly size: number;
  readonly complex: boolean;
  readonly method: SparseMethod;
  readonly factorNonzeros: number;
  readonly inertia?: Inertia;
  /** Whether solves are known to be backward stable without refinement. */
  readonly stable: boolean;
}

/** Factors that live in a workspace of their own. */
export class SparseFactor<F> implements SparseFactorization<F> {
  readonly size: number;
  readonly method: SparseMethod;
  readonly factorNonzeros: number;
  readonly inertia?: Inertia;
  readonly #workspace: Workspace;
  readonly #factor: Resident;
  readonly #facts: Facts;
  /** Where right-hand sides go in and solutions come out. */
  #columns?: { readonly data: Resident; readonly length: number };

  constructor(workspace: Workspace, factor: Resident, facts: Facts) {
    this.size = facts.size;
    this.method = facts.method;
    this.factorNonzeros = facts.factorNonzeros;
    this.inertia = facts.inertia;
    this.#workspace = workspace;
    this.#factor = factor;
    this.#facts = facts;
  }

  solve<B extends AnyMatrix>(B: B, options: SparseSolveOptions = {}): Promoted<F, B> {
    const b = toDense<AnyMatrix>(B, "B"), { size, complex, stable } = this.#facts;
    checkSameRows("B", b, "A", { rows: size, columns: size });
    const op = operationCode(options.operation ?? "plain");
    const goal = options.refine ? FULL_GOAL : (options.refine ?? !stable) ? AUTOMATIC_GOAL : 0;
    const X = new (complex || isComplex(b) ? ComplexMatrix : DenseMatrix)(size, b.columns);
    const solveGroup = (count: number, columns: Resident) =>
      this.#workspace.call("sparseSolve", this.#factor, op, goal, count, isComplex(b), columns);
    return this.#inGroups(b, X, solveGroup) as Promoted<F, B>;
  }

  /** Meaningful only after Cholesky's method. */
  solveRoot(B: MatrixLike, { operation = "plain" }: SolveOptions = {}): DenseMatrix {
    const b = toDense(B, "B"), { size } = this.#facts;
    checkSameRows("B", b, "A", { rows: size, columns: size });
    if (isComplex(b)) throw new InputError("unsupported", "solveRoot takes a real B.");
    const transposed = operationCode(operation) !== operationCode("plain");
    const solveGroup = (count: number, columns: Resident) =>
      this.#workspace.call("sparseSolveRoot", this.#factor, transposed, count, columns);
    return this.#inGroups(b, new DenseMatrix(size, b.columns), solveGroup);
  }

  #inGroups<M extends Dense>(
    b: Dense,
    X: M,
    solveGroup: (count: number, columns: Resident) => unknown,
  ): M {
    const group = Math.ceil(b.columns / Math.ceil(b.columns / LARGEST_GROUP));
    for (let first = 0; first < b.columns; first += group) {
      const count = Math.min(group, b.columns - first), target = columnData(X, first, count);
      const workspace = this.#workspace, columns = this.#columnsFor(target.length);
      workspace.write(columns, columnData(b, first, count));
      if (solveGroup(count, columns)) {
        workspace.read(columns, target);
        continue;
      }
      checkFinite("B", b);
      throw new NumericalError("singular", "The solution overflows: A is too close to singular.");
    }
    return X;
  }

  [Symbol.dispose](): void {
    this.#workspace[Symbol.dispose]();
  }

  #columnsFor(length: number): Resident {
    if (!this.#columns || this.#columns.length < length) {
      const room = Math.max(length, 2 * (this.#columns?.length ?? 0));
      this.#columns = { data: this.#workspace.reserve(room), length: room };
    }
    return this.#columns.data;
  }
}

function columnData(matrix: Dense, first: number, count: number): Float64Array {
  const length = matrix.rows * entryWidth(matrix);
  return matrix.data.subarray(first * length, (first + count) * length);
}
