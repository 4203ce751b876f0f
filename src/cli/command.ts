import type { TaskOptions } from "../core/mod.ts";
import type { Arguments, Flag } from "./arguments.ts";

/** What a command may use while it runs. */
export interface Context {
  /** Tells the user what had to be assumed or left out. */
  warn(...warnings: readonly string[]): void;
  /** Says something at once, on standard error, for a command that runs until it is stopped. */
  log(line: string): void;
  /** Runs a long step under a progress bar, where Ctrl-C cancels it. */
  watch<T>(step: (options: TaskOptions) => Promise<T>): Promise<T>;
}

/** What a command has to show. */
export interface Outcome {
  /** The object for `--json`. The warnings are added to it. */
  readonly json: object;
  /** The same for people, as labelled lines. */
  readonly lines: readonly (readonly [label: string, text: string])[];
  /** Printed in place of the lines, where the result is itself a document. */
  readonly text?: string;
  /** Set where the work is done but missed its goal, which gives exit code 1. */
  readonly shortfall?: string;
}

/** A command of `abridge`. */
export interface Command {
  readonly name: string;
  /** What follows the name. */
  readonly usage: string;
  readonly summary: string;
  readonly flags: readonly Flag[];
  /** More paragraphs for the help text. */
  readonly notes: readonly string[];
  run(args: Arguments, context: Context): Promise<Outcome>;
}

/** Says that a command is ready, and waits for Ctrl-C or SIGTERM. */
export function untilStopped(context: Context, ready: string): Promise<unknown> {
  return context.watch(({ signal }) => {
    context.log(ready);
    return new Promise((resolve) =>
      signal!.aborted ? resolve(undefined) : signal!.addEventListener("abort", resolve)
    );
  });
}
