import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import process from "node:process";
import { fileURLToPath } from "node:url";
import type { OptimizationProblem } from "../../src/optimize/public.ts";

/** SciPy in another process. It calls the very functions that our optimizers call. */
export interface SciPy extends Disposable {
  /** The point at which the method ends; nothing if it throws. */
  solve(
    method: string,
    problem: OptimizationProblem,
    options: object,
  ): Promise<number[] | undefined>;
}

/** Gives nothing if Python or SciPy is not installed. */
export async function startSciPy(): Promise<SciPy | undefined> {
  const script = fileURLToPath(new URL("../peers/optimizers.py", import.meta.url));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const child = spawn("python3", [script], { env, stdio: ["pipe", "pipe", "inherit"] });
  const started = await new Promise((resolve) =>
    child.on("spawn", () => resolve(true)).on("error", () => resolve(false))
  );
  if (!started) return undefined;
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = (message: unknown): boolean => child.stdin.write(`${JSON.stringify(message)}\n`);
  if ((await lines.next()).done) return undefined;
  return {
    async solve(method, problem, options) {
      const functions = problem as unknown as Record<string, (x: Float64Array) => unknown>;
      send({ method, x0: problem.x0, ...problem.bounds, functions: Object.keys(problem), options });
      while (true) {
        const { call, x } = JSON.parse((await lines.next()).value!);
        const point = x?.map((entry: number | null) => entry ?? NaN);
        if (!call) return point;
        // JSON has no infinity, so an overflow travels as the largest number.
        const text = JSON.stringify(
          functions[call](Float64Array.from(point)),
          (_, value) =>
            value === Infinity || value === -Infinity ? Math.sign(value) * Number.MAX_VALUE : value,
        );
        child.stdin.write(`${text}\n`);
      }
    },
    [Symbol.dispose]: () => void child.stdin.end(),
  };
}
