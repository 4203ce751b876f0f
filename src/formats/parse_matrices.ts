import { checkChoice, FileError, InputError } from "../core/mod.ts";
import {
  bytesOf,
  completeTriangle,
  type FileContents,
  type Limits,
  resolveLimits,
  Source,
} from "./base/mod.ts";
import { baseName } from "./file_names.ts";
import { FORMATS } from "./registry.ts";

/** Options for reading any file. */
export interface ParseOptions {
  /** The file's name, for messages and for a matrix that has none. It never decides the format. */
  readonly name?: string;
  /** Replacements for some of the default limits. */
  readonly limits?: Partial<Limits>;
  /** What a matrix stands for that fills one triangle, where its format does not say. */
  readonly triangle?: "symmetric" | "as-stored";
}

const UNKNOWN =
  "the format is not recognized. Abridge reads MAT, Matrix Market, NumPy, Harwell–Boeing, " +
  "Abaqus, CalculiX, Nastran, tables of numbers and its own JSON, plain or in gzip or zip.";

export function sourceOf(
  bytes: Uint8Array | ArrayBuffer,
  { name = "input", limits }: ParseOptions,
): Source {
  if (!(bytes instanceof Uint8Array || bytes instanceof ArrayBuffer)) {
    throw new InputError(
      "invalid_argument",
      "A file's bytes must be a Uint8Array or an ArrayBuffer.",
    );
  }
  // Node's Buffer is a Uint8Array whose methods differ.
  const plain = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytesOf(bytes);
  return new Source(name, plain, resolveLimits(limits));
}

async function parseSource(source: Source): Promise<FileContents> {
  const format = FORMATS.find((candidate) => candidate.recognize(source));
  if (!format) {
    const problem = source.bytes.length > 0 ? UNKNOWN : "the file is empty.";
    throw new FileError("unknown_format", source.describe(problem));
  }
  const reading = await format.read(source, parseSource), file = source.name;
  const variables = reading.variables.map((variable) => ({
    file,
    ...variable,
    name: variable.name || baseName(file),
  }));
  return { format: format.name, skipped: [], warnings: [], ...reading, file, variables };
}

/**
 * Reads every matrix in a file's bytes. The format is recognized by content.
 *
 * @example
 * ```ts
 * import { parseMatrices } from "@abridge/mor/formats";
 *
 * const text = "%%MatrixMarket matrix array real general\n2 1\n3\n4\n";
 * const { variables } = await parseMatrices(new TextEncoder().encode(text));
 * variables[0].matrix.rows; // 2
 * ```
 */
export async function parseMatrices(
  bytes: Uint8Array | ArrayBuffer,
  options: ParseOptions = {},
): Promise<FileContents> {
  const source = sourceOf(bytes, options), { triangle } = options;
  if (triangle !== undefined) checkChoice("triangle", triangle, ["symmetric", "as-stored"]);
  const contents = await parseSource(source);
  if (!triangle) return contents;
  const variables = contents.variables.map(({ maybeTriangle, ...variable }) =>
    maybeTriangle && triangle === "symmetric"
      ? { ...variable, matrix: completeTriangle(variable.matrix) }
      : variable
  );
  return { ...contents, variables };
}
