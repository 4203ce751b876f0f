import { SparseMatrix } from "../../linalg/mod.ts";
import { ParametricModel, QuadraticBilinearModel } from "../../systems/mod.ts";
import {
  exactDigits,
  partsOf,
  type SavableModel,
  type StoredMatrix,
  TextWriter,
  valuesOf,
} from "../base/mod.ts";
import { KINDS, namedMatrices } from "./kinds.ts";
import { parametricFields } from "./parametric.ts";
import { quadraticFields } from "./quadratic_bilinear.ts";

/** Raised whenever a file gains something that an earlier reader must not ignore. */
export const JSON_VERSION = 1;

/** Like `JSON.stringify`, but it keeps −0, and writes NaN and the infinities as strings. */
function writeValue(text: TextWriter, value: unknown, indent: string): void {
  if (typeof value === "number") {
    text.write(Number.isFinite(value) ? exactDigits(value) : `"${value}"`);
  } else if (typeof value !== "object" || value === null) text.write(JSON.stringify(value));
  else if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    text.write("[");
    (value as unknown[]).forEach((item, k) => {
      if (k > 0) text.write(",");
      writeValue(text, item, indent);
    });
    text.write("]");
  } else {
    text.write("{");
    Object.entries(value).filter(([, item]) => item !== undefined).forEach(([key, item], k) => {
      text.write(`${k > 0 ? "," : ""}\n${indent}  ${JSON.stringify(key)}: `);
      writeValue(text, item, `${indent}  `);
    });
    text.write(`\n${indent}}`);
  }
}

function matrixFields(matrix: StoredMatrix): object {
  const parts = partsOf(matrix), [pattern] = parts, [values, imaginary] = parts.map(valuesOf);
  const sparse = pattern instanceof SparseMatrix ? pattern : undefined;
  const { rows, columns } = matrix, { columnStarts, rowIndices } = sparse ?? {};
  return { rows, columns, columnStarts, rowIndices, values, imaginary };
}

/** A JSON file of named matrices. `fields` makes it a model. */
export function writeJson(
  matrices: Iterable<readonly [string, StoredMatrix]>,
  fields: object = { kind: "matrices" },
): Uint8Array {
  const entries = [...matrices].map(([name, matrix]) => [name, matrixFields(matrix)]);
  const text = new TextWriter(), header = { format: "abridge", version: JSON_VERSION };
  writeValue(text, { ...header, ...fields, matrices: Object.fromEntries(entries) }, "");
  text.write("\n");
  return text.finish();
}

export function writeJsonModel(model: SavableModel): Uint8Array {
  if (model instanceof QuadraticBilinearModel) {
    const { matrices, fields } = quadraticFields(model);
    return writeJson(matrices, fields);
  }
  if (model instanceof ParametricModel) {
    const { matrices, fields } = parametricFields(model);
    return writeJson(matrices, fields);
  }
  const { kind, sampleTime, inputNames, outputNames, reduction, warnings } = model;
  const matrices = namedMatrices(model), names = [...matrices.keys()];
  const terms = KINDS.get(kind)?.termNames
    ? undefined
    : model.pencil.terms.map((term, k) => ({ ...term, matrix: names[k] }));
  return writeJson(matrices, {
    kind,
    sampleTime,
    inputNames,
    outputNames,
    reduction,
    warnings,
    terms,
  });
}
