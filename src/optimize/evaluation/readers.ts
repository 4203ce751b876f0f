// Readers turn what a user's function returned into our own checked copy. They give nothing for a
// failed evaluation, and throw for an answer of the wrong kind, which no other point would mend.
import { InputError } from "../../core/mod.ts";
import { columnOf, type MatrixLike, toDense, transpose } from "../../linalg/mod.ts";

/** Reads a function's answer. It must also read its own result, with arrays for typed arrays. */
export type Reader<T> = (answer: unknown, name: string) => T | undefined;

function refuse(name: string, expected: string, answer: unknown): never {
  const shown = typeof answer === "string"
    ? JSON.stringify(answer)
    : answer instanceof Object
    ? isArrayLike(answer) ? "an array" : "an object"
    : String(answer);
  throw new InputError("invalid_argument", `${name} must give ${expected}, but gave ${shown}.`);
}

function isArrayLike(answer: unknown): answer is ArrayLike<unknown> {
  return typeof answer === "object" && typeof (answer as ArrayLike<unknown>)?.length === "number";
}

/** Reads a number. */
export function readNumber(answer: unknown, name: string): number | undefined {
  if (typeof answer !== "number") refuse(name, "a number", answer);
  return Number.isFinite(answer) ? answer + 0 : undefined;
}

/** A reader of vectors of the given length, or else of the first one's. A number is a 1-vector. */
export function vectorReader(length?: number): Reader<Float64Array> {
  return (answer, name) => {
    const values = typeof answer === "number" ? [answer] : answer;
    if (!isArrayLike(values)) refuse(name, "an array of numbers", answer);
    const copy = new Float64Array(values.length);
    for (let i = 0; i < copy.length; i++) {
      const value = values[i];
      if (typeof value !== "number") refuse(name, `a number at index ${i}`, value);
      if (!Number.isFinite(value)) return undefined;
      copy[i] = value + 0;
    }
    length ??= copy.length;
    if (copy.length === length) return copy;
    throw new InputError("shape_mismatch", `${name} gave ${copy.length} numbers, not ${length}.`);
  };
}

/** A reader of matrices, as their rows. A lone gradient stands for a matrix of one row. */
export function jacobianReader(columns: number): Reader<Float64Array[]> {
  const readRow = vectorReader(columns);
  return (answer, name) => {
    if (typeof answer === "number" && !Number.isFinite(answer)) return undefined;
    const rows = rowsOf(answer, name).map((row) => readRow(row, `A row of ${name}`));
    return rows.every((row) => row !== undefined) ? rows : undefined;
  };
}

function rowsOf(answer: unknown, name: string): unknown[] {
  if (isArrayLike(answer)) return typeof answer[0] === "number" ? [answer] : Array.from(answer);
  if (!(answer instanceof Object)) refuse(name, "a matrix or an array of rows", answer);
  const transposed = transpose(toDense(answer as MatrixLike, name));
  return Array.from({ length: transposed.columns }, (_, i) => columnOf(transposed, i));
}
