import { InputError } from "../../core/mod.ts";
import { jacobianReader, type Reader, vectorReader } from "../../optimize/mod.ts";

const JACOBIAN_OF = {
  outputs: "outputJacobian",
  inequalities: "inequalityJacobian",
  equalities: "equalityJacobian",
} as const;
type Part = keyof typeof JACOBIAN_OF;
const PARTS = Object.keys(JACOBIAN_OF) as Part[];
const NAMES: readonly string[] = Object.entries(JACOBIAN_OF).flat();

/** The checked answer of a discipline. */
export type Answer =
  & { [P in Part]: Float64Array }
  & { [P in typeof JACOBIAN_OF[Part]]?: Float64Array[] };

/** A reader of a discipline's answers. A Jacobian that is not finite counts as not given. */
export function answerReader(inputs: number, outputs: number): Reader<Answer> {
  const readers = [vectorReader(outputs), vectorReader(), vectorReader()];
  const readJacobian = jacobianReader(inputs);
  return (raw, name) => {
    const isObject = raw instanceof Object && !("length" in raw);
    const given = (isObject ? raw : { outputs: raw }) as Readonly<Record<string, unknown>>;
    // A misspelt name must not drop a constraint in silence.
    const unknown = Object.keys(given).find((key) => !NAMES.includes(key));
    if (unknown !== undefined) {
      const message = `${name} gave "${unknown}", which is not one of ${NAMES.join(", ")}.`;
      throw new InputError("invalid_argument", message);
    }
    const answer: Partial<Answer> = {};
    for (const [k, part] of PARTS.entries()) {
      const values = readers[k](given[part] ?? (k > 0 ? [] : undefined), `${name}'s ${part}`);
      if (!values) return undefined;
      answer[part] = values;
      const key = JACOBIAN_OF[part];
      if (given[key] === undefined) continue;
      const rows = answer[key] = readJacobian(given[key], `${name}'s ${key}`);
      if (!rows || rows.length === values.length) continue;
      const message = `${name}'s ${key} has ${rows.length} rows for ${values.length} ${part}.`;
      throw new InputError("shape_mismatch", message);
    }
    return answer as Answer;
  };
}

/** The outputs, then the inequalities, then the equalities. Those of `shape` alone count as zero. */
export function flatValues(answer: Answer, shape: Answer, name: string): Float64Array {
  const flat = new Float64Array(PARTS.reduce((sum, part) => sum + shape[part].length, 0));
  let offset = 0;
  for (const part of PARTS) {
    const { length } = answer[part], expected = shape[part].length;
    if (length > 0 && length !== expected) {
      const message = `${name} gave ${length} ${part}, but high gave ${expected}.`;
      throw new InputError("shape_mismatch", message);
    }
    flat.set(answer[part], offset);
    offset += expected;
  }
  return flat;
}

/** Their gradients, if all are given. */
export function flatJacobian(
  answer: Answer,
  shape: Answer,
  inputs: number,
): Float64Array[] | undefined {
  const parts = PARTS.map((part) =>
    answer[part].length > 0
      ? answer[JACOBIAN_OF[part]]
      : Array.from(shape[part], () => new Float64Array(inputs))
  );
  return parts.every((rows) => rows !== undefined) ? parts.flat() : undefined;
}
