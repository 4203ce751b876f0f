import { checkChoice, InputError } from "../core/mod.ts";
import {
  type AnyMatrix,
  ComplexSparseMatrix,
  DenseMatrix,
  largestEntry,
  type RealMatrix,
  toDense,
  toMatrix,
} from "../linalg/mod.ts";
import {
  LinearModel,
  NonlinearModel,
  ParametricModel,
  QuadraticBilinearModel,
} from "../systems/mod.ts";
import { quote, type SavableModel, type StoredMatrix } from "./base/mod.ts";
import { KINDS, namedMatrices } from "./json/kinds.ts";
import { writeJson, writeJsonModel } from "./json/write.ts";
import { writeMat } from "./mat/write.ts";
import { writeMatrixMarket } from "./matrix_market/write.ts";
import { labelValues, rowOf } from "./model/labels.ts";
import { writeNpz } from "./numpy/write_npz.ts";
import { serializeTable } from "./table/write.ts";

/** A format whose files hold any number of matrices, and so a whole model. */
export type ModelFormat = "mat" | "npz" | "json";

/** A format that can be written. A file of `"mtx"` (Matrix Market) or `"csv"` holds one matrix. */
export type MatrixFormat = ModelFormat | "mtx" | "csv";

/** Matrices by name. A name is a letter and up to 62 letters, digits and underscores. */
export type NamedMatrices = Readonly<Record<string, AnyMatrix | ComplexSparseMatrix>>;

/** Options for writing matrices. */
export interface SerializeOptions {
  /** The headings of each matrix's columns, by its name. Only CSV holds them. */
  readonly columnNames?: Readonly<Record<string, readonly string[]>>;
}

const MODEL_WRITERS = { mat: writeMat, npz: writeNpz, json: writeJson };

/** The formats that hold a whole model in one file. */
export const MODEL_FORMATS: readonly ModelFormat[] = ["mat", "npz", "json"];

/** The formats that can be written, each named by its extension. */
export const MATRIX_FORMATS: readonly MatrixFormat[] = ["mat", "npz", "json", "mtx", "csv"];

function checkOrdinary(model: SavableModel): asserts model is LinearModel {
  if (model instanceof LinearModel) return;
  if (model instanceof ParametricModel) {
    throw new InputError(
      "unsupported",
      "A parametric model is saved only as JSON. For another format, pick a point with .at(…).",
    );
  }
  if (model instanceof NonlinearModel) {
    throw new InputError(
      "unsupported",
      "A nonlinear model is saved only as JSON, and only if it is quadratic-bilinear, since code is " +
        "not saved. liftToQuadratic converts one that is given by formulas.",
    );
  }
  throw new InputError(
    "invalid_argument",
    "Only a model can be saved as one, such as `result.model`.",
  );
}

/**
 * The variables that stand for a model in a MAT file: `A`, `B`, `C`, `D`, `E` and any `Ts`; or `M`,
 * `D`, `K`, `B`, `C` and any `Cv` and `feedthrough`. They are all dense if `A` or `K` is.
 */
export function modelMatrices(model: SavableModel): Record<string, RealMatrix> {
  checkOrdinary(model);
  if (!KINDS.get(model.kind)?.termNames) {
    throw new InputError(
      "unsupported",
      `A model of the kind "${model.kind}" is saved only as JSON.`,
    );
  }
  const matrices = namedMatrices(model),
    dense = model.pencil.terms[0].matrix instanceof DenseMatrix;
  if (largestEntry(model.feedthrough) === 0) matrices.delete("feedthrough");
  if (model.sampleTime > 0) matrices.set("Ts", rowOf(model.sampleTime));
  return Object.fromEntries(
    [...matrices].map(([name, matrix]) => [name, dense ? toDense(matrix) : matrix]),
  );
}

/**
 * The bytes of a file of matrices. Every format keeps every bit of every number.
 *
 * @example
 * ```ts
 * import { serializeMatrices } from "@abridge/mor/formats";
 *
 * const bytes = serializeMatrices({ K: [[2, -1], [-1, 2]] }, "mtx");
 * ```
 */
export function serializeMatrices(
  matrices: NamedMatrices,
  format: MatrixFormat,
  { columnNames = {} }: SerializeOptions = {},
): Uint8Array {
  checkChoice("format", format, MATRIX_FORMATS);
  const entries = Object.entries(matrices).map(([name, matrix]): [string, StoredMatrix] => {
    if (/^[a-z]\w{0,62}$/i.test(name)) {
      return [name, matrix instanceof ComplexSparseMatrix ? matrix : toMatrix(matrix, name)];
    }
    throw new InputError(
      "invalid_argument",
      `A matrix's name is a letter and up to 62 letters, digits and underscores, not ${
        quote(name)
      }.`,
    );
  });
  if (format !== "mtx" && format !== "csv") return MODEL_WRITERS[format](entries);
  if (entries.length === 1) {
    const [[name, matrix]] = entries, headings = new Map(Object.entries(columnNames)).get(name);
    return format === "csv" ? serializeTable(matrix, headings) : writeMatrixMarket(matrix);
  }
  throw new InputError(
    "invalid_argument",
    `A .${format} file holds one matrix, not ${entries.length}.`,
  );
}

/**
 * The bytes of a file that holds a model with its port names and the record of its reduction. JSON
 * takes any kind of model and gives it back bit for bit; MAT and NumPy take first and second order.
 *
 * @example
 * ```ts
 * import { FirstOrderModel } from "@abridge/mor";
 * import { serializeModel } from "@abridge/mor/formats";
 *
 * const bytes = serializeModel(new FirstOrderModel({ A: [[-1]], B: [[1]], C: [[2]] }), "json");
 * ```
 */
export function serializeModel(model: SavableModel, format: ModelFormat = "json"): Uint8Array {
  checkChoice("format", format, MODEL_FORMATS);
  const jsonOnly = model instanceof ParametricModel || model instanceof QuadraticBilinearModel;
  if (format === "json" && jsonOnly) return writeJsonModel(model);
  checkOrdinary(model);
  if (format === "json") return writeJsonModel(model);
  return MODEL_WRITERS[format]([...Object.entries(modelMatrices(model)), ...labelValues(model)]);
}
