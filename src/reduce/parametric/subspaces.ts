// The directions of the reference that matter most over the whole box, in order.
import { hasCode } from "../../core/mod.ts";
import {
  add,
  cholesky,
  columnNorms,
  DenseMatrix,
  frobeniusNorm,
  identity,
  indexRange,
  innerProduct,
  joinColumns,
  multiply,
  orthonormalize,
  outerProduct,
  pod,
  scaleDiagonally,
  sliceColumns,
  solveTriangular,
  SparseMatrix,
  splitComplexColumns,
  submatrix,
  svd,
  symmetricEigen,
  symmetricPart,
  toDense,
} from "../../linalg/mod.ts";
import type { ParametricModel } from "../../systems/mod.ts";
import type { LocalModel } from "./local_model.ts";
import type { Probe } from "./probe.ts";
import type { Setting } from "./setting.ts";

/** Nested projections of the reference. */
export interface Family {
  readonly method: "galerkin" | "petrov-galerkin";
  readonly largestOrder: number;
  at(order: number): ParametricModel;
}

const ROUNDING = 1e-15;

/** The Gramians of the states and of the dual states, for one way of weighing them. */
interface Weighing {
  /** The real s at which K(s) is the inner product. */
  readonly shift: number;
  /** The quadrature weight is ω^power·dω. */
  readonly power: number;
  gramians: DenseMatrix[];
}

/**
 * Both Gramians of the reference, by quadrature over the band and summed over parameter points.
 * They are weighed in two ways, in each of which a mode counts by its peak gain: by stiffness, as
 * the error of a one-sided projection is, and by mass, as in balanced truncation.
 */
export class Subspaces {
  readonly #setting: Setting;
  readonly #reference: ParametricModel;
  readonly #weighings: readonly Weighing[];

  constructor(setting: Setting, reference: ParametricModel) {
    const { order, operator: { highestPower } } = reference, [low, high] = setting.band;
    const gramians = [0, 1].map(() => new DenseMatrix(order, order));
    const byMass = { shift: high, power: highestPower - 1, gramians };
    this.#setting = setting;
    this.#reference = reference;
    this.#weighings = [{ shift: low, power: -1, gramians }, ...high > 0 ? [byMass] : []];
  }

  add({ frequencies, scales }: Probe, local: LocalModel): void {
    const solutions = [local.states(frequencies), local.duals(frequencies)];
    const sides = solutions.map((blocks) => splitComplexColumns(joinColumns(blocks)));
    for (const weighing of this.#weighings) {
      const weights = frequencies.map((omega, k) => {
        const width = (frequencies[k + 1] ?? omega) - (frequencies[k - 1] ?? 0);
        const weight = omega === 0 ? 1 : width * omega ** weighing.power;
        return Math.sqrt(weight / scales[k]);
      });
      const weighted = sides.map((X) => {
        const width = X.columns / weights.length;
        return scaleDiagonally(X, { columns: weights.flatMap((w) => new Array(width).fill(w)) });
      });
      // Only the product of the two sides has a meaning, so they are made equally large.
      const sizes = weighted.map(frobeniusNorm);
      if (!sizes.every((size) => size > 0 && size < Infinity)) continue;
      weighing.gramians = weighted.map((X, k) =>
        add(weighing.gramians[k], outerProduct(X, X), sizes[1 - k] / sizes[k])
      );
    }
  }

  /** The most promising first. Two-sided ones are offered only where no structure would be lost. */
  families(): Family[] {
    const twoSided = !this.#setting.dissipative && this.#reference.kind !== "steady";
    const all = this.#weighings.flatMap((weighing) => this.#familiesOf(weighing));
    const isTwoSided = ({ method }: Family) => method === "petrov-galerkin";
    return [...all.filter((f) => twoSided && isTwoSided(f)), ...all.filter((f) => !isTwoSided(f))];
  }

  #familiesOf({ shift, gramians }: Weighing): Family[] {
    const reference = this.#reference, L = this.#energyFactor(shift);
    const [S, R] = gramians.map((P) => squareRoot(innerProduct(L, multiply(P, L))));
    const restored = (U: DenseMatrix) =>
      solveTriangular(L, U, { triangle: "lower", operation: "transpose" });
    const family = (method: Family["method"], right: DenseMatrix, left = right): Family => {
      const V = restored(right), W = left === right ? V : restored(left);
      return {
        method,
        largestOrder: Math.min(V.columns, W.columns),
        at(order) {
          const leading = sliceColumns(V, 0, order);
          return reference.project(leading, W === V ? leading : sliceColumns(W, 0, order));
        },
      };
    };
    // Completed to the whole space, so that one family ends in the reference itself.
    const completed = (U: DenseMatrix) =>
      family("galerkin", orthonormalize(joinColumns([U, identity(L.rows)])));
    if (S.columns === 0 || R.columns === 0) return [completed(S)];

    const { U, values, V } = svd(innerProduct(R, S));
    const balanced = [multiply(S, V), multiply(R, U)].map((X) =>
      scaleDiagonally(X, { columns: columnNorms(X).map((norm, k) => Math.sqrt(values[k]) / norm) })
    );
    const [right, left] = balanced.map((X) => orthonormalize(X));
    return [
      completed(pod(joinColumns(balanced)).basis),
      family("galerkin", right),
      family("galerkin", left),
      family("petrov-galerkin", right, left),
    ];
  }

  /** L with L·Lᵀ the symmetric part of K(s) at the centre, if that is definite. */
  #energyFactor(s: number): DenseMatrix {
    const reference = this.#reference, K = reference.pencilAt(reference.space.centre).at(s);
    try {
      return cholesky(symmetricPart(toDense(K instanceof SparseMatrix ? K : K.real()))).L;
    } catch (error) {
      if (hasCode(error, "not_positive_definite")) return identity(reference.order);
      throw error;
    }
  }
}

/** S with S·Sᵀ = P, without the directions that are rounding. */
function squareRoot(P: DenseMatrix): DenseMatrix {
  const { values, vectors } = symmetricEigen(symmetricPart(P)), largest = values.at(-1)!;
  const columns = indexRange(0, values.length).filter((k) => values[k] > ROUNDING * largest);
  const roots = Array.from(columns, (k) => Math.sqrt(values[k]));
  return scaleDiagonally(submatrix(vectors, { columns }), { columns: roots });
}
