// process.ts TASK THREADS ARGUMENTS...: one task in a process of its own, with its figures as JSON.
import { reduce, setThreads } from "../mod.ts";
import { readModel, writeModel } from "../src/files/mod.ts";
import { galleryModel } from "../src/gallery/mod.ts";
import { peakBytes } from "./measure.ts";

const [task, threads, ...args] = Deno.args;
setThreads(Number(threads));

async function reduction(source: string, low: string, high: string, result?: string) {
  const [, name, size] = source.match(/^gallery:(.+):(\d+)$/) ?? [];
  const full = name
    ? galleryModel(name, { size: Number(size) })
    : await readModel(source, { parametric: false });
  const start = performance.now();
  const { model, error, factorizations } = await reduce(full, {
    tolerance: 1e-4,
    band: [Number(low), Number(high)],
  });
  const seconds = (performance.now() - start) / 1000;
  if (result) await writeModel(result, model);
  return { seconds, fullOrder: full.order, order: model.order, error, factorizations };
}

/** The resident memory after the first hundred of a thousand factorizations, and after all. */
function repeatedFactorizations() {
  const { pencil } = galleryModel("heat", { size: 10_000 }), start = performance.now();
  let early = 0;
  for (let k = 1; k <= 1000; k++) {
    pencil.factor({ re: 0, im: k })[Symbol.dispose]();
    if (k === 100) early = Deno.memoryUsage().rss;
  }
  return { seconds: (performance.now() - start) / 1000, early, late: Deno.memoryUsage().rss };
}

const figures = task === "reduce"
  ? await reduction(args[0], args[1], args[2], args[3])
  : repeatedFactorizations();
console.log(JSON.stringify({ ...figures, peakBytes: peakBytes() }));
