import { InputError } from "../../core/mod.ts";
import {
  add,
  addVectors,
  fromColumns,
  innerProduct,
  type MatrixLike,
  multiply,
  multiplyVector,
  type RealMatrix,
  SparseMatrix,
  SparseTensor,
  toMatrix,
} from "../../linalg/mod.ts";
import { checkedSquare } from "../models/checked_matrix.ts";
import {
  type AffineParts,
  NonlinearModel,
  orderOf,
  type ProjectionOptions,
} from "./nonlinear_model.ts";
import { checkedBases, projectedParts } from "./projection.ts";
import { checkedValues } from "../simulation/signal.ts";
import type { Values } from "../simulation/types.ts";
import { quadraticTerm } from "./terms/quadratic_term.ts";

/** What makes a {@link QuadraticBilinearModel}. */
export interface QuadraticBilinearInput extends AffineParts {
  /** The quadratic term: a tensor, or the order × order² matrix of x⊗x. Default: zero. */
  readonly H?: SparseTensor | MatrixLike;
  /** The bilinear terms: an order × order matrix for each input. Default: zeros. */
  readonly N?: readonly MatrixLike[];
}

/**
 * E·x′ = A·x + H(x⊗x) + Σ uₖ·Nₖ·x + B·u + constant, with y = C·x + D·u + outputOffset. Its
 * projection has the same form, and costs nothing at the full size.
 */
export class QuadraticBilinearModel extends NonlinearModel {
  /** The structure, which reduction keeps. */
  override readonly kind = "quadratic-bilinear";
  /** The quadratic term, made symmetric. */
  readonly H: SparseTensor;
  /** The bilinear term of each input. */
  readonly N: readonly RealMatrix[];

  /** Copies the matrices, and checks their shapes and that every entry is finite. */
  constructor(input: QuadraticBilinearInput) {
    const order = orderOf(input), H = checkedTensor(input.H, order);
    const N = checkedBilinear(input.N, order, input.B ? toMatrix(input.B, "B").columns : 0);
    super({ ...input, nonlinear: quadraticTerm(H, N) });
    this.H = H;
    this.N = N;
  }

  /** The same system in the deviation from a state: A, B and the constants take up the change. */
  shift(state: Values): QuadraticBilinearModel {
    const origin = checkedValues("The state", state, this.order);
    return new QuadraticBilinearModel({
      ...this,
      A: add(this.A, this.H.contract(origin), 2),
      B: add(this.B, fromColumns(this.N.map((N) => multiplyVector(N, origin)), this.order)),
      constant: this.rightHandSide(origin),
      outputOffset: this.output(origin),
      initialState: addVectors(this.initialState, origin, -1),
    });
  }

  /** The model for z, where x ≈ offset + V·z and the equations are tested with W, by default V. */
  override project(
    V: MatrixLike,
    W: MatrixLike = V,
    { offset }: ProjectionOptions = {},
  ): QuadraticBilinearModel {
    if (offset) return this.shift(offset).project(V, W);
    const bases = checkedBases(this.order, V, W, {});
    return new QuadraticBilinearModel({
      ...projectedParts(this, bases),
      H: this.H.project(bases.V, bases.W),
      N: this.N.map((N) => innerProduct(bases.W, multiply(N, bases.V))),
    });
  }
}

function checkedTensor(given: QuadraticBilinearInput["H"], order: number): SparseTensor {
  if (!given) return new SparseTensor(order, order);
  const H = given instanceof SparseTensor ? given : SparseTensor.fromMatrix(given);
  if (H.rows === order && H.size === order) return H.symmetrize();
  throw new InputError(
    "shape_mismatch",
    `H is ${H.rows}×${H.size}×${H.size}, but the model has ${order} states.`,
  );
}

function checkedBilinear(
  given: QuadraticBilinearInput["N"],
  order: number,
  inputs: number,
): RealMatrix[] {
  if (!given) return Array.from({ length: inputs }, () => new SparseMatrix(order, order));
  if (Array.isArray(given) && given.length === inputs) {
    return given.map((N, k) => checkedSquare(`N[${k}]`, N, ["A", { rows: order, columns: order }]));
  }
  throw new InputError(
    "shape_mismatch",
    `N must be a list with one matrix for each column of B, which has ${inputs}.`,
  );
}
