// A quadratic-bilinear model in a JSON file. Its tensor is the matrix H, with a row (i, j, k, value)
// for each nonzero, and its vectors are matrices of one column.
import {
  columnOf,
  columnVector,
  fromColumns,
  type RealMatrix,
  SparseTensor,
  toDense,
} from "../../linalg/mod.ts";
import { type ModelLabels, QuadraticBilinearModel } from "../../systems/mod.ts";
import type { Field } from "./field.ts";

export const QUADRATIC_KIND = "quadratic-bilinear";

/** The matrices and the other fields of a model's file. */
export function quadraticFields(
  model: QuadraticBilinearModel,
): { matrices: [string, RealMatrix][]; fields: object } {
  const { E, A, B, C, D, inputNames, outputNames } = model, { i, j, k, values } = model.H.entries;
  const matrices = {
    E,
    A,
    H: fromColumns([i, j, k, values]),
    ...Object.fromEntries(model.N.map((N, input) => [`N${input + 1}`, N])),
    B,
    C,
    D,
    constant: columnVector(model.constant),
    outputOffset: columnVector(model.outputOffset),
    initialState: columnVector(model.initialState),
  };
  return {
    matrices: Object.entries(matrices),
    fields: { kind: QUADRATIC_KIND, inputNames, outputNames },
  };
}

export function readQuadratic(
  root: Field,
  { inputNames, outputNames }: ModelLabels,
  matrix: (name: string) => RealMatrix,
): QuadraticBilinearModel {
  const withColumns = (name: string, count: number, expected: string) =>
    matrix(name).columns === count
      ? toDense(matrix(name))
      : root.get("matrices").get(name).refuse(expected);
  const vector = (name: string) => withColumns(name, 1, "one column").data;
  const [E, A, B, C, D] = ["E", "A", "B", "C", "D"].map(matrix);
  const list = withColumns("H", 4, "four columns: i, j, k and the value");
  const [i, j, k, values] = [0, 1, 2, 3].map((column) => columnOf(list, column));
  return new QuadraticBilinearModel({
    E,
    A,
    H: new SparseTensor(A.rows, A.rows, { i, j, k, values }),
    N: Array.from({ length: B.columns }, (_, input) => matrix(`N${input + 1}`)),
    B,
    C,
    D,
    constant: vector("constant"),
    outputOffset: vector("outputOffset"),
    initialState: vector("initialState"),
    inputNames,
    outputNames,
  });
}
