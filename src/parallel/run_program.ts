import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import process from "node:process";
import { EvaluationError, ExecutorError } from "../core/mod.ts";
import { type CallLimits, withinLimits } from "./limits.ts";
import { howItEnded, onEarlyEnd, OWN_GROUP, signalGroup, stopGroup } from "./process_group.ts";
import { messageOf } from "./reply.ts";

/** One run of a program. */
export interface ProgramRun extends CallLimits {
  readonly args: readonly string[];
  readonly directory: string;
  readonly stdin?: string | Uint8Array;
  readonly env?: Readonly<Record<string, string>>;
  readonly maxOutputBytes: number;
}

const KEPT_LOG_BYTES = 2 ** 16, SHOWN_LOG_CHARACTERS = 2000;

/** The error for output that is larger than allowed. */
export function tooMuchOutput(source: string, limit: number): EvaluationError {
  const message = `${source} is larger than maxOutputBytes, which is ${limit}.`;
  return new EvaluationError("evaluation_failed", message);
}

/** A program that cannot start fails at every point, so this ends the whole computation. */
function startFailure(program: string, cause: unknown): ExecutorError {
  const { code } = cause as { code?: string };
  const reason = code === "ENOENT"
    ? "there is no such program"
    : code === "EACCES"
    ? "it is not executable"
    : messageOf(cause);
  return new ExecutorError("unreachable", `Cannot start ${program}: ${reason}.`, { cause });
}

function start(program: string, { args, directory, env }: ProgramRun) {
  try {
    const variables = { ...process.env, PWD: directory, ...env };
    return spawn(program, args, { ...OWN_GROUP, cwd: directory, env: variables });
  } catch (error) {
    throw startFailure(program, error);
  }
}

/** Runs a program to a successful end, and gives its output and the end of its standard error. */
export async function runProgram(
  program: string,
  run: ProgramRun,
): Promise<{ stdout: string; stderr: string }> {
  const child = start(program, run), release = onEarlyEnd(() => signalGroup(child, "SIGKILL"));
  const output: Buffer[] = [];
  let outputBytes = 0, log = Buffer.alloc(0);
  const closed = new Promise((resolve, reject) => {
    child.on("error", (error) => reject(startFailure(program, error)));
    // What it has left running in the background would hold the pipes open.
    child.on("exit", () => signalGroup(child, "SIGKILL"));
    child.on("close", resolve);
    child.stdout?.on("data", (chunk: Buffer) => {
      if ((outputBytes += chunk.length) <= run.maxOutputBytes) output.push(chunk);
      else reject(tooMuchOutput(`The output of ${program}`, run.maxOutputBytes));
    });
    child.stderr?.on("data", (chunk: Buffer) => {
      log = Buffer.concat([log, chunk]).subarray(-KEPT_LOG_BYTES);
    });
    // A program need not read its input.
    child.stdin?.on("error", () => {}).end(run.stdin);
  });
  try {
    await withinLimits(program, closed, run);
  } catch (error) {
    await stopGroup(child);
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
    throw error;
  } finally {
    release();
  }
  const stdout = Buffer.concat(output).toString(), stderr = log.toString();
  if (child.exitCode === 0) return { stdout, stderr };
  const said = (stderr.trim() || stdout.trim()).slice(-SHOWN_LOG_CHARACTERS);
  const message = `${program} ${howItEnded(child)}${said ? `: ${said}` : "."}`;
  throw new EvaluationError("evaluation_failed", message);
}
