// Runs the seven methods on one model, sharing snapshots and local reductions, and measures them.
import { complex, spectralNorm, subtract } from "../../../src/linalg/mod.ts";
import {
  balancedTruncation,
  empiricalCrossGramian,
  globalPod,
  irka,
  type LocalReductionOptions,
  matrixInterpolation,
  multiparameterMomentMatching,
  type ParametricErrors,
  parametricErrors,
  piecewiseTangentialInterpolation,
  podGreedy,
  type TrainedParametricModel,
  transferFunctionInterpolation,
} from "../../../src/reduce/mod.ts";
import {
  type FirstOrderModel,
  type LinearModel,
  parameterTrajectories,
  type ParametricModel,
} from "../../../src/systems/mod.ts";
import { type Benchmark, logSpaced } from "./benchmarks.ts";

type Reducer = NonNullable<LocalReductionOptions["reducer"]>;

export interface Comparison {
  readonly reductions: readonly TrainedParametricModel[];
  readonly errors: readonly ParametricErrors[];
  /** How far full solves are from the model that stood in for them, if one did. */
  readonly referenceError?: number;
}

const FREQUENCIES = 100, CHECKED_FREQUENCIES = 5;
const MODES_PER_STEP = 10;
const LOCAL_TOLERANCE = 1e-8, REFERENCE_TOLERANCE = 1e-8;

function oncePerPoint(reducer: Reducer): Reducer {
  const known = new Map<number, ReturnType<Reducer>>();
  return (local, options) => {
    const [p] = options.point;
    if (!known.has(p)) known.set(p, reducer(local, options));
    return known.get(p)!;
  };
}

/** For a large model, one truncation at each node serves both local methods. */
function localReducers(large: boolean): { optimal: Reducer; balanced?: Reducer } {
  if (!large) {
    return { optimal: oncePerPoint((local, options) => irka(local as FirstOrderModel, options)) };
  }
  const accurate = oncePerPoint((local) =>
    balancedTruncation(local, { tolerance: LOCAL_TOLERANCE })
  );
  return {
    optimal: oncePerPoint(async (local, options) => {
      const { points } = await irka(
        (await accurate(local, options)).model as FirstOrderModel,
        options,
      );
      return irka(local as FirstOrderModel, { points, maxIterations: 1 });
    }),
    balanced: async (local, options) =>
      balancedTruncation((await accurate(local, options)).model, options),
  };
}

async function reduceByAll(
  full: ParametricModel,
  benchmark: Benchmark,
): Promise<TrainedParametricModel[]> {
  const { nodes, localOrder, runs, band, shifts, large } = benchmark;
  const points = Array.from({ length: nodes }, (_, k) => full.space.fromUnit([k / (nodes - 1)]));
  const snapshots = (await parameterTrajectories(full, points, runs)).map(({ states }) => states);
  const global = { points, order: nodes * localOrder }, inTime = { ...global, ...runs, snapshots };
  const local = { grid: nodes, localOrder }, { optimal, balanced } = localReducers(large);
  return [
    await globalPod(full, inTime),
    await podGreedy(full, { ...inTime, modesPerStep: MODES_PER_STEP }),
    await matrixInterpolation(full, { ...local, reducer: optimal }),
    await transferFunctionInterpolation(full, { ...local, reducer: balanced }),
    await piecewiseTangentialInterpolation(full, { ...global, localOrder, reducer: optimal }),
    await multiparameterMomentMatching(full, { ...global, shifts: logSpaced(band, shifts) }),
    await empiricalCrossGramian(full, inTime),
  ];
}

/** A model that is an accurate truncation at each test point, and its error by full solves. */
async function checkedReference(full: ParametricModel, { testPoints, band }: Benchmark) {
  const { model } = await transferFunctionInterpolation(full, {
    grid: { p: testPoints },
    localOrder: full.order,
    weights: "linear",
    reducer: (local: LinearModel) => balancedTruncation(local, { tolerance: REFERENCE_TOLERANCE }),
  });
  const errors = testPoints.map((p) => {
    const shifts = logSpaced(band, CHECKED_FREQUENCIES).map((omega) => complex(0, omega));
    const exact = shifts.map((s) => full.response([p], s));
    const missed = shifts.map((s, k) => spectralNorm(subtract(model.response([p], s), exact[k])));
    return Math.max(...missed) / Math.max(...exact.map((H) => spectralNorm(H)));
  });
  return { model, error: Math.max(...errors) };
}

export async function compare(full: ParametricModel, benchmark: Benchmark): Promise<Comparison> {
  const reductions = await reduceByAll(full, benchmark),
    points = benchmark.testPoints.map((p) => [p]);
  const inTime = await parametricErrors(full, reductions, { points, ...benchmark.runs });
  const reference = benchmark.large ? await checkedReference(full, benchmark) : undefined;
  const inFrequency = await parametricErrors(
    reference?.model ?? full,
    reductions.map(({ model }) => ({ model })),
    { points, frequencies: logSpaced(benchmark.band, FREQUENCIES), h2: true },
  );
  const errors = inTime.map((measures, k) => ({
    ...measures,
    ...inFrequency[k],
    atPoints: measures.atPoints.map((one, j) => ({ ...one, ...inFrequency[k].atPoints[j] })),
  }));
  return { reductions, errors, referenceError: reference?.error };
}
