import {
  type Complex,
  complexAbs,
  type ComplexMatrix,
  type DenseMatrix,
  indexRange,
  multiply,
  sliceColumns,
  sliceRows,
  submatrix,
  toComplex,
  transpose,
  triangularResolvent,
} from "../../linalg/mod.ts";
import type { AffineSum } from "../affine/mod.ts";
import { isRational, type LinearModel } from "../models/mod.ts";
import { modalResolvent } from "./modal_resolvent.ts";
import { centralFrequency, pairAt, poleOf, triangularForm } from "./triangular_form.ts";

/** A matrix function, evaluated at many points at once. */
export type Sampler = (points: readonly Complex[]) => ComplexMatrix[];

/** K(s)⁻¹ of a small model, prepared for evaluation at many points. */
export interface Resolvent {
  /**
   * The points where K(s) is singular, if it is a polynomial. Infinite eigenvalues may appear as
   * very large ones.
   */
  readonly poles: readonly Complex[] | undefined;
  /** The function L·K(s)⁻¹·R, or L·K(s)⁻ᵀ·R. */
  between(L: DenseMatrix, R: DenseMatrix, transposed?: boolean): Sampler;
}

/** Options of {@link resolvent}. */
export interface ResolventOptions {
  /** The angular frequency around which accuracy matters most. Default: the whole spectrum. */
  readonly frequency?: number;
  /** The relative size below which damping counts as not coupling the modes. Default: 1e-11. */
  readonly accuracy?: number;
}

/**
 * Prepares K(s)⁻¹ for many evaluations, at O(n³) once. Each point then costs O(n) for a symmetric
 * pencil that its modes decouple, and O(n²) for any other polynomial. With delays, each point
 * takes a factorization.
 */
export function resolvent(model: LinearModel, options: ResolventOptions = {}): Resolvent {
  const { frequency, accuracy = 1e-11 } = options, { pencil } = model;
  if (!isRational(model)) return factoringResolvent(pencil);
  const modal = pencil.symmetric &&
    modalResolvent(pencil, frequency ?? centralFrequency(model), accuracy);
  return modal || schurResolvent(model, frequency);
}

/** The resolvent that factors K(s) at each point. */
export function factoringResolvent(pencil: AffineSum): Resolvent {
  return {
    poles: undefined,
    between: (L, R, transposed) => (points) =>
      Array.from(pencil.factorEach(points), (result) => {
        if (result instanceof Error) throw result;
        using factors = result;
        const X = factors.solve(R, { operation: transposed ? "transpose" : "plain" });
        return toComplex(multiply(L, X));
      }),
  };
}

function schurResolvent(model: LinearModel, frequency: number | undefined): Resolvent {
  const form = triangularForm(model, frequency), { T, shift } = form;
  // In the first-order form, the forces enter the last block and the state is the first.
  const left = sliceColumns(form.left, T.rows - model.order);
  const right = sliceRows(form.right, 0, model.order);
  const backwards = indexRange(0, T.rows).reverse();
  return {
    poles: form.eigenvalues.map((value) => poleOf(shift, value))
      .filter((pole) => complexAbs(pole) < Infinity),
    between(L, R, transposed) {
      // Numbering the states backwards makes Tᵀ upper triangular again.
      const [output, triangle, input] = transposed
        ? [
          submatrix(multiply(L, left, { right: "transpose" }), { columns: backwards }),
          submatrix(transpose(T), { rows: backwards, columns: backwards }),
          submatrix(multiply(right, R, { left: "transpose" }), { rows: backwards }),
        ]
        : [multiply(L, right), T, multiply(left, R)];
      return (points) =>
        triangularResolvent(output, triangle, input, points.map((s) => pairAt(shift, s)));
    },
  };
}
