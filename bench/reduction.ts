import {
  complex,
  type FirstOrderModel,
  frequencyResponse,
  type LinearModel,
  setThreads,
} from "../mod.ts";
import { readModel, writeMatrices } from "../src/files/mod.ts";
import { spectralNorm, subtract } from "../src/linalg/mod.ts";
import { balancedTruncation, irka } from "../src/reduce/mod.ts";
import {
  against,
  benchmarkModel,
  expectBelow,
  mebibytes,
  medianRun,
  nativePeer,
  octave,
  ownProcess,
  python,
  report,
  type Run,
  seconds,
  timeOf,
  withFile,
} from "./measure.ts";

const BAND = [1e-6, 1e2], FREQUENCIES = Array.from({ length: 17 }, (_, k) => 10 ** (k / 2 - 6));
const IRKA_ORDER = 20;

/** Measures reduced rails against one set of full solves. */
async function errorMeter(full: LinearModel): Promise<(reduced: LinearModel) => Promise<number>> {
  const exact = await frequencyResponse(full, FREQUENCIES),
    peak = Math.max(...exact.map(spectralNorm));
  return async (reduced) => {
    const responses = await frequencyResponse(reduced, FREQUENCIES);
    return Math.max(...responses.map((H, k) => spectralNorm(subtract(H, exact[k])))) / peak;
  };
}

function figures(run: Run, error: number): string {
  return `order ${run.order}, error ${error.toExponential(1)}, ${mebibytes(run.peakBytes)}`;
}

async function compareOnRail(states: number, path: string, result: string): Promise<void> {
  const full = await readModel(path, { parametric: false }), measure = await errorMeter(full);
  const ours = medianRun(() => ownProcess("reduce", [path, ...BAND, result], 2)),
    order = ours.order!;
  const alone = medianRun(() => ownProcess("reduce", [path, ...BAND, result], 1));
  const error = await measure(await readModel(result, { parametric: false }));
  expectBelow("Our error", error, 1e-4);
  const peer = python("pymor", ["bt", path, order, result], 2);
  const peerError = peer && await measure(await readModel(result, { parametric: false }));
  expectBelow("pyMOR's error", peerError, 1e-3);
  report(
    `rail ${states}, reduce to 1e-4, whole process`,
    `${seconds(ours.wall!)}, ${figures(ours, error)}, ${ours.factorizations} factorizations`,
    `${against("pyMOR", ours.wall!, peer?.wall)}${
      peer ? `, ${figures({ ...peer, order }, peerError!)}` : ""
    }`,
    `reduce itself ${seconds(ours.seconds)}, ${
      (alone.seconds / ours.seconds).toFixed(2)
    }× faster than on one thread`,
  );
  await writeMatrices(result, { A: full.pencil.at(complex(0, 0.01)) });
  const superlu = python("superlu", [result]);
  const equivalent = superlu
    ? `${(alone.seconds / superlu.seconds).toFixed(1)} complex splu`
    : "no SciPy";
  report(
    `rail ${states}, reduce on one thread`,
    `${seconds(alone.seconds)}, as long as ${equivalent}`,
    mebibytes(alone.peakBytes),
  );

  let truncated = full;
  const truncating = await timeOf(
    async () => truncated = (await balancedTruncation(full, { order })).model,
    1,
  );
  expectBelow("Our truncation's error", await measure(truncated), 1.1 * (peerError ?? 1e-3));
  report(
    `rail ${states}, balancedTruncation`,
    seconds(truncating),
    against("pyMOR", truncating, peer?.seconds),
  );

  // Both take three iterations, and pay for their own start.
  const iterate = () => irka(full as FirstOrderModel, { order: IRKA_ORDER, maxIterations: 3 });
  const start = performance.now(), { iterations, model } = await iterate();
  const iteration = (performance.now() - start) / 1000 / iterations;
  const theirs = python("pymor", ["irka", path, IRKA_ORDER, result], 2);
  const errors = [model, ...theirs ? [await readModel(result, { parametric: false })] : []].map(
    measure,
  );
  report(
    `rail ${states}, irka of order ${IRKA_ORDER}, per iteration`,
    seconds(iteration),
    against("pyMOR", iteration, theirs && theirs.seconds / theirs.iterations!),
    `errors ${(await Promise.all(errors)).map((value) => value.toExponential(1)).join(" and ")}`,
  );
}

export async function benchRails(): Promise<void> {
  console.log("The steel rail, two threads");
  setThreads(2);
  for (const states of [20_209, 79_841]) {
    const path = benchmarkModel(`rail/rail_${states}.mat`);
    if (path) await withFile((result) => compareOnRail(states, path, result));
  }
}

export async function benchDenseTruncation(): Promise<void> {
  console.log("Dense balanced truncation, one thread");
  setThreads(1);
  const path = benchmarkModel("rail/rail_1357.mat"), order = 38;
  if (!path) return;
  const full = await readModel(path, { parametric: false }), measure = await errorMeter(full);
  const [peer, peerError] = await withFile(async (result) => {
    const run = octave([path, order, result]);
    return [run, run && await measure(await readModel(result, { parametric: false }))] as const;
  });
  for (const solver of ["dense", "auto"] as const) {
    let reduced = full;
    const ours = await timeOf(
      async () => reduced = (await balancedTruncation(full, { order, solver })).model,
      1,
    );
    expectBelow("Our error", await measure(reduced), 1.1 * (peerError ?? 1e-4));
    report(
      `rail 1357, solver ${solver}`,
      seconds(ours),
      against(nativePeer("Octave", peer), ours, peer?.seconds),
    );
  }
}
