// The module that the tests' workers serve.
import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import process from "node:process";
import { NumericalError } from "../../src/core/mod.ts";

export const notAFunction = 1;

export const echo = (...args: unknown[]) => args;
export const processId = () => process.pid;
export const untransportable = () => new Date();

export function valley(x: Float64Array) {
  return (1 - x[0]) ** 2 + 5 * (x[1] - x[0] ** 2) ** 2;
}

export function fail(how: string) {
  if (how === "ours") throw new NumericalError("singular", "K is singular.");
  if (how === "text") throw "just text";
  throw new RangeError("Too hot.");
}

/** Never yields to the event loop. It notes its process in `log` first. */
export function block(milliseconds: number, log?: string) {
  if (log) appendFileSync(log, `${process.pid} ${process.ppid}\n`);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  return milliseconds;
}

export function slowSquare(x: number, milliseconds: number, log?: string) {
  block(milliseconds, log);
  return x * x;
}

/** Crashes, unless the file `marker` shows that it has already. */
export function crash(marker?: string) {
  if (marker && existsSync(marker)) return "survived";
  if (marker) writeFileSync(marker, "");
  process.kill(process.pid, "SIGKILL");
}
