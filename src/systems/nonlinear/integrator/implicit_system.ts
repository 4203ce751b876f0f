import { unlessSingular } from "../../../core/mod.ts";
import {
  add,
  analyzeSparse,
  type Complex,
  ComplexMatrix,
  ComplexSparseMatrix,
  DenseMatrix,
  type Factorization,
  factorSparse,
  largestEntry,
  lu,
  multiplyVector,
  type RealMatrix,
  scale,
  type SparseAnalysis,
  sparseIdentity,
  SparseMatrix,
  toDense,
  toSparse,
  transpose,
} from "../../../linalg/mod.ts";
import { rowProduct } from "../../simulation/row_product.ts";
import type { NonlinearModel } from "../nonlinear_model.ts";
import type { Conditions } from "../terms/types.ts";

// Up to this order, dense factors are quicker even for a sparse matrix.
const SMALL_ORDER = 40;

/** A model as implicit methods see it: a right-hand side, and factors of s·E − J. */
export class ImplicitSystem {
  readonly model: NonlinearModel;
  /** E·x, only to be read. It may be x itself, or be written into `room`. */
  readonly mass: (x: Float64Array, room?: Float64Array) => Float64Array;
  factorizations = 0;
  /** E and J, both dense or both on one pattern. */
  #pair: readonly [RealMatrix, RealMatrix];
  #analysis: SparseAnalysis | undefined;

  constructor(model: NonlinearModel) {
    this.model = model;
    this.mass = massProduct(model.E);
    this.#pair = [model.E, model.A];
  }

  /** Takes the Jacobian at a state for all later factors. False if it is not finite. */
  linearize(state: Float64Array, conditions: Conditions): boolean {
    const J = this.model.jacobian(state, conditions), [E] = this.#pair;
    if (!entriesOf(J).every(Number.isFinite)) return false;
    if (J instanceof DenseMatrix || J.rows <= SMALL_ORDER) {
      this.#pair = [toDense(E), toDense(J)];
      return true;
    }
    // The pattern only ever grows, so a Jacobian that drops its zeros is not analysed anew.
    const union = add(toSparse(E), J, 0);
    if (!(E instanceof SparseMatrix) || union.nonzeros > E.nonzeros) this.#analysis = undefined;
    this.#analysis ??= analyzeSparse(union);
    this.#pair = [union, add(J, union, 0)];
    return true;
  }

  /** The factors of s·E − J, or nothing if that is singular. */
  factor({ re, im }: Complex): Factorization | undefined {
    const [E, J] = this.#pair, real = add(scale(E, re), J, -1), mass = entriesOf(E);
    this.factorizations++;
    if (!Number.isFinite(largestEntry(real))) return undefined;
    if (real instanceof SparseMatrix) {
      const matrix = im === 0 ? real : new ComplexSparseMatrix(real, mass.map((e) => im * e));
      return unlessSingular(() => factorSparse(matrix, { analysis: this.#analysis }));
    }
    if (im === 0) return unlessSingular(() => lu(real));
    const matrix = new ComplexMatrix(real.rows, real.rows);
    for (let p = 0; p < mass.length; p++) {
      matrix.data[2 * p] = real.data[p];
      matrix.data[2 * p + 1] = im * mass[p];
    }
    return unlessSingular(() => lu(matrix));
  }

  /** The largest ratio of a row of J to that of E: about the fastest rate, in any units. */
  fastestRate(): number {
    const [masses, slopes] = this.#pair.map(rowSums);
    return masses.reduce((most, mass, i) => mass > 0 ? Math.max(most, slopes[i] / mass) : most, 0);
  }

  /** The states that have no derivative and occur in no algebraic equation, as a pressure may. */
  multipliers(): number[] {
    const [E, J] = this.#pair, masses = rowSums(E), others = rowSums(transpose(E));
    toSparse(J).forEach((i, j, value) => others[j] += masses[i] === 0 ? Math.abs(value) : 0);
    return [...others.keys()].filter((j) => others[j] === 0);
  }
}

function rowSums(matrix: RealMatrix): Float64Array {
  const sums = new Float64Array(matrix.rows);
  toSparse(matrix).forEach((i, _, value) => sums[i] += Math.abs(value));
  return sums;
}

function massProduct(E: RealMatrix): ImplicitSystem["mass"] {
  if (largestEntry(add(E, sparseIdentity(E.rows), -1)) === 0) return (x) => x;
  if (E instanceof SparseMatrix) return (x) => multiplyVector(E, x);
  const times = rowProduct(E);
  return (x, room = new Float64Array(x.length)) => {
    times(x, room);
    return room;
  };
}

function entriesOf(matrix: RealMatrix): Float64Array {
  return matrix instanceof SparseMatrix ? matrix.values : matrix.data;
}

/** Solves with a real vector, or an interleaved complex one. Nothing, if it is not finite. */
export function solveVector(factors: Factorization, b: Float64Array): Float64Array | undefined {
  for (let i = 0; i < b.length; i++) if (!Number.isFinite(b[i])) return undefined;
  const column = new (b.length === factors.size ? DenseMatrix : ComplexMatrix)(factors.size, 1, b);
  return unlessSingular(() => factors.solve(column).data);
}
