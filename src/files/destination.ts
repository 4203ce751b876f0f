import { basename, dirname, extname } from "node:path";
import { FileError, InputError } from "../core/mod.ts";
import { MATRIX_FORMATS, type MatrixFormat, MODEL_FORMATS } from "../formats/mod.ts";
import { kindOf, partFiles, toPath } from "./paths.ts";
import { checkWritable } from "./write_atomically.ts";

/** Where and how to write. */
export interface Destination {
  readonly path: string;
  readonly format: MatrixFormat;
  /** Whether the format needs a file for each matrix. */
  readonly split: boolean;
  /** The file for the matrix `name`, if it needs its own. */
  partPath(name: string): string;
}

/** Checks that a path can be written, and gives the format that its extension names. */
export async function checkOutputPath<F extends string>(
  path: string,
  formats: readonly F[],
): Promise<F> {
  const extension = extname(path).toLowerCase(), folder = dirname(path);
  if (await kindOf(path) === "folder" || /[\\/]$/.test(path)) {
    throw new FileError("file_access", `Cannot write ${path}: it is a folder.`);
  }
  const format = formats.find((format) => `.${format}` === extension);
  if (!format) {
    const known = formats.map((format) => `.${format}`).join(", ");
    const choice = formats.length > 1 ? `one of ${known}` : known;
    throw new InputError("unsupported", `Cannot write ${path}: its extension must be ${choice}.`);
  }
  if (await kindOf(folder) !== "folder") {
    throw new FileError("file_not_found", `Cannot write ${path}: there is no folder ${folder}.`);
  }
  await checkWritable(path);
  return format;
}

/**
 * Checks a path for matrices. `names` are those to come: where each gets a file, none of another
 * model may be left beside them.
 */
export async function checkDestination(
  target: string | URL,
  names: readonly string[] = [],
): Promise<Destination> {
  const path = toPath(target), extension = extname(path);
  const format = await checkOutputPath(path, MATRIX_FORMATS);
  const stem = path.slice(0, -extension.length),
    partPath = (name: string) => `${stem}.${name}${extension}`;
  const split = !MODEL_FORMATS.some((whole) => whole === format);
  if (split && names.length > 1) {
    const coming = names.map((name) => basename(partPath(name)));
    const stale = (await partFiles(stem, extension)).filter((file) =>
      !coming.includes(basename(file))
    );
    if (await kindOf(path)) stale.push(path);
    if (stale.length > 0) {
      throw new FileError(
        "file_access",
        `Cannot write ${path}: ${stale.join(", ")} would be read in its place or as part of it. ` +
          "Remove that, or choose another name.",
      );
    }
  }
  return { path, format, split, partPath };
}
