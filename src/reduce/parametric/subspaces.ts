// The directions of the reference that matter most over the whole box, in order.
import { hasCode } from "../../core/mod.ts";
import {
  add,
  cholesky,
  columnNorms,
  type ComplexMatrix,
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
  scale,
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

/**
 * Both Gramians of the reference, by quadrature over the band and summed over parameter points.
 * With the weight ω^(degree − 1)·dω and the energy inner product, a mode counts by its peak gain.
 */
export class Subspaces {
  readonly #setting: Setting;
  readonly #reference: ParametricModel;
  #gramians: DenseMatrix[];

  constructor(setting: Setting, reference: ParametricModel) {
    this.#setting = setting;
    this.#reference = reference;
    this.#gramians = [0, 1].map(() => new DenseMatrix(reference.order, reference.order));
  }

  add({ frequencies, scales }: Probe, local: LocalModel, importance = 1): void {
    const degree = this.#reference.operator.highestPower;
    const weights = frequencies.map((omega, k) => {
      const width = (frequencies[k + 1] ?? omega) - (frequencies[k - 1] ?? 0);
      return Math.sqrt(importance * (degree === 0 ? 1 : width * omega ** (degree - 1)) / scales[k]);
    });
    const weighted = (blocks: ComplexMatrix[]) =>
      splitComplexColumns(joinColumns(blocks.map((block, k) => scale(block, weights[k]))));
    const sides = [local.states(frequencies), local.duals(frequencies)].map(weighted);
    // Only the product of the two sides has a meaning, so they are made equally large.
    const sizes = sides.map(frobeniusNorm);
    if (!sizes.every((size) => size > 0 && size < Infinity)) return;
    this.#gramians = sides.map((X, k) =>
      add(this.#gramians[k], outerProduct(X, X), sizes[1 - k] / sizes[k])
    );
  }

  /** One-sided families, and a two-sided one where no structure is there to be kept. */
  families(): Family[] {
    const reference = this.#reference, L = this.#energyFactor();
    const [S, R] = this.#gramians.map((P) => squareRoot(innerProduct(L, multiply(P, L))));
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
    const joint = pod(joinColumns([S, R]), { tolerance: 0 }).basis;
    const whole = family("galerkin", orthonormalize(joinColumns([joint, identity(L.rows)])));
    if (S.columns === 0 || R.columns === 0) return [whole];

    const { U, values, V } = svd(innerProduct(R, S));
    const balanced = [multiply(S, V), multiply(R, U)].map((X) =>
      scaleDiagonally(X, { columns: columnNorms(X).map((norm, k) => Math.sqrt(values[k]) / norm) })
    );
    const [right, left] = balanced.map((X) => orthonormalize(X));
    const twoSided = !this.#setting.dissipative && reference.kind !== "steady";
    return [
      whole,
      family("galerkin", pod(joinColumns(balanced)).basis),
      family("galerkin", right),
      family("galerkin", left),
      ...twoSided ? [family("petrov-galerkin", right, left)] : [],
    ];
  }

  /** L with L·Lᵀ = K(s) at the centre and the real s that ends the band, if that is definite. */
  #energyFactor(): DenseMatrix {
    const reference = this.#reference, s = this.#setting.band[1];
    const K = reference.pencilAt(reference.space.centre).at(s);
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
