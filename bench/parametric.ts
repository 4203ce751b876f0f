// Reduces two public parametric models, has SciPy check them, and times their evaluation.
import { complex, type ParametricModel, reduce } from "../mod.ts";
import { readModel, writeModel } from "../src/files/mod.ts";
import { benchmarkModel, expectBelow, inTurns, python, report, seconds } from "./measure.ts";

const TOLERANCE = 1e-4, FRESH_POINTS = 50, SWEEP_LENGTH = 100;

const CASES = [
  {
    name: "microthruster",
    formula: "A=A-h1*Atop-h2*Abottom-h3*Aside",
    parameters: ["h1", "h2", "h3"].map((name) =>
      ({ name, lower: 1, upper: 1e4, scale: "log" }) as const
    ),
    band: [1e-3, 1e6],
    checksPerPoint: 18,
  },
  {
    name: "anemometer",
    formula: "A=A1+p*(A2-A1)",
    parameters: [{ name: "p", lower: 0, upper: 1 }],
    band: [1e-2, 1e5],
    checksPerPoint: 5,
  },
];

export async function benchParametric(): Promise<void> {
  for (const { name, formula, parameters, band, checksPerPoint } of CASES) {
    console.log(`The ${name}, over ${parameters.map((parameter) => parameter.name).join(", ")}`);
    const path = benchmarkModel(`${name}/${name}.mat`);
    if (!path) continue;
    const full = await readModel([path, formula], { parameters }), start = performance.now();
    const { model, error, factorizations } = await reduce(full, { tolerance: TOLERANCE, band });
    report(
      `order ${full.order} to ${model.order}`,
      seconds((performance.now() - start) / 1000),
      `${factorizations} factorizations`,
      `error ${error.toExponential(1)}`,
    );
    expectBelow("The reported error", error, TOLERANCE);
    await checkWithSciPy(path, model, checksPerPoint);
    await compareSpeed(full, model, band);
  }
}

async function checkWithSciPy(path: string, model: ParametricModel, checks: number): Promise<void> {
  const saved = Deno.makeTempFileSync({ suffix: ".json" });
  try {
    await writeModel(saved, model);
    const peer = python("parametric", [path, saved, FRESH_POINTS, checks]);
    expectBelow("The error that SciPy finds", peer?.error, TOLERANCE);
    expectBelow("The real part of the rightmost pole", peer?.abscissa, 0);
    report(
      `SciPy, at ${FRESH_POINTS} fresh points`,
      peer ? `error ${peer.error!.toExponential(1)}, all stable` : "not installed",
    );
  } finally {
    Deno.removeSync(saved);
  }
}

async function compareSpeed(full: ParametricModel, model: ParametricModel, [low, high]: number[]) {
  const s = complex(0, Math.sqrt(low * high));
  const frequencies = Array.from(
    { length: SWEEP_LENGTH },
    (_, k) => low * (high / low) ** (k / (SWEEP_LENGTH - 1)),
  );
  type Task = (model: ParametricModel, point: Float64Array) => unknown;
  // The reduced model gets enough points for the compiler to warm up, as it does in a real sweep.
  const tasks: Record<string, [Task, count: number]> = {
    "one frequency": [(each, point) => each.response(point, s), 2000],
    [`${SWEEP_LENGTH} frequencies`]: [(each, point) => each.responses(point, frequencies), 200],
  };
  for (const [label, [task, count]] of Object.entries(tasks)) {
    const points = full.space.sample(count, { seed: 1 });
    const [slow, all] = await inTurns([
      () => task(full, points[0]),
      async () => {
        for (const point of points) await task(model, point);
      },
    ], 3);
    const quick = all / points.length, ratio = (slow / quick).toFixed(0);
    report(`${label} at a new point`, seconds(quick), `full model ${seconds(slow)} (${ratio}×)`);
  }
}
