import {
  checkNumber,
  executorFor,
  type ExecutorOptions,
  InputError,
  type Job,
  runAll,
} from "../../core/mod.ts";
import { complex, ComplexMatrix, type Dense, DenseMatrix, type Scalar } from "../../linalg/mod.ts";
import type { SimulateOptions, Simulation } from "../simulation/mod.ts";
import {
  parametricResponses,
  parametricSimulations,
  parametricStates,
  type PlainPoint,
} from "./jobs.ts";
import type { ParameterValues, RangeOptions } from "./parameter_space.ts";
import { ParametricModel } from "./parametric_model.ts";
import { packModel, packPoint, type PlainModel, plainSignal } from "./plain_model.ts";

/** Options of {@link parameterSweep}. */
export interface SweepOptions extends ExecutorOptions, RangeOptions {
  /** In rad/s: the same for all points, or a list for each. Default: 0 alone, the steady state. */
  readonly frequencies?: ArrayLike<number> | readonly ArrayLike<number>[];
}

/** Options of {@link parameterSnapshots}. */
export interface SnapshotOptions extends SweepOptions {
  /** Gives the dual states K⁻ᵀCᵀ in place of K⁻¹B. */
  readonly dual?: boolean;
}

// A chunk carries the whole model to its worker, so there are only enough to even out the load.
const CHUNKS_PER_WORKER = 4;
// Work in this process can be cancelled only between chunks.
const STATES_PER_LOCAL_CHUNK = 20_000;

/**
 * H(iω, p) at many points: `result[point][frequency]`, each outputs × inputs. Each takes one
 * factorization. For many frequencies of a small model, `model.responses` is quicker.
 */
export async function parameterSweep(
  model: ParametricModel,
  points: readonly ParameterValues[],
  options: SweepOptions = {},
): Promise<ComplexMatrix[][]> {
  const results = await sweep(parametricResponses, [], model, points, options);
  return results.map((row) =>
    row.map((data) => new ComplexMatrix(model.outputs, model.inputs, data))
  );
}

/**
 * The states K(iω, p)⁻¹B at many points: `result[point][frequency]`, each order × inputs, and real
 * unless it must be complex. `pod(joinColumns(result.flat()))` makes a basis of them.
 */
export async function parameterSnapshots(
  model: ParametricModel,
  points: readonly ParameterValues[],
  options: SnapshotOptions = {},
): Promise<Dense[][]> {
  const { dual = false } = options;
  const results = await sweep(parametricStates, [dual], model, points, options);
  const { order } = model, columns = dual ? model.outputs : model.inputs;
  return results.map((row) =>
    row.map((data) =>
      new (data.length > order * columns ? ComplexMatrix : DenseMatrix)(order, columns, data)
    )
  );
}

/**
 * `simulate` at many points of a dynamic model; with `states`, that gives snapshots in time. A
 * function cannot travel to a worker, so an input that is one keeps the work in this process.
 */
export async function parameterSimulations(
  model: ParametricModel,
  points: readonly ParameterValues[],
  options: SimulateOptions & ExecutorOptions & RangeOptions = {},
): Promise<Simulation[]> {
  if (model?.kind === "steady") {
    throw new InputError("unsupported", "A steady model has no time response.");
  }
  const { executor, signal, onProgress, extrapolate, ...given } = options;
  const travels = Object.values(given).every((value) => typeof value !== "function");
  const task = { executor: travels ? executor : undefined, signal, onProgress, extrapolate };
  const plain: SimulateOptions = { ...given, input: plainSignal(given.input) };
  const results = await sweep(parametricSimulations, [plain], model, points, task);
  return results.map(([{ outputs, states, ...rest }]) => ({
    ...rest,
    outputs: new DenseMatrix(model.outputs, rest.times.length, outputs),
    states: states && new DenseMatrix(model.order, rest.times.length, states),
  }));
}

function laplacePoints(count: number, given: SweepOptions["frequencies"] = [0]): Scalar[][] {
  const each = typeof given[0] === "object"
    ? given as readonly ArrayLike<number>[]
    : new Array<ArrayLike<number>>(count).fill(given as ArrayLike<number>);
  if (each.length !== count) {
    throw new InputError(
      "shape_mismatch",
      `There are ${each.length} lists of frequencies for ${count} points.`,
    );
  }
  return each.map((list) =>
    Array.from(list, (omega) => complex(0, checkNumber("A frequency", omega)))
  );
}

async function sweep<Rest extends readonly unknown[], Result>(
  job: Job<[PlainModel, readonly PlainPoint[], ...Rest], Result[]>,
  rest: Rest,
  model: ParametricModel,
  points: readonly ParameterValues[],
  options: SweepOptions,
): Promise<Result[][]> {
  if (!(model instanceof ParametricModel) || !Array.isArray(points)) {
    throw new InputError("invalid_argument", "A sweep needs a parametric model and its points.");
  }
  const laplace = laplacePoints(points.length, options.frequencies);
  const work = points.flatMap((values, k) => {
    const coefficients = packPoint(model, model.space.point(values, options));
    return laplace[k].map((s) => ({ coefficients, s }));
  });
  const executor = executorFor(job, options.executor), plain = packModel(model);
  const size = Math.ceil(
    executor === options.executor
      ? work.length / (CHUNKS_PER_WORKER * executor.concurrency)
      : STATES_PER_LOCAL_CHUNK / (model.order + 1),
  );
  const calls: [PlainModel, readonly PlainPoint[], ...Rest][] = [];
  for (let first = 0; first < work.length; first += size) {
    calls.push([plain, work.slice(first, first + size), ...rest]);
  }
  const chunks = await runAll(job, calls, { ...options, executor, stage: "sweep" });
  const results = chunks.flatMap((chunk) => chunk);
  let next = 0;
  return laplace.map((row) => row.map(() => results[next++]));
}
