import { readFile, stat } from "node:fs/promises";
import { FileError, LimitError } from "../core/mod.ts";
import {
  type FileContents,
  parseMatrices,
  type ParseOptions,
  promisesMatrix,
  readCollection,
  resolveLimits,
  selectVariables,
} from "../formats/mod.ts";
import { attempt } from "./file_errors.ts";
import { filesIn, kindOf, stemFiles, toPath } from "./paths.ts";

// A solver's folder holds results and logs that are far larger than its matrices.
const LARGEST_UNNAMED_BYTES = 2 ** 26;

async function sizeOf(path: string): Promise<number> {
  return (await attempt("read", path, () => stat(path))).size;
}

/** The bytes of one file, if they are within the limit. */
export async function readBytes(path: string, { limits }: ParseOptions = {}): Promise<Uint8Array> {
  const { maxBytes } = resolveLimits(limits), size = await sizeOf(path);
  if (size > maxBytes) {
    throw new LimitError(
      "limit_exceeded",
      `${path} has ${size} bytes. If it is sound, raise the limit maxBytes from ${maxBytes}.`,
    );
  }
  return attempt("read", path, () => readFile(path));
}

async function readOne(path: string, options: ParseOptions): Promise<FileContents> {
  return parseMatrices(await readBytes(path, options), { ...options, name: path });
}

async function readMember(path: string, options: ParseOptions): Promise<FileContents> {
  if (promisesMatrix(path) || await sizeOf(path) <= LARGEST_UNNAMED_BYTES) {
    return readOne(path, options);
  }
  const reason = "is large and has no matrix file's extension, so it is read only if it is named";
  return { format: "", variables: [], skipped: [{ name: path, reason }], warnings: [] };
}

/** Splits `FILE:NAME`, unless the whole is a path. */
export async function splitSelector(source: string): Promise<[path: string, name?: string]> {
  const colon = source.lastIndexOf(":"), path = source.slice(0, colon);
  const selects = colon > 0 && !await kindOf(source) && await kindOf(path);
  return selects ? [path, source.slice(colon + 1)] : [source];
}

/** Reads a file, the files in a folder, or the files with a common stem. */
export async function readPath(path: string, options: ParseOptions): Promise<FileContents> {
  const kind = await kindOf(path);
  if (kind === "file") return readOne(path, options);
  const files = kind === "folder" ? await filesIn(path) : await stemFiles(path);
  if (files.length === 0) {
    const problem = kind
      ? "the folder has no files"
      : "there is no such file, folder or stem of files";
    throw new FileError("file_not_found", `Cannot read ${path}: ${problem}.`);
  }
  const members = files.map((name) => ({ name, read: () => readMember(name, options) }));
  return { ...await readCollection(members), file: path };
}

/**
 * Reads every matrix in a file, a folder, or the files with a common stem; or, with `FILE:NAME`,
 * one variable or struct. Formats are recognized by content.
 *
 * @example
 * ```ts ignore
 * import { readMatrices } from "@abridge/mor/files";
 *
 * const { variables } = await readMatrices("iss.mat");
 * const hsv = variables.find(({ name }) => name === "hsv")?.matrix;
 * ```
 */
export async function readMatrices(
  source: string | URL,
  options: ParseOptions = {},
): Promise<FileContents> {
  const [path, name] = await splitSelector(toPath(source)),
    contents = await readPath(path, options);
  return name === undefined ? contents : selectVariables(contents, name);
}
