import { InputError } from "../../core/mod.ts";
import { jacobianReader, type Reader, readNumber, vectorReader } from "./readers.ts";

/** The vector-valued parts of a problem, each with the name of its Jacobian. */
export const JACOBIAN_OF = {
  residuals: "residualJacobian",
  inequalities: "inequalityJacobian",
  equalities: "equalityJacobian",
} as const;

export type VectorPart = keyof typeof JACOBIAN_OF;
export type JacobianPart = typeof JACOBIAN_OF[VectorPart];
export const VECTOR_PARTS = ["residuals", "inequalities", "equalities"] as const;

/** The checked answer of a problem's costly function. */
export type Outputs =
  & { value?: number; gradient?: Float64Array }
  & { [Part in VectorPart]?: Float64Array }
  & { [Part in JacobianPart]?: Float64Array[] };

const NAMES = ["value", "gradient", ...Object.entries(JACOBIAN_OF).flat()];

/** A reader of what `objective` gives. Derivatives that are not finite count as not given. */
export function outputsReader(size: number): Reader<Outputs> {
  let readObject: Reader<Outputs> | undefined, firstParts: string | undefined;
  return (answer, name) => {
    const isObject = answer instanceof Object && !("length" in answer);
    const outputs = isObject
      ? (readObject ??= objectReader(size))(answer, name)
      : valueAlone(readNumber(answer, name));
    if (!outputs) return undefined;
    const parts = VECTOR_PARTS.filter((part) => outputs[part]).join(" and ") || "a value alone";
    if (parts === (firstParts ??= parts)) return outputs;
    const message = `${name} gave ${firstParts} at one point, but ${parts} at another.`;
    throw new InputError("shape_mismatch", message);
  };
}

function valueAlone(value: number | undefined): Outputs | undefined {
  return value === undefined ? undefined : { value };
}

function objectReader(size: number): Reader<Outputs> {
  const readGradient = vectorReader(size), readJacobian = jacobianReader(size);
  const readVectors = VECTOR_PARTS.map(() => vectorReader());
  return (answer, name) => {
    const given = answer as Readonly<Record<string, unknown>>, outputs: Outputs = {};
    // A misspelt name must not drop a constraint in silence.
    const unknown = Object.keys(given).find((key) => !NAMES.includes(key));
    if (unknown !== undefined) {
      const message = `${name} gave "${unknown}", which is not one of ${NAMES.join(", ")}.`;
      throw new InputError("invalid_argument", message);
    }
    if (given.value !== undefined || given.residuals === undefined) {
      outputs.value = readNumber(given.value, `${name}'s value`);
      if (outputs.value === undefined) return undefined;
    }
    if (given.gradient !== undefined) {
      outputs.gradient = readGradient(given.gradient, `${name}'s gradient`);
    }
    for (const [k, part] of VECTOR_PARTS.entries()) {
      if (given[part] === undefined) continue;
      outputs[part] = readVectors[k](given[part], `${name}'s ${part}`);
      if (!outputs[part]) return undefined;
      const jacobian = JACOBIAN_OF[part];
      if (given[jacobian] === undefined) continue;
      outputs[jacobian] = readJacobian(given[jacobian], `${name}'s ${jacobian}`);
    }
    return outputs;
  };
}
