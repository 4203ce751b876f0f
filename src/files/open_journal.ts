import { open, readFile, truncate } from "node:fs/promises";
import { FileError, InputError } from "../core/mod.ts";
import type { Journal, JournalEntry } from "../optimize/mod.ts";
import { attempt } from "./file_errors.ts";
import { kindOf, toPath } from "./paths.ts";

/** Options of {@link openJournal}. */
export interface JournalOptions {
  /**
   * Names the model and its version. A journal with another label is refused. Nothing else can tell
   * that a function has changed while its start and bounds have not.
   */
  readonly label?: string;
}

const FORMAT = "abridge-journal", VERSION = 1, NEWLINE = 10;

/**
 * Opens or creates a journal of evaluations, for the `journal` option of the optimizers. The file
 * has one JSON object a line, and each is flushed to the disk before the run goes on. A last line
 * that a crash cut short is dropped. One process at a time may use the file.
 */
export async function openJournal(
  path: string | URL,
  { label }: JournalOptions = {},
): Promise<Journal> {
  const file = toPath(path);
  const bytes = await kindOf(file)
    ? await attempt("read", file, () => readFile(file))
    : new Uint8Array();
  const lines = decodeLines(bytes), last = lines.pop()!;
  const lastIsWhole = parseLine(last) !== undefined;
  if (lastIsWhole) lines.push(last);
  const header = JSON.stringify({ format: FORMAT, version: VERSION, label });
  if (lines.length > 0 || !header.startsWith(last)) checkHeader(file, lines[0] ?? last, label);
  const entries = readEntries(file, lines);

  let length = lastIsWhole ? bytes.length : bytes.lastIndexOf(NEWLINE) + 1;
  if (length < bytes.length) await attempt("write", file, () => truncate(file, length));
  let queue: Promise<unknown> = Promise.resolve();
  function write(text: string): Promise<void> {
    const written = queue.then(async () => {
      length = await attempt("write", file, () => appendDurably(file, text, length));
    });
    queue = written.catch(() => {});
    return written;
  }
  // Writing even nothing shows now, and not after the first costly call, that the file is writable.
  await write(lines.length === 0 ? `${header}\n` : lastIsWhole ? "\n" : "");
  return {
    entries,
    async append(entry) {
      await write(`${JSON.stringify(entry)}\n`);
      entries.push(entry);
    },
  };
}

/** Appends to a file of the given length, wholly or not at all, and gives the new length. */
async function appendDurably(path: string, text: string, length: number): Promise<number> {
  const file = await open(path, "a"), bytes = new TextEncoder().encode(text);
  try {
    await file.writeFile(bytes);
    await file.datasync();
    return length + bytes.length;
  } catch (error) {
    await file.truncate(length).catch(() => {});
    throw error;
  } finally {
    await file.close();
  }
}

/** Line by line, since a long journal may not fit in one string. */
function decodeLines(bytes: Uint8Array): string[] {
  const decoder = new TextDecoder(), lines: string[] = [];
  for (let start = 0; start <= bytes.length;) {
    const found = bytes.indexOf(NEWLINE, start), end = found < 0 ? bytes.length : found;
    lines.push(decoder.decode(bytes.subarray(start, end)));
    start = end + 1;
  }
  return lines;
}

function parseLine(line: string): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(line);
    return value instanceof Object ? value : undefined;
  } catch {
    return undefined;
  }
}

function checkHeader(file: string, line: string, label: string | undefined): void {
  const header = parseLine(line);
  if (header?.format !== FORMAT) {
    throw new FileError("unknown_format", `${file} is not a journal. It was left as it is.`);
  }
  if (header.version !== VERSION) {
    const message =
      `${file} is a journal of version ${header.version}, which needs a later release.`;
    throw new FileError("unknown_format", message);
  }
  if (header.label === label) return;
  const [recorded, wanted] = [header.label, label].map((text) => JSON.stringify(text) ?? "none");
  throw new InputError(
    "invalid_argument",
    `${file} belongs to another problem: its label is ${recorded}, not ${wanted}.`,
  );
}

function readEntries(file: string, lines: readonly string[]): JournalEntry[] {
  return lines.flatMap((line, index) => {
    if (index === 0 || line.trim() === "") return [];
    const entry = parseLine(line);
    if (isEntry(entry)) return [entry];
    throw new FileError(
      "malformed_file",
      `Line ${index + 1} of the journal ${file} is damaged. Delete that line to use the others.`,
    );
  });
}

function isEntry(value: unknown): value is JournalEntry {
  const { name, problem, x, output, error } = (value ?? {}) as JournalEntry;
  if (typeof name !== "string") return false;
  if (problem !== undefined) return problem instanceof Object;
  return Array.isArray(x) && x.every(Number.isFinite) &&
    (output !== undefined || typeof error === "string");
}
