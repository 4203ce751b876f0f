import {
  checkInteger,
  checkpoint,
  checkPositive,
  executorFor,
  type ExecutorOptions,
  InputError,
  runAll,
} from "../../core/mod.ts";
import { addVectors, checkedVector, maxNorm, subtractVectors } from "../../linalg/mod.ts";
import {
  type DecomposedSystem,
  type Layout,
  layoutOf,
  placeOf,
  readAnswer,
  solveArguments,
} from "./system.ts";

/** Options of {@link iterateSubsystems}. */
export interface SubsystemIterationOptions extends ExecutorOptions {
  /** The largest change of an interface in a sweep, relative to its size. Default: 1e-8. */
  readonly tolerance?: number;
  /** The most sweeps. Default: 500. */
  readonly maxIterations?: number;
}

/** The state of a coupled system for one value of its inputs. */
export interface SubsystemIteration {
  /** Each interface, by name. */
  readonly interfaces: Readonly<Record<string, Float64Array>>;
  /** The outputs of each subsystem, by its name. */
  readonly outputs: Readonly<Record<string, Float64Array>>;
  /** The relative change that each sweep asked for. Each solves every subsystem once. */
  readonly changes: readonly number[];
  /** `"diverged"` usually calls for a smaller `relaxation`. */
  readonly status: "converged" | "diverged" | "max_iterations";
}

/** The same, by index. */
export interface Iteration {
  readonly point: Float64Array;
  interfaces: Float64Array[];
  readonly outputs: Float64Array[];
  readonly changes: number[];
  status?: SubsystemIteration["status"];
}

const DIVERGENT_GROWTH = 1e12;
// An interface that tends to zero is measured against this share of its largest size.
const LEAST_SHARE = 1e-4;

/** Refuses an executor that would run nothing, which is a mistake and not a choice. */
export function checkServed({ parts }: Layout, { executor }: ExecutorOptions): void {
  if (!executor || parts.some(({ solve }) => executor.serves(solve))) return;
  throw new InputError(
    "invalid_argument",
    "The executor serves no subsystem's solve. Export them from its module.",
  );
}

/** Iterates at several points side by side, so that each sweep is one batch for each subsystem. */
export async function iterateAll(
  layout: Layout,
  points: readonly Float64Array[],
  options: SubsystemIterationOptions,
): Promise<Iteration[]> {
  const tolerance = checkPositive("tolerance", options.tolerance ?? 1e-8);
  const maxIterations = checkInteger("maxIterations", options.maxIterations ?? 500, 1),
    { links, parts } = layout;
  checkServed(layout, options);
  const runs = points.map((point) => ({
    state: {
      point,
      interfaces: links.map(({ initial }) => initial),
      outputs: [],
      changes: [],
    } as Iteration,
    sent: [] as Float64Array[],
    sizes: links.map((): number[] => []),
  }));
  for (let open = runs, sweep = 1; open.length > 0; sweep++) {
    await checkpoint(options, { stage: `sweep ${sweep}` });
    await Promise.all(parts.map(async (part, k) => {
      const calls = open.map(({ state: { point, interfaces } }) =>
        solveArguments(
          layout,
          part,
          Float64Array.from(part.inputs, (i) => point[i]),
          part.receives.map((link) => interfaces[link]),
        )
      );
      const executor = executorFor(part.solve, options.executor);
      (await runAll(part.solve, calls, { signal: options.signal, executor })).forEach(
        (answer, j) => {
          const { outputs, sent } = readAnswer(layout, part, answer);
          open[j].state.outputs[k] = outputs;
          part.sends.forEach((link, i) => open[j].sent[link] = sent[i]);
        },
      );
    }));
    for (const { state, sent, sizes } of open) {
      const steps = sent.map((values, link) => subtractVectors(values, state.interfaces[link]));
      sent.forEach((values, link) => sizes[link].push(maxNorm(values)));
      const change = Math.max(
        ...steps.map((step, link) =>
          maxNorm(step) &&
          maxNorm(step) / Math.max(sizes[link].at(-1)!, LEAST_SHARE * Math.max(...sizes[link]))
        ),
      );
      // News needs as many sweeps as there are subsystems to reach them all.
      const grown = sizes.some((list) =>
        list.at(-1)! > DIVERGENT_GROWTH * (Math.max(...list.slice(0, parts.length + 1)) || Infinity)
      );
      state.changes.push(change);
      state.status = change <= tolerance
        ? "converged"
        : grown
        ? "diverged"
        : sweep === maxIterations
        ? "max_iterations"
        : undefined;
      if (state.status) continue;
      state.interfaces = steps.map((step, link) =>
        addVectors(state.interfaces[link], step, links[link].relaxation)
      );
    }
    open = open.filter(({ state }) => !state.status);
  }
  return runs.map(({ state }) => state);
}

/**
 * Solves a coupled system for given inputs. Every sweep solves all subsystems at once, and then
 * sets each interface to θ·(what was sent) + (1 − θ)·(its old value), with θ its `relaxation`.
 */
export async function iterateSubsystems(
  system: DecomposedSystem,
  values: Readonly<Record<string, number>>,
  options: SubsystemIterationOptions = {},
): Promise<SubsystemIteration> {
  const layout = layoutOf(system), { inputNames, links, parts } = layout;
  for (const name of Object.keys(values ?? {})) placeOf(name, inputNames, "A value");
  const missing = inputNames.filter((name) => values?.[name] === undefined);
  if (missing.length > 0) {
    throw new InputError("missing_variable", `No value is given for ${missing.join(", ")}.`);
  }
  const point = checkedVector("values", inputNames.map((name) => values[name]));
  const [{ interfaces, outputs, changes, status }] = await iterateAll(layout, [point], options);
  return {
    interfaces: Object.fromEntries(links.map(({ name }, k) => [name, interfaces[k]])),
    outputs: Object.fromEntries(parts.map(({ name }, k) => [name, outputs[k]])),
    changes,
    status: status!,
  };
}
