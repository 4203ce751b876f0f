import {
  checkInteger,
  checkNonNegative,
  EvaluationError,
  executorFor,
  hasCode,
  InputError,
  NumericalError,
  runAll,
} from "../../core/mod.ts";
import {
  latinHypercube,
  randomDesign,
  type RandomStream,
  randomStream,
  type SeedOptions,
  uniformDistribution,
} from "../../random/mod.ts";
import {
  coefficientsOf,
  type InterfaceBasis,
  interfaceBasis,
  valuesOf,
} from "./interface_basis.ts";
import { iterateAll, type SubsystemIterationOptions } from "./iterate_subsystems.ts";
import {
  type DecomposedSystem,
  type Layout,
  layoutOf,
  type Part,
  readAnswer,
  solveArguments,
  type SubsystemAnswer,
} from "./system.ts";

/** Options of {@link sampleSubsystems}. `tolerance` and `maxIterations` apply to the snapshots. */
export interface SubsystemSamplingOptions extends SubsystemIterationOptions, SeedOptions {
  /** The solves of each subsystem: one number for all, or one for each name. Default: 1000. */
  readonly samples?: number | Readonly<Record<string, number>>;
  /** The coupled solves from which the interfaces are learnt. Default: 10. */
  readonly snapshots?: number;
  /** The share of an interface's variation that its modes may miss. Default: 0.02. */
  readonly modeTolerance?: number;
  /** The most modes of an interface. Each one costs effective samples. */
  readonly maxModes?: number;
  /** The snapshots' range is widened by this many times itself on either side. Default: 1. */
  readonly margin?: number;
}

/** One solve of a subsystem on its own. */
export interface LocalSample {
  /** Its inputs, and then the coefficients of the interfaces that it received. */
  readonly point: Float64Array;
  /** Its outputs, unless the solve failed. */
  readonly outputs?: Float64Array;
  /** The coefficients of the interfaces that it sent, unless the solve failed. */
  readonly sent?: Float64Array;
}

/** The offline stage's result. It is plain data. */
export interface SubsystemSamples {
  /** The reduced form of each interface, by name. */
  readonly interfaces: Readonly<Record<string, InterfaceBasis>>;
  /** The solves of each subsystem, by name. */
  readonly subsystems: Readonly<Record<string, readonly LocalSample[]>>;
  /** The solves of all subsystems, those for the snapshots included. */
  readonly solves: number;
  /** The mean number of sweeps for a snapshot. */
  readonly sweeps: number;
  /** Which solves failed. */
  readonly warnings: readonly string[];
}

const FEWEST_SAMPLES = 20;

/**
 * The offline stage of domain-decomposed uncertainty analysis (Liao and Willcox, 2015). A few
 * coupled solves give each interface its POD modes and their ranges. Then every subsystem is solved
 * alone, for random inputs and for interface values drawn uniformly from those ranges.
 */
export async function sampleSubsystems(
  system: DecomposedSystem,
  options: SubsystemSamplingOptions = {},
): Promise<SubsystemSamples> {
  const layout = layoutOf(system), { links, parts } = layout, random = randomStream(options.seed);
  const { samples = 1000, maxModes, tolerance = 1e-8 } = options;
  const counts = parts.map(({ name }) =>
    checkInteger(
      `The samples of ${name}`,
      typeof samples === "number" ? samples : samples[name],
      FEWEST_SAMPLES,
    )
  );
  const settings = {
    modeTolerance: checkNonNegative("modeTolerance", options.modeTolerance ?? 0.02),
    maxModes: maxModes === undefined ? undefined : checkInteger("maxModes", maxModes),
    margin: checkNonNegative("margin", options.margin ?? 1),
    accuracy: tolerance,
  };
  const snapshots = checkInteger("snapshots", options.snapshots ?? 10, 3);
  const points = latinHypercube(layout.distributions, snapshots, {
    seed: random.split("snapshots"),
  });
  const coupled = await iterateAll(layout, points, options),
    stuck = coupled.find(({ status }) => status !== "converged");
  if (stuck) {
    throw new NumericalError(
      "no_convergence",
      `The subsystems ${
        stuck.status === "diverged" ? "diverged" : "had not agreed"
      } after ${stuck.changes.length} sweeps ` +
        `at the inputs (${
          stuck.point.join(", ")
        }). Lower an interface's relaxation, or raise maxIterations.`,
    );
  }
  const bases = links.map((_, link) =>
    interfaceBasis(coupled.map(({ interfaces }) => interfaces[link]), settings)
  );
  const local = await Promise.all(
    parts.map((part, k) =>
      sampleOne(layout, part, bases, counts[k], random.split(`part ${part.name}`), options)
    ),
  );
  const sweeps = coupled.reduce((sum, { changes }) => sum + changes.length, 0);
  return {
    interfaces: Object.fromEntries(links.map(({ name }, link) => [name, bases[link]])),
    subsystems: Object.fromEntries(parts.map(({ name }, k) => [name, local[k].samples])),
    solves: counts.reduce((sum, count) => sum + count, sweeps * parts.length),
    sweeps: sweeps / snapshots,
    warnings: local.flatMap(({ warnings }) => warnings),
  };
}

async function sampleOne(
  layout: Layout,
  part: Part,
  bases: readonly InterfaceBasis[],
  count: number,
  seed: RandomStream,
  { signal, onProgress, executor }: SubsystemIterationOptions,
): Promise<{ samples: LocalSample[]; warnings: string[] }> {
  const received = part.receives.map((link) => bases[link]), own = part.inputs.length;
  const boxes = received.flatMap(({ lower, upper }) =>
    lower.map((low, j) => uniformDistribution(low, upper[j]))
  );
  const points = randomDesign(
    [...part.inputs.map((i) => layout.distributions[i]), ...boxes],
    count,
    { seed },
  );
  const calls = points.map((point) => {
    let end = own;
    const values = received.map((basis) =>
      valuesOf(basis, point.subarray(end, end += basis.modes.length))
    );
    return solveArguments(layout, part, point.slice(0, own), values);
  });
  const errors = new Map<number, unknown>();
  const answers = await runAll(part.solve, calls, {
    signal,
    onProgress,
    executor: executorFor(part.solve, executor),
    stage: `sampling ${part.name}`,
    recover: (error, k): SubsystemAnswer => (errors.set(k, error), {}),
  });
  const samples = points.map((point, k): LocalSample => {
    if (errors.has(k)) return { point };
    try {
      const { outputs, sent } = readAnswer(layout, part, answers[k]);
      const coefficients = sent.flatMap((values, i) =>
        coefficientsOf(bases[part.sends[i]], values)
      );
      return { point, outputs, sent: Float64Array.from(coefficients) };
    } catch (error) {
      if (!hasCode(error, "evaluation_failed")) throw error;
      errors.set(k, error);
      return { point };
    }
  });
  if (new Set(samples.flatMap(({ outputs }) => outputs?.length ?? [])).size > 1) {
    throw new InputError(
      "shape_mismatch",
      `${part.name} does not always give the same number of outputs.`,
    );
  }
  if (errors.size === 0) return { samples, warnings: [] };
  const cause = errors.get(samples.findIndex(({ outputs }) => !outputs));
  const message = `${errors.size} of ${count} solves of ${part.name} failed, the first with: ${
    (cause as Error)?.message ?? cause
  }`;
  if (count - errors.size < FEWEST_SAMPLES) {
    throw new EvaluationError("evaluation_failed", message, { cause });
  }
  return { samples, warnings: [message] };
}
