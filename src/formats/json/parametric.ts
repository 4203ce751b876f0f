// A parametric model in a JSON file: its parameters, and for each term the names of its role and
// matrix, its factor, and its coefficient as text.
import { InputError } from "../../core/mod.ts";
import { type RealMatrix, type Scalar, toDense } from "../../linalg/mod.ts";
import {
  type Certificate,
  type ModelLabels,
  type Parameter,
  type ParametricKind,
  ParametricModel,
} from "../../systems/mod.ts";
import type { Field } from "./field.ts";

const ROLES = ["A", "E", "M", "D", "K", "B", "C", "Cv", "feedthrough"];

export const PARAMETRIC_KINDS: ReadonlyMap<string, ParametricKind> = new Map(
  (["steady", "first-order", "second-order"] as const).map((kind) => [`parametric-${kind}`, kind]),
);

/** The matrices and the other fields of a model's file. */
export function parametricFields(
  model: ParametricModel,
): { matrices: Map<string, RealMatrix>; fields: object } {
  const matrices = new Map<string, RealMatrix>();
  const stored = (name: string, matrix: RealMatrix) => (matrices.set(name, matrix), name);
  const terms = Object.entries(model.matrices).flatMap(([role, { terms }]) =>
    terms.map(({ matrix, coefficient: { text }, factor }, k) => {
      if (text === undefined) {
        throw new InputError(
          "unsupported",
          `The coefficient of term ${k + 1} of ${role} is a function, and code is not saved. ` +
            'Write it as an expression, such as "2 * h".',
        );
      }
      const name = terms.length > 1 ? `${role}${k + 1}` : role;
      return { role, matrix: stored(name, matrix), coefficient: text, factor };
    })
  );
  const { kind, parameters, inputNames, outputNames, reduction, warnings } = model;
  const { ranges, ...blocks } = model.certificate ?? {};
  for (const [name, block] of Object.entries<RealMatrix | undefined>(blocks)) {
    if (block) stored(name, block);
  }
  const labels = { inputNames, outputNames, reduction, warnings };
  const certificate = ranges && { ranges };
  return {
    matrices,
    fields: { kind: `parametric-${kind}`, parameters, ...labels, terms, certificate },
  };
}

export function readParameter(field: Field): Parameter {
  return {
    name: field.get("name").string(),
    lower: field.get("lower").number(),
    upper: field.get("upper").number(),
    scale: field.get("scale").optional?.string() as Parameter["scale"],
  };
}

export function readParametricTerms(
  root: Field,
  matrix: (name: string) => RealMatrix,
): { role: string; matrix: RealMatrix; coefficient?: string | number; factor?: Scalar }[] {
  return root.get("terms").items().map((term) => {
    const role = term.get("role").string(), coefficient = term.get("coefficient").optional;
    if (!ROLES.includes(role)) term.get("role").refuse(`one of ${ROLES.join(", ")}`);
    return {
      role,
      matrix: matrix(term.get("matrix").string()),
      coefficient: typeof coefficient?.value === "number"
        ? coefficient.value
        : coefficient?.string(),
      factor: term.get("factor").optional?.scalar(),
    };
  });
}

/** The file's matrices by name. */
interface Stored {
  matrix(name: string): RealMatrix;
  optional(name: string): RealMatrix | undefined;
}

export function readParametric(
  root: Field,
  kind: ParametricKind,
  labels: ModelLabels,
  { matrix, optional }: Stored,
): ParametricModel {
  const terms = readParametricTerms(root, matrix);
  const readCertificate = (field: Field): Certificate => ({
    ranges: field.get("ranges").items().map((range) => ({
      reference: range.get("reference").number(),
      lower: range.get("lower").number(),
      upper: range.get("upper").number(),
    })),
    loads: toDense(matrix("loads")),
    sensors: toDense(matrix("sensors")),
    images: toDense(matrix("images")),
    transposedImages: optional("transposedImages") && toDense(matrix("transposedImages")),
  });
  const certificate = root.get("certificate").optional;
  return new ParametricModel({
    ...labels,
    ...Object.groupBy(terms, ({ role }) => role),
    kind,
    parameters: root.get("parameters").items().map(readParameter),
    certificate: certificate && readCertificate(certificate),
  });
}
