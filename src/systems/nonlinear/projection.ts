// The part of a projection that all nonlinear models share.
import {
  addVectors,
  checkedVector,
  checkSameRows,
  checkSameShape,
  columnVector,
  type DenseMatrix,
  innerProduct,
  leastSquares,
  type MatrixLike,
  multiply,
  multiplyVector,
  subtractVectors,
  toDense,
} from "../../linalg/mod.ts";
import { checkedMatrix } from "../models/checked_matrix.ts";
import type { AffineParts, NonlinearModel, ProjectionOptions } from "./nonlinear_model.ts";

export interface AffineBases {
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
  readonly offset: Float64Array;
}

export function checkedBases(
  order: number,
  right: MatrixLike,
  left: MatrixLike,
  { offset = new Float64Array(order) }: ProjectionOptions,
): AffineBases {
  const V = toDense(checkedMatrix("V", right));
  const W = left === right ? V : toDense(checkedMatrix("W", left));
  checkSameRows("V", V, "A", { rows: order, columns: order });
  checkSameShape("W", W, "V", V);
  return { V, W, offset: checkedVector("offset", offset, order) };
}

/** The initial state becomes the nearest one that the basis can represent. */
export function projectedParts(model: NonlinearModel, { V, W, offset }: AffineBases): AffineParts {
  const { E, A, B, C, D, inputNames, outputNames } = model;
  const constant = addVectors(model.constant, multiplyVector(A, offset));
  return {
    E: innerProduct(W, multiply(E, V)),
    A: innerProduct(W, multiply(A, V)),
    B: innerProduct(W, B),
    C: multiply(C, V),
    D,
    constant: multiplyVector(W, constant, { transposed: true }),
    outputOffset: model.output(offset),
    initialState: leastSquares(V, columnVector(subtractVectors(model.initialState, offset))).data,
    inputNames,
    outputNames,
  };
}
