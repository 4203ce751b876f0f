// Reduces the public benchmark models, and has each result measured by an independent SciPy program.
import { reduce, setThreads } from "../mod.ts";
import { readModel } from "../src/files/mod.ts";
import { BENCHMARKS, independentError, LARGE_BENCHMARKS } from "../tests/support/benchmarks.ts";
import { needs, sharedPath } from "../tests/support/outside.ts";
import { expectBelow, report, seconds } from "./measure.ts";

export async function benchAccuracy(): Promise<void> {
  console.log("reduce on public models");
  if (needs("shared", "scipy").ignore) {
    return console.log("  the models or SciPy are not at hand; skipped");
  }
  setThreads(2);
  for (const [path, low, high, tolerance, balanced] of [...BENCHMARKS, ...LARGE_BENCHMARKS]) {
    const full = await readModel(sharedPath(path), { parametric: false }),
      start = performance.now();
    const { model, error } = await reduce(full, { tolerance, band: [low, high] });
    const time = (performance.now() - start) / 1000,
      measured = await independentError(path, model, [low, high]);
    expectBelow(`The true error of ${path}`, measured.error, Math.min(tolerance, 2 * error));
    report(
      `${path.split("/").at(-1)} to ${tolerance.toExponential()}`,
      `order ${full.order} to ${model.order}${
        balanced ? ` (balanced truncation ${balanced})` : ""
      }`,
      `error ${error.toExponential(2)}, by SciPy ${measured.error.toExponential(2)}`,
      seconds(time),
    );
  }
}
