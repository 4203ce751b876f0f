// A parametric model as data that can travel to a worker. Its coefficients stay behind: the worker
// gets their values, and treats each as a parameter of its own.
import {
  DenseMatrix,
  type MatrixLike,
  type RealMatrix,
  type Scalar,
  SparseMatrix,
  toDense,
} from "../../linalg/mod.ts";
import type { InputSignal } from "../simulation/mod.ts";
import { ParametricModel } from "./parametric_model.ts";
import type { ParametricKind } from "./types.ts";

interface PlainTerm {
  readonly role: string;
  readonly factor: Scalar;
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
  readonly pattern?: readonly [columnStarts: Int32Array, rowIndices: Int32Array];
}

export interface PlainModel {
  readonly kind: ParametricKind;
  readonly terms: readonly PlainTerm[];
}

// Jobs that run in this process get the very same object, and so share one symbolic analysis.
const packed = new WeakMap<ParametricModel, PlainModel>();
const unpacked = new WeakMap<PlainModel, ParametricModel>();

export function packModel(model: ParametricModel): PlainModel {
  const terms = Object.entries(model.matrices).flatMap(([role, { terms, rows, columns }]) =>
    terms.map(({ matrix, factor }): PlainTerm => {
      const common = { role, factor, rows, columns };
      return matrix instanceof DenseMatrix
        ? { ...common, values: matrix.data }
        : { ...common, values: matrix.values, pattern: [matrix.columnStarts, matrix.rowIndices] };
    })
  );
  if (!packed.has(model)) packed.set(model, { kind: model.kind, terms });
  return packed.get(model)!;
}

/** The value of each coefficient, which is the same point to the unpacked model. */
export function packPoint(model: ParametricModel, point: Float64Array): Float64Array {
  return Float64Array.from(Object.values(model.matrices).flatMap((M) => M.coefficients(point)));
}

function matrixOf({ rows, columns, values, pattern }: PlainTerm): RealMatrix {
  return pattern
    ? new SparseMatrix(rows, columns, ...pattern, values)
    : new DenseMatrix(rows, columns, values);
}

export function unpackModel(plain: PlainModel): ParametricModel {
  const known = unpacked.get(plain);
  if (known) return known;
  const terms = plain.terms.map((term, k) => ({
    role: term.role,
    factor: term.factor,
    matrix: matrixOf(term),
    coefficient: `c${k}`,
  }));
  const upper = Number.MAX_VALUE;
  const model = new ParametricModel({
    kind: plain.kind,
    parameters: terms.map(({ coefficient }) => ({ name: coefficient, lower: -upper, upper })),
    ...Object.groupBy(terms, ({ role }) => role),
  });
  unpacked.set(plain, model);
  return model;
}

export function plainSignal(input: InputSignal | undefined): InputSignal | undefined {
  if (typeof input !== "object" || !("times" in input) || !("rows" in input.values)) return input;
  return { ...input, values: toDense(input.values as MatrixLike).to2DArray() };
}
