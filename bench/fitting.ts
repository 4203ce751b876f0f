// Fits the ISS model from its frequency samples alone, and measures the result against the model.
import { type ComplexMatrix, frequencyResponse, type LinearModel, poles } from "../mod.ts";
import { readModel } from "../src/files/mod.ts";
import { spectralNorm, subtract } from "../src/linalg/mod.ts";
import { randomStream } from "../src/random/mod.ts";
import { fit, type FitMethod } from "../src/reduce/mod.ts";
import { benchmarkModel, expectBelow, report, seconds } from "./measure.ts";

const TOLERANCE = 1e-3, NOISE = 0.01;
const logGrid = (count: number) =>
  Array.from({ length: count }, (_, k) => 1e-2 * 1e5 ** (k / (count - 1)));

/** Each entry with complex Gaussian noise of 1% of its size. */
function withNoise(responses: readonly ComplexMatrix[], seed: number): ComplexMatrix[] {
  const random = randomStream(seed);
  return responses.map((H) => {
    const noisy = H.clone();
    H.data.forEach((value, k) =>
      noisy.data[k] += NOISE * Math.hypot(value, H.data[k ^ 1]) * Math.SQRT1_2 * random.normal()
    );
    return noisy;
  });
}

export async function benchFitting(): Promise<void> {
  console.log("fit on 1000 samples of the ISS model");
  const path = benchmarkModel("slicot/iss.mat");
  if (!path) return console.log("  the model is not at hand; skipped");
  const full = await readModel(path) as LinearModel, frequencies = logGrid(1000);
  const exact = await frequencyResponse(full, frequencies);
  const runs: [string, FitMethod, ComplexMatrix[]][] = [
    ...(["auto", "aaa", "loewner"] as const).map((
      method,
    ): typeof runs[0] => ["exact", method, exact]),
    ...[1, 2, 3].map((
      seed,
    ): typeof runs[0] => [`1% noise, seed ${seed}`, "auto", withNoise(exact, seed)]),
  ];
  for (const [label, method, responses] of runs) {
    const start = performance.now(),
      result = await fit({ frequencies, responses }, { tolerance: TOLERANCE, method });
    const time = (performance.now() - start) / 1000, { model, error, status, stable } = result;
    const resonances = [...poles(full), ...poles(model)].map(({ im }) => im).filter((im) =>
      im > 1e-2 && im < 1e3
    );
    const grid = [...logGrid(10_007), ...resonances];
    const [own, other] = [
      await frequencyResponse(full, grid),
      await frequencyResponse(model, grid),
    ];
    const trueError = Math.max(...own.map((H, k) => spectralNorm(subtract(H, other[k])))) /
      Math.max(...own.map((H) => spectralNorm(H)));
    report(
      `${label}, ${result.method}`,
      `order ${model.order}, ${stable ? "stable" : "unstable"}, ${status}`,
      `error ${error.toExponential(1)} at the samples, ${
        trueError.toExponential(1)
      } against the model`,
      seconds(time),
    );
    expectBelow("The true error", trueError, responses === exact ? TOLERANCE : 2 * NOISE);
  }
}
