import { rmSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import {
  checkChoice,
  checkInteger,
  EvaluationError,
  ExecutorError,
  InputError,
  signalOfCall,
  throwIfCancelled,
} from "../core/mod.ts";
import { checkedTimeout, type TimeoutOptions } from "./limits.ts";
import { printedNumbers } from "./printed_numbers.ts";
import { onEarlyEnd } from "./process_group.ts";
import { messageOf } from "./reply.ts";
import { runProgram, tooMuchOutput } from "./run_program.ts";

/** An argument of a program. A file URL stands for its path. */
export type ProgramArgument = string | number | URL;

/** What a successful run has left. */
export interface ProgramOutput {
  /** The contents of `outputFile` if there is one, or else the standard output. */
  readonly text: string;
  /** The standard output. */
  readonly stdout: string;
  /** The last 64 kB of the standard error. */
  readonly stderr: string;
  /** The run's directory, which lasts until the result has been read. */
  readonly directory: string;
}

/** Options of {@link externalProgram}, for a function with the arguments `A`. */
export interface ExternalProgramOptions<A extends readonly unknown[]> extends TimeoutOptions {
  /**
   * The program's arguments. If this is an array, and there is no `stdin` or `files`, the numbers
   * that the function is called with follow it.
   */
  readonly args?: readonly ProgramArgument[] | ((...input: A) => readonly ProgramArgument[]);
  /** Gives the standard input. */
  readonly stdin?: (...input: A) => string | Uint8Array;
  /** Gives the files to write in the run's directory, by name. */
  readonly files?: (...input: A) => Readonly<Record<string, string | Uint8Array>>;
  /** The file in the run's directory that holds the result. Default: the standard output does. */
  readonly outputFile?: string;
  /** Variables to add to the environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** The largest standard output, and output file. Default: 64 MiB. */
  readonly maxOutputBytes?: number;
  /** Where the runs' directories are made. Default: the system's temporary directory. */
  readonly parentDirectory?: string;
  /** Keeps the directory of a failed run, and names it in the error. Default: false. */
  readonly keepFailed?: boolean;
  /** Kills the runs under way, and refuses more. A method's own signal does so too. */
  readonly signal?: AbortSignal;
}

type Reader<R> = (output: ProgramOutput) => R | PromiseLike<R>;

function wordOf(argument: unknown): string {
  if (argument instanceof URL && argument.protocol === "file:") return fileURLToPath(argument);
  if (typeof argument === "number") return Object.is(argument, -0) ? "-0" : `${argument}`;
  if (typeof argument === "string") return argument;
  throw new InputError(
    "invalid_argument",
    `A program's argument must be a string, a number or a file URL, but is ${argument}.`,
  );
}

function argumentsFor<A extends readonly unknown[]>(
  input: A,
  { args = [], stdin, files }: ExternalProgramOptions<A>,
): string[] {
  if (typeof args === "function") return Array.from(args(...input), wordOf);
  const spread = (item: unknown) => ArrayBuffer.isView(item) ? [...item as Float64Array] : item;
  return [...args, ...stdin || files ? [] : input.flatMap(spread)].map(wordOf);
}

function pathWithin(directory: string, name: string): string {
  const path = resolve(directory, name);
  if (path.startsWith(resolve(directory) + sep)) return path;
  throw new InputError("invalid_argument", `The file ${name} is outside the run's directory.`);
}

async function readOutputFile(path: string, source: string, limit: number): Promise<string> {
  const entry = await stat(path).catch(() => undefined);
  if (!entry?.isFile()) throw new EvaluationError("evaluation_failed", `${source} is missing.`);
  if (entry.size > limit) throw tooMuchOutput(source, limit);
  return readFile(path, "utf8");
}

function numberReader(kind: string, source: string): Reader<number | Float64Array> {
  const single = checkChoice("result", kind, ["number", "vector"]) === "number";
  return ({ text }) => {
    const numbers = printedNumbers(text, source);
    if (!single) return numbers;
    if (numbers.length === 1) return numbers[0];
    throw new EvaluationError(
      "evaluation_failed",
      `${source} holds ${numbers.length} numbers, not one. For several, set result to "vector".`,
    );
  };
}

/** Calls `use` with a new directory, which is then removed. */
async function inDirectory<T>(
  { parentDirectory = tmpdir(), keepFailed }: { parentDirectory?: string; keepFailed?: boolean },
  use: (directory: string) => Promise<T>,
): Promise<T> {
  const directory = await mkdtemp(join(resolve(parentDirectory), "abridge-")).catch((cause) => {
    const message = `Cannot make a directory in ${parentDirectory}: ${messageOf(cause)}`;
    throw new ExecutorError("unreachable", message, { cause });
  });
  const wholly = { recursive: true, force: true, maxRetries: 3 };
  const release = onEarlyEnd(() => rmSync(directory, wholly));
  let keep = false;
  try {
    return await use(directory);
  } catch (error) {
    if (!keepFailed || !(error instanceof EvaluationError)) throw error;
    keep = true;
    throw new EvaluationError(error.code, `${error.message}\nIts files are in ${directory}`);
  } finally {
    if (!keep) await rm(directory, wholly);
    release();
  }
}

/**
 * Makes a function of an external program, which prints one number.
 *
 * Each call runs the program without a shell, in a new directory that is then removed. A non-zero
 * exit, a time-out or unreadable output rejects with an `EvaluationError`. A time-out or
 * cancellation kills the program and all that it has started.
 *
 * @param program A name on the `PATH`, a path from the current folder, or a file URL.
 *
 * @example
 * ```ts ignore
 * import { externalProgram } from "@abridge/mor/parallel";
 *
 * const drag = externalProgram("./solver", {
 *   args: ["case.in"],
 *   files: (x: Float64Array) => ({ "case.in": `chord ${x[0]}\ncamber ${x[1]}\n` }),
 *   outputFile: "drag.out",
 *   timeoutSeconds: 600,
 * });
 * await drag(Float64Array.of(1.2, 0.04));
 * ```
 */
export function externalProgram<A extends readonly unknown[] = [ArrayLike<number>]>(
  program: string | URL,
  options?: ExternalProgramOptions<A> & { readonly result?: "number" },
): (...input: A) => Promise<number>;
/** Makes a function of an external program, which prints a vector. */
export function externalProgram<A extends readonly unknown[] = [ArrayLike<number>]>(
  program: string | URL,
  options: ExternalProgramOptions<A> & { readonly result: "vector" },
): (...input: A) => Promise<Float64Array>;
/** Makes a function of an external program, whose output `result` reads. */
export function externalProgram<R, A extends readonly unknown[] = [ArrayLike<number>]>(
  program: string | URL,
  options: ExternalProgramOptions<A> & {
    readonly result: (output: ProgramOutput) => R | PromiseLike<R>;
  },
): (...input: A) => Promise<R>;
export function externalProgram<A extends readonly unknown[]>(
  program: string | URL,
  options: ExternalProgramOptions<A> & { readonly result?: string | Reader<unknown> } = {},
): (...input: A) => Promise<unknown> {
  const { args = [], outputFile, env, result = "number", maxOutputBytes = 2 ** 26 } = options;
  if (!program || Array.isArray(program) || !(Array.isArray(args) || typeof args === "function")) {
    throw new InputError(
      "invalid_argument",
      'A program needs its name, and its arguments apart: externalProgram("solver", { args: [] }).',
    );
  }
  const name = wordOf(program), path = name === basename(name) ? name : resolve(name);
  const source = `The output ${outputFile ? `file ${outputFile} ` : ""}of ${name}`;
  const read = typeof result === "function" ? result : numberReader(result, source);
  const timeoutSeconds = checkedTimeout(options);
  checkInteger("maxOutputBytes", maxOutputBytes, 1);

  return async (...input) => {
    const signals = [options.signal, signalOfCall()];
    signals.forEach(throwIfCancelled);
    const args = argumentsFor(input, options), stdin = options.stdin?.(...input);
    const files = Object.entries(options.files?.(...input) ?? {});
    return await inDirectory(options, async (directory) => {
      const outputPath = outputFile && pathWithin(directory, outputFile);
      for (const [name, contents] of files) {
        const file = pathWithin(directory, name);
        await mkdir(dirname(file), { recursive: true });
        await writeFile(file, contents);
      }
      const run = { args, directory, stdin, env, maxOutputBytes, timeoutSeconds, signals };
      const { stdout, stderr } = await runProgram(path, run);
      const text = outputPath ? await readOutputFile(outputPath, source, maxOutputBytes) : stdout;
      return read({ text, stdout, stderr, directory });
    });
  };
}
