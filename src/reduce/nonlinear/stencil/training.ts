// Draws stencils from the runs, and fits a regressor to those of each group.
import { checkChoice, checkInteger, checkpoint } from "../../../core/mod.ts";
import { type DenseMatrix, distance, indexRange, vectorNorm } from "../../../linalg/mod.ts";
import { type RandomStream, randomStream } from "../../../random/mod.ts";
import { type Features, neighborhood } from "./features.ts";
import { fitLocalLaw, type LocalLaw } from "./local_law.ts";
import type { Problem } from "./problem.ts";
import type { Frame } from "./runs.ts";
import type { StencilOptions } from "./types.ts";

/** What the correction should be, and where it is read. */
export interface Lessons {
  /** A column for each snapshot. */
  readonly corrections: DenseMatrix;
  readonly snapshots: readonly { readonly state: Float64Array; readonly frame: Frame }[];
}

export interface Training {
  /** The law of each group that has an evaluated node. */
  readonly laws: ReadonlyMap<number, LocalLaw>;
  readonly fitError: number;
  readonly testError: number;
}

/** The most stencils of a group on which each error is measured. */
const MOST_CHECKED = 1000;

export async function train(
  { stencil, groups }: Problem,
  { corrections, snapshots }: Lessons,
  evaluated: Int32Array,
  features: Features,
  options: StencilOptions,
): Promise<Training> {
  const most = checkInteger("samples", options.samples ?? 2000, 1);
  const from = checkChoice("sampleNodes", options.sampleNodes ?? "all", ["all", "evaluated"]);
  const candidates = Array.from(from === "all" ? indexRange(0, stencil.length) : evaluated);
  const random = randomStream(options.seed), laws = new Map<number, LocalLaw>();
  const fitted = new Misfit(), tested = new Misfit();
  for (const group of new Set(Array.from(evaluated, (node) => groups[node]))) {
    await checkpoint(options, { stage: "regression" });
    const nodes = candidates.filter((node) => groups[node] === group);
    const drawn = draw(nodes.length * snapshots.length, most + MOST_CHECKED, random.split(group));
    const samples = drawn.map((index) => {
      const node = nodes[index % nodes.length], k = Math.floor(index / nodes.length);
      const { state, frame } = snapshots[k];
      const around = neighborhood(node, stencil[node], frame, (point) => state[point]);
      return { around, value: corrections.get(node, k) };
    });
    const taught = samples.slice(0, most);
    const law = await fitLocalLaw(
      taught.map(({ around }) => around),
      Float64Array.from(taught, ({ value }) => value),
      features,
      options.regressor,
    );
    laws.set(group, law);
    for (const { around, value } of taught.slice(0, MOST_CHECKED)) {
      fitted.add(law.value(around), value);
    }
    for (const { around, value } of samples.slice(most)) tested.add(law.value(around), value);
  }
  return { laws, fitError: laws.size === 0 ? 0 : fitted.relative(), testError: tested.relative() };
}

/** Up to `count` different whole numbers below `end`, in random order. */
function draw(end: number, count: number, random: RandomStream): number[] {
  if (end <= 2 * count) return Array.from(random.permutation(end).subarray(0, count));
  const drawn = new Set<number>();
  while (drawn.size < count) drawn.add(random.integer(end));
  return [...drawn];
}

class Misfit {
  readonly #predicted: number[] = [];
  readonly #actual: number[] = [];

  add(predicted: number, actual: number): void {
    this.#predicted.push(predicted);
    this.#actual.push(actual);
  }

  relative(): number {
    if (this.#actual.length === 0) return NaN;
    const actual = Float64Array.from(this.#actual);
    return distance(this.#predicted, actual) / (vectorNorm(actual) || 1);
  }
}
