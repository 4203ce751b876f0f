// deno task bench [NAME...]: runs us and each installed peer on the same inputs, and checks both.
import { benchAccuracy } from "./accuracy.ts";
import { benchCoverage } from "./coverage.ts";
import { benchDeim } from "./deim.ts";
import { benchLyapunov, benchProduct } from "./dense.ts";
import { benchExecutors } from "./executors.ts";
import { benchFactorization, benchMemory } from "./factorization.ts";
import { benchFitting } from "./fitting.ts";
import { benchMatrixMarket } from "./matrix_market.ts";
import { benchEvaluation, benchStart } from "./online.ts";
import { benchOptimizers } from "./optimizers.ts";
import { benchParametric } from "./parametric.ts";
import { benchDenseTruncation, benchRails } from "./reduction.ts";
import { benchScale } from "./scale.ts";
import { benchServe } from "./serve.ts";

const BENCHMARKS: Record<string, () => unknown> = {
  product: benchProduct,
  lyapunov: benchLyapunov,
  evaluation: benchEvaluation,
  deim: benchDeim,
  start: benchStart,
  memory: benchMemory,
  "matrix-market": benchMatrixMarket,
  rails: benchRails,
  factorization: benchFactorization,
  truncation: benchDenseTruncation,
  accuracy: benchAccuracy,
  fitting: benchFitting,
  scale: benchScale,
  parametric: benchParametric,
  executors: benchExecutors,
  serve: benchServe,
  optimizers: benchOptimizers,
  coverage: benchCoverage,
};

const names = Object.keys(BENCHMARKS), unknown = Deno.args.find((name) => !names.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose among ${names.join(", ")}.`);
  Deno.exit(2);
}
for (const name of Deno.args.length > 0 ? Deno.args : names) await BENCHMARKS[name]();
