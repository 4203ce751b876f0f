import { checkPositive, EvaluationError, InputError } from "../../core/mod.ts";
import { checkedVector } from "../../linalg/mod.ts";
import type { Distribution } from "../../random/mod.ts";

/** What one solve of a subsystem gives. */
export interface SubsystemAnswer {
  /** Its own quantities of interest, if it has any. */
  readonly outputs?: number | ArrayLike<number>;
  /** The new value of each interface that it sends, by name. */
  readonly sends?: Readonly<Record<string, number | ArrayLike<number>>>;
}

/** A part of a system that can be solved alone. */
export interface Subsystem {
  /** The names of the uncertain inputs that act in it. Several subsystems may share one. */
  readonly inputs: readonly string[];
  /** Solves it for those inputs, in that order, and the interfaces that it receives, by name. */
  readonly solve: (
    u: Float64Array,
    received: Readonly<Record<string, Float64Array>>,
  ) => SubsystemAnswer | PromiseLike<SubsystemAnswer>;
}

/** A vector that one subsystem sends to others, such as a trace or a flux. */
export interface SubsystemInterface {
  /** The name of the sender. */
  readonly from: string;
  /** The name of the receiver, or of each. */
  readonly to: string | readonly string[];
  /** Where the iteration starts. It also gives the length. */
  readonly initial: ArrayLike<number>;
  /** The share of the new value that each sweep takes. Default: 1. */
  readonly relaxation?: number;
}

/** Subsystems, the interfaces between them, and their independent uncertain inputs, by name. */
export interface DecomposedSystem {
  /** The distribution of each input. */
  readonly inputs: Readonly<Record<string, Distribution>>;
  /** The parts. */
  readonly subsystems: Readonly<Record<string, Subsystem>>;
  /** What they exchange. */
  readonly interfaces: Readonly<Record<string, SubsystemInterface>>;
}

/** An interface, checked. */
export interface Link {
  readonly name: string;
  readonly initial: Float64Array;
  readonly relaxation: number;
}

/** A subsystem, checked. Its inputs and interfaces are indices into those of the layout. */
export interface Part {
  readonly name: string;
  readonly solve: Subsystem["solve"];
  readonly inputs: readonly number[];
  readonly receives: readonly number[];
  readonly sends: readonly number[];
}

/** A checked system, with numbers in place of names. */
export interface Layout {
  readonly inputNames: readonly string[];
  readonly distributions: readonly Distribution[];
  readonly links: readonly Link[];
  readonly parts: readonly Part[];
}

/** A checked answer. `sent` follows the part's `sends`. */
export interface LocalSolution {
  readonly outputs: Float64Array;
  readonly sent: readonly Float64Array[];
}

function entriesOf<T>(name: string, record: Readonly<Record<string, T>>): [string, T][] {
  const isRecord = typeof record === "object" && record !== null && !Array.isArray(record);
  if (isRecord && Object.keys(record).length > 0) return Object.entries(record);
  throw new InputError(
    "invalid_argument",
    `${name} must be an object with an entry for each, by name.`,
  );
}

/** The place of a name in a list, or an error that says who asked for it. */
export function placeOf(name: string, names: readonly string[], asker: string): number {
  if (names.includes(name)) return names.indexOf(name);
  throw new InputError(
    "invalid_argument",
    `${asker} names "${name}", which is not one of ${names.join(", ")}.`,
  );
}

export function checkedDistribution(name: string, distribution: Distribution): Distribution {
  if (typeof distribution?.quantile === "function") return distribution;
  throw new InputError("invalid_argument", `The input ${name} is not a distribution.`);
}

export function layoutOf(system: DecomposedSystem): Layout {
  const inputs = entriesOf("inputs", system?.inputs), inputNames = inputs.map(([name]) => name);
  const subsystems = entriesOf("subsystems", system.subsystems),
    partNames = subsystems.map(([name]) => name);
  const interfaces = entriesOf("interfaces", system.interfaces);
  const ends = interfaces.map(([name, { from, to }]) =>
    [from, to].flat().map((end) => placeOf(end, partNames, `The interface ${name}`))
  );
  return {
    inputNames,
    distributions: inputs.map(([name, distribution]) => checkedDistribution(name, distribution)),
    links: interfaces.map(([name, { initial, relaxation = 1 }]) => ({
      name,
      initial: checkedVector(`${name}.initial`, initial),
      relaxation: checkPositive(`${name}.relaxation`, relaxation),
    })),
    parts: subsystems.map(([name, { inputs, solve }], k) => {
      if (
        typeof solve !== "function" || !Array.isArray(inputs) ||
        new Set(inputs).size < inputs.length
      ) {
        throw new InputError(
          "invalid_argument",
          `The subsystem ${name} needs solve, and a list of distinct inputs.`,
        );
      }
      return {
        name,
        solve,
        inputs: inputs.map((input) => placeOf(input, inputNames, `The subsystem ${name}`)),
        receives: [...ends.keys()].filter((link) => ends[link].includes(k, 1)),
        sends: [...ends.keys()].filter((link) => ends[link][0] === k),
      };
    }),
  };
}

/** The arguments of a part's `solve`. `received` follows its `receives`. */
export function solveArguments(
  { links }: Layout,
  part: Part,
  u: Float64Array,
  received: readonly Float64Array[],
): Parameters<Subsystem["solve"]> {
  return [
    u,
    Object.fromEntries(part.receives.map((link, k) => [links[link].name, received[k].slice()])),
  ];
}

/** Checks an answer. One of the wrong form is an `InputError`; NaN is an `EvaluationError`. */
export function readAnswer({ links }: Layout, part: Part, answer: SubsystemAnswer): LocalSolution {
  const vector = (given: number | ArrayLike<number>) =>
    Float64Array.from(typeof given === "number" ? [given] : given);
  if (typeof answer !== "object" || answer === null || "length" in answer) {
    throw new InputError("invalid_argument", `${part.name} must give { outputs, sends }.`);
  }
  const sent = part.sends.map((link) => {
    const { name, initial: { length } } = links[link], values = vector(answer.sends?.[name] ?? []);
    if (values.length === length) return values;
    throw new InputError(
      "shape_mismatch",
      `${part.name} must send ${length} numbers as ${name}, but sent ${values.length}.`,
    );
  });
  const outputs = vector(answer.outputs ?? []);
  if ([outputs, ...sent].every((values) => values.every(Number.isFinite))) return { outputs, sent };
  throw new EvaluationError("evaluation_failed", `${part.name} gave NaN or an infinity.`);
}
