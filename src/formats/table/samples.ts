// What time series and frequency responses share: a table of finite numbers with headings.
import { InputError } from "../../core/mod.ts";
import {
  type DenseMatrix,
  indexRange,
  SparseMatrix,
  submatrix,
  toDense,
} from "../../linalg/mod.ts";
import { partsOf, printable } from "../base/mod.ts";
import { parseMatrices, type ParseOptions, sourceOf } from "../parse_matrices.ts";
import { FORMATS, LISTS } from "../registry.ts";
import { looksLikeTable } from "./layout.ts";
import { readTable } from "./read.ts";

export interface Samples {
  readonly real: DenseMatrix;
  readonly imaginary?: DenseMatrix;
  readonly headings?: readonly string[];
  readonly warnings: string[];
  /** An error that names the file. */
  refuse(code: InputError["code"], problem: string): InputError;
}

/** Here a table whose first columns are whole numbers is never a sparse matrix's entries. */
async function parseTables(bytes: Uint8Array | ArrayBuffer, options: ParseOptions) {
  const source = sourceOf(bytes, options);
  const format = FORMATS.find((candidate) => candidate.recognize(source));
  if (format && LISTS.includes(format) && looksLikeTable(source)) {
    const { variable, warnings } = readTable(source);
    return { variables: [variable], warnings };
  }
  return await parseMatrices(bytes, options);
}

/** Reads the one matrix of a file. The column of the `abscissa` comes first, and others follow. */
export async function parseSamples(
  bytes: Uint8Array | ArrayBuffer,
  { name = "input", limits }: Pick<ParseOptions, "name" | "limits">,
  abscissa: string,
  abscissaHeading: RegExp,
  fewestColumns = 2,
): Promise<Samples> {
  const refuse = (code: InputError["code"], problem: string) =>
    new InputError(code, printable(`${name}: ${problem}`));
  const { variables, warnings } = await parseTables(bytes, { name, limits });
  if (variables.length !== 1) {
    throw refuse("invalid_argument", `expected one table, but found ${variables.length} matrices.`);
  }
  const [{ matrix, columnNames }] = variables, { rows, columns } = matrix;
  if (columns < fewestColumns || rows < 1 || partsOf(matrix)[0] instanceof SparseMatrix) {
    throw refuse("shape_mismatch", `expected a table with ${abscissa} and a column of values.`);
  }
  const [real, imaginary] = partsOf(matrix).map((part) => toDense(part));
  for (const { data } of imaginary ? [real, imaginary] : [real]) {
    const k = data.findIndex((value) => !Number.isFinite(value));
    if (k < 0) continue;
    const cell = `row ${k % rows + 1} of the numbers, column ${Math.floor(k / rows) + 1}`;
    throw refuse("not_finite", `${cell}, is ${data[k]}.`);
  }
  const first = Math.max(columnNames?.findIndex((text) => abscissaHeading.test(text)) ?? 0, 0);
  if (imaginary?.data.subarray(first * rows, (first + 1) * rows).some((value) => value !== 0)) {
    throw refuse("invalid_argument", `the ${abscissa} are complex.`);
  }
  const order = [first, ...indexRange(0, columns).filter((column) => column !== first)];
  return {
    real: submatrix(real, { columns: order }),
    imaginary: imaginary && submatrix(imaginary, { columns: order }),
    headings: columnNames && order.map((column) => columnNames[column]),
    warnings: [...warnings],
    refuse,
  };
}

/** The words of a heading: `Re_H11 (m/N)` has `Re`, `H11`, `m` and `N`. */
export function wordsOf(heading = ""): string[] {
  return heading.replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, " ").match(/[\p{L}\d]+|[°∠]/gu) ?? [];
}
