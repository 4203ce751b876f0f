// Finds the smallest projection of the reference that matches it over the whole box.
import { checkpoint, type TaskOptions, unlessSingular } from "../../core/mod.ts";
import { complex, subtract } from "../../linalg/mod.ts";
import type { ParametricModel } from "../../systems/mod.ts";
import { gain } from "../automatic/reference.ts";
import { localModel } from "./local_model.ts";
import { badness, type Member, MemberSearch } from "./member_search.ts";
import { type Miss, Probe } from "./probe.ts";
import type { Setting } from "./setting.ts";
import { Subspaces } from "./subspaces.ts";

export interface Compressed extends Member {
  /** How it does at every point tried, worst first. */
  readonly misses: readonly Miss[];
}

/** The error to stay within, which is 0 if only the order is given, and the largest order. */
export interface Aim {
  readonly error: number;
  readonly maxOrder: number;
}

// A point that is worse by less than this factor is not worth another round.
const SLACK = 1.15;
/** Sources of new parameter points. */
export interface Designs {
  fresh(): Float64Array[];
  /** Many more, where the others leave most corners unseen. They are tried at one frequency. */
  wide(): Float64Array[];
}

// A refutation shows that more lies between the points, so later attempts aim lower.
const CAUTION = 0.8;
const MOST_ROUNDS = 6;
// As shares of each range: to the far bound, and then nearby.
const CLIMBING_STEPS = [1, 0.15];
const POINTS_LEARNT_PER_ROUND = 32;
const SUSPECTS_PER_ROUND = 24;

export class Compression {
  readonly #setting: Setting;
  readonly #reference: ParametricModel;
  readonly #largest: number;
  readonly #options: TaskOptions;
  readonly #subspaces: Subspaces;
  readonly #probes: Probe[] = [];
  readonly #search: MemberSearch;
  /** Whether a stable model is to be had. */
  #stable = true;

  /** `largest` is the largest response in the box. */
  constructor(setting: Setting, reference: ParametricModel, largest: number, options: TaskOptions) {
    this.#setting = setting;
    this.#reference = reference;
    this.#largest = largest;
    this.#options = options;
    this.#subspaces = new Subspaces(setting, reference);
    this.#search = new MemberSearch(this.#probes, options);
  }

  /** Compresses for the training points, and again while other points refute the result. */
  async run(aim: Aim, designs: Designs): Promise<Compressed> {
    for (const point of designs.fresh()) {
      await this.#keep(this.probeAt(point, true), "sampling the reference");
    }
    for (let round = 1;; round++) {
      const { family, model } = await this.#choose({
        ...aim,
        error: aim.error * (round > 1 ? CAUTION : 1),
      });
      const misses = this.#probes.map((probe) => probe.measure(model));
      const known = Math.max(aim.error, ...misses.map(({ error }) => error));
      const suspects = await this.#screen(model, misses, designs.wide());
      const fresh = round === 1 || suspects.length === 0 ? designs.fresh() : [];
      const found = await this.#attack(model, misses, [...suspects, ...fresh]);
      const refuting = found.filter((miss) => this.#badness(miss) > SLACK * known);
      const all = [...misses, ...found].sort((a, b) => b.error - a.error || 0);
      const last = round === (known > aim.error ? 2 : MOST_ROUNDS);
      if (refuting.length === 0 || last) return { model, family, misses: all };
      refuting.sort((a, b) => this.#badness(b) - this.#badness(a) || 0);
      for (const { probe } of refuting.slice(0, POINTS_LEARNT_PER_ROUND)) {
        this.probeAt(probe.point, true);
      }
    }
  }

  /** The reference at a point, unless it is singular there. Bases may `learn` from it. */
  probeAt(point: Float64Array, learn = false): Probe | undefined {
    return unlessSingular(() => {
      const local = localModel(this.#reference, point, this.#setting.band);
      const probe = new Probe(this.#setting, this.#reference, point, local, this.#largest);
      if (learn) this.#subspaces.add(probe, local);
      return probe;
    });
  }

  async #keep(probe: Probe | undefined, stage: string): Promise<void> {
    await checkpoint(this.#options, { stage });
    if (probe) this.#probes.push(probe);
  }

  #badness(miss: Miss): number {
    return badness(miss, this.#stable);
  }

  /** The smallest member within the aim, or else the best allowed. A stable one, if there is any. */
  async #choose({ error, maxOrder }: Aim): Promise<Member> {
    const families = this.#subspaces.families(), search = this.#search;
    const limited = maxOrder < this.#reference.order || error === 0;
    for (const stable of [true, false]) {
      this.#stable = stable;
      const member = error > 0 && await search.smallest(families, error, maxOrder, stable) ||
        (limited || !stable) && await search.best(families, maxOrder, stable);
      if (member) return member;
    }
    const family = families.findLast(({ largestOrder }) => largestOrder > 0)!;
    return { family, model: family.at(Math.min(maxOrder, family.largestOrder)) };
  }

  /** The points that are worst at the frequency of the worst error so far. */
  async #screen(
    model: ParametricModel,
    known: readonly Miss[],
    points: readonly Float64Array[],
  ): Promise<Float64Array[]> {
    const { omega, probe } = known.reduce((a, b) => b.error > a.error ? b : a);
    const [s, atPeak] = [omega, probe.peakFrequency].map((frequency) => complex(0, frequency));
    const scored = [];
    for (const point of points) {
      await checkpoint(this.#options);
      const error = unlessSingular(() => {
        const exact = this.#reference.response(point, s),
          miss = subtract(model.response(point, s), exact);
        const peak = this.#setting.measure === "peak" ? gain(model.response(point, atPeak)) : 0;
        return gain(miss) / Math.max(gain(exact), peak);
      });
      scored.push({ point, error: error || 0 });
    }
    return scored.sort((a, b) => b.error - a.error || 0).slice(0, SUSPECTS_PER_ROUND).map((
      { point },
    ) => point);
  }

  /** Measures a model at fresh points, and then climbs from the worst, one parameter at a time. */
  async #attack(
    model: ParametricModel,
    known: readonly Miss[],
    fresh: readonly Float64Array[],
  ): Promise<Miss[]> {
    const { space } = model, found: Miss[] = [];
    const tried = new Set(this.#probes.map(({ point }) => String(point)));
    let worst = known.reduce((a, b) => this.#badness(b) > this.#badness(a) ? b : a);
    const visit = async (point: Float64Array) => {
      if (tried.has(String(point))) return;
      tried.add(String(point));
      const probe = this.probeAt(point), miss = probe?.measure(model);
      await this.#keep(probe, `searching for the worst point of order ${model.order}`);
      if (miss) found.push(miss);
      if (miss && this.#badness(miss) > this.#badness(worst)) worst = miss;
    };
    for (const point of fresh) await visit(point);
    for (const step of CLIMBING_STEPS) {
      for (let i = 0; i < space.dimension; i++) {
        const { point } = worst.probe, shares = space.toUnit(point);
        for (const share of [shares[i] - step, shares[i] + step]) {
          const moved = space.fromUnit(shares.with(i, Math.min(1, Math.max(0, share))));
          await visit(point.with(i, moved[i]));
        }
      }
    }
    return found;
  }
}
