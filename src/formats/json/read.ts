import { InputError } from "../../core/mod.ts";
import { DenseMatrix, type RealMatrix } from "../../linalg/mod.ts";
import type { ModelLabels, ReductionRecord, TermInput } from "../../systems/mod.ts";
import {
  type Format,
  fromCompressed,
  fromParts,
  isComplex,
  plainText,
  quote,
  type SavableModel,
  type Source,
  type StoredMatrix,
} from "../base/mod.ts";
import { Field } from "./field.ts";
import { KINDS } from "./kinds.ts";
import { PARAMETRIC_KINDS, readParametric } from "./parametric.ts";
import { QUADRATIC_KIND, readQuadratic } from "./quadratic_bilinear.ts";
import { JSON_VERSION } from "./write.ts";

const LONGEST_STRING = 2 ** 29 - 24;
const UPGRADE = "Upgrade Abridge to read it.";

// Names must come back as they were, so nothing is normalized and no code page is guessed.
function decode(source: Source): string {
  const bytes = plainText(source.bytes);
  if (bytes.length > LONGEST_STRING) throw source.unsupported("JSON is read up to 512 MiB.");
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: true });
  } catch {
    throw source.malformed("JSON must be saved as UTF-8 or UTF-16.");
  }
}

function parse(source: Source): Field {
  const text = decode(source).trimEnd();
  try {
    return new Field(source, "", JSON.parse(text));
  } catch (error) {
    const { message } = error as Error, stated = /position (\d+)/.exec(message)?.[1];
    const position = /end of/i.test(message) ? text.length : Number(stated);
    const place = position >= 0 ? { line: text.slice(0, position).split("\n").length } : undefined;
    throw position >= text.length
      ? source.truncated("the JSON ends early.", place)
      : source.malformed(`this is not valid JSON: ${message}.`, place);
  }
}

function readMatrix(field: Field): StoredMatrix {
  const { source } = field,
    rows = field.get("rows").number(),
    columns = field.get("columns").number();
  const imaginary = field.get("imaginary").optional?.numbers();
  const parts = [field.get("values").numbers(), ...imaginary ? [imaginary] : []];
  const starts = field.get("columnStarts").optional?.numbers();
  const entries = starts ? parts[0].length : rows * columns;
  source.checkSize({ rows, columns, entries });
  if (parts.some(({ length }) => length !== (starts ? starts.at(-1) : entries))) {
    field.refuse("a matrix with one value for each entry");
  }
  if (!starts) return fromParts(parts.map((part) => new DenseMatrix(rows, columns, part)));
  const indices = field.get("rowIndices").numbers();
  return fromCompressed(source, field.path, { rows, columns, starts, indices, parts });
}

function readReduction(field: Field): ReductionRecord {
  const band = field.get("band").numbers(), measure = field.get("measure").string();
  if (band.length !== 2) field.get("band").refuse("two numbers");
  if (measure !== "peak" && measure !== "pointwise") {
    return field.get("measure").refuse("peak or pointwise");
  }
  return {
    method: field.get("method").string(),
    band: [band[0], band[1]],
    error: field.get("error").number(),
    measure,
    fullOrder: field.get("fullOrder").number(),
  };
}

export function readTerm(field: Field, matrix: (name: string) => RealMatrix): TermInput {
  return {
    matrix: matrix(field.get("matrix").string()),
    factor: field.get("factor").scalar(),
    power: field.get("power").number(),
    delay: field.get("delay").number(),
  };
}

export function readLabels(root: Field): ModelLabels {
  const reduction = root.get("reduction").optional;
  return {
    inputNames: root.get("inputNames").optional?.strings(),
    outputNames: root.get("outputNames").optional?.strings(),
    warnings: root.get("warnings").optional?.strings(),
    reduction: reduction && readReduction(reduction),
  };
}

export function realMatrix(
  root: Field,
  matrices: ReadonlyMap<string, StoredMatrix>,
  name: string,
): RealMatrix {
  const found = matrices.get(name);
  return found && !isComplex(found)
    ? found
    : root.get("matrices").get(name).refuse("a real matrix");
}

function readModel(root: Field, matrices: ReadonlyMap<string, StoredMatrix>): SavableModel {
  const kindName = root.get("kind").string();
  if (kindName === "predictor") {
    throw root.source.unsupported("this is a predictor, not a model. Read it with parsePredictor.");
  }
  const kind = KINDS.get(kindName) ?? PARAMETRIC_KINDS.get(kindName);
  if (!kind && kindName !== QUADRATIC_KIND) {
    throw root.source.unsupported(`the kind ${quote(kindName)} is unknown. ${UPGRADE}`);
  }
  const matrix = (name: string) => realMatrix(root, matrices, name);
  const optional = (name: string) => matrices.has(name) ? matrix(name) : undefined;
  try {
    if (!kind) return readQuadratic(root, readLabels(root), matrix);
    if (typeof kind === "string") {
      return readParametric(root, kind, readLabels(root), { matrix, optional });
    }
    return kind.build({
      matrix,
      terms: kind.termNames ? [] : root.get("terms").items().map((term) => readTerm(term, matrix)),
      B: matrix("B"),
      C: matrix("C"),
      Cv: optional("Cv"),
      feedthrough: optional(kind.feedthroughName),
      sampleTime: root.get("sampleTime").optional?.number() ?? 0,
      ...readLabels(root),
    });
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.code, root.source.describe(error.message))
      : error;
  }
}

/** What a file of any kind has: a checked header, and matrices. */
export function readDocument(source: Source): { root: Field; matrices: Map<string, StoredMatrix> } {
  const root = parse(source);
  if (root.get("format").value !== "abridge") {
    throw source.unsupported(
      'this JSON was not written by Abridge: it lacks "format": "abridge".',
    );
  }
  const version = root.get("version").number();
  if (!Number.isInteger(version) || version < 1) root.get("version").refuse("a whole number");
  if (version > JSON_VERSION) {
    throw source.unsupported(
      `the file is of version ${version}, newer than this release's ${JSON_VERSION}. ${UPGRADE}`,
    );
  }
  const stored = root.get("matrices");
  const matrices = new Map(stored.keys().map((name) => [name, readMatrix(stored.get(name))]));
  return { root, matrices };
}

export const json: Format = {
  name: "Abridge JSON",
  recognize: ({ head }) => /^\s*\{\s*("|$)/.test(head.join("\n")),
  read(source) {
    const { root, matrices } = readDocument(source);
    const variables = [...matrices].map(([name, matrix]) => ({ name, matrix }));
    if (root.get("kind").value === "matrices") return { variables };
    return { variables, model: readModel(root, matrices) };
  },
};
