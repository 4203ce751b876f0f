// Finds the smallest projection of the reference that matches it over the whole box.
import { checkpoint, type TaskOptions, unlessSingular } from "../../core/mod.ts";
import type { ParametricModel } from "../../systems/mod.ts";
import { localModel } from "./local_model.ts";
import { type Miss, Probe } from "./probe.ts";
import type { Setting } from "./setting.ts";
import { type Family, Subspaces } from "./subspaces.ts";

export interface Compressed {
  readonly model: ParametricModel;
  readonly family: Family;
  /** How it does at every point tried, worst first. */
  readonly misses: readonly Miss[];
}

/** The error to stay within, which is 0 if only the order is given, and the largest order. */
export interface Aim {
  readonly error: number;
  readonly maxOrder: number;
}

const MOST_ROUNDS = 6;
// As shares of each range: to the far bound, and then nearby.
const CLIMBING_STEPS = [1, 0.15];
const POINTS_LEARNT_PER_ROUND = 8;

export class Compression {
  readonly #setting: Setting;
  readonly #reference: ParametricModel;
  readonly #largest: number;
  readonly #options: TaskOptions;
  readonly #subspaces: Subspaces;
  /** Those that last refuted a candidate come first. */
  readonly #probes: Probe[] = [];
  #needsStability = true;

  /** `largest` is the largest response in the box. */
  constructor(setting: Setting, reference: ParametricModel, largest: number, options: TaskOptions) {
    this.#setting = setting;
    this.#reference = reference;
    this.#largest = largest;
    this.#options = options;
    this.#subspaces = new Subspaces(setting, reference);
  }

  /** Compresses for the training points, and again while other points refute the result. */
  async run(
    aim: Aim,
    training: readonly Float64Array[],
    freshPoints: () => Float64Array[],
  ): Promise<Compressed> {
    for (const point of training) {
      await this.#keep(this.probeAt(point, 1), "sampling the reference");
    }
    for (let round = 1;; round++) {
      const { family, model } = await this.#choose(aim);
      const misses = this.#probes.map((probe) => probe.measure(model));
      const known = Math.max(aim.error, ...misses.map(({ error }) => error));
      const found = await this.#attack(model, misses, round <= 2 ? freshPoints() : []);
      const refuting = found.filter((miss) => this.#badness(miss) > known);
      const all = [...misses, ...found].sort((a, b) => b.error - a.error || 0);
      const last = round === (known > aim.error ? 2 : MOST_ROUNDS);
      if (refuting.length === 0 || last) return { model, family, misses: all };
      refuting.sort((a, b) => this.#badness(b) - this.#badness(a) || 0);
      for (const { probe } of refuting.slice(0, POINTS_LEARNT_PER_ROUND)) {
        this.probeAt(probe.point, 1);
      }
    }
  }

  /** The reference at a point, unless it is singular there. With `importance`, bases learn from it. */
  probeAt(point: Float64Array, importance = 0): Probe | undefined {
    return unlessSingular(() => {
      const local = localModel(this.#reference, point, this.#setting.band);
      const probe = new Probe(this.#setting, this.#reference, point, local, this.#largest);
      if (importance > 0) this.#subspaces.add(probe, local, importance);
      return probe;
    });
  }

  async #keep(probe: Probe | undefined, stage: string): Promise<void> {
    await checkpoint(this.#options, { stage });
    if (probe) this.#probes.push(probe);
  }

  #badness({ error, unstable }: Miss): number {
    return unstable && this.#needsStability ? Infinity : error;
  }

  /** The worst badness over all probes, or the first that is above `limit`. */
  async #score(model: ParametricModel, limit: number): Promise<number> {
    let worst = 0;
    for (const [k, probe] of this.#probes.entries()) {
      await checkpoint(
        this.#options,
        k === 0 ? { stage: `trying order ${model.order}` } : undefined,
      );
      worst = Math.max(worst, this.#badness(probe.measure(model, limit)));
      if (worst <= limit && worst < Infinity) continue;
      this.#probes.unshift(...this.#probes.splice(k, 1));
      break;
    }
    return worst;
  }

  /** The smallest member within the aim, or else the best allowed. A stable one, if there is any. */
  async #choose(aim: Aim): Promise<{ family: Family; model: ParametricModel }> {
    const families = this.#subspaces.families();
    for (this.#needsStability = true;; this.#needsStability = false) {
      const reachable = aim.error > 0 && aim.maxOrder >= this.#reference.order;
      const choice = aim.error > 0 && await this.#smallest(families, aim) ||
        !(reachable && this.#needsStability) && await this.#best(families, aim.maxOrder);
      if (choice) return choice;
      if (!this.#needsStability) {
        const order = Math.min(aim.maxOrder, families[0].largestOrder);
        return { family: families[0], model: families[0].at(order) };
      }
    }
  }

  async #smallest(families: readonly Family[], { error, maxOrder }: Aim) {
    let best: { family: Family; model: ParametricModel } | undefined;
    for (const family of families) {
      const most = Math.min(family.largestOrder, best ? best.model.order - 1 : maxOrder);
      // An accurate member may be unstable by chance, so its neighbours get a try.
      const passing = async (order: number, last: number) => {
        for (let next = order; next <= Math.min(order + 3, last); next++) {
          const model = family.at(next), score = await this.#score(model, error);
          if (score <= error) return model;
          if (score < Infinity) return undefined;
        }
      };
      let low = 0, high = most + 1;
      if (best && this.#setting.dissipative && !await passing(most, most)) continue;
      while (high - low > 1 + Math.floor(low / 50)) {
        const middle = Math.floor((low + high) / 2), model = await passing(middle, high - 1);
        if (model) [best, high] = [{ family, model }, model.order];
        else low = middle;
      }
      if (high > most && low < most) {
        const model = await passing(most, most);
        if (model) best = { family, model };
      }
    }
    return best;
  }

  async #best(families: readonly Family[], maxOrder: number) {
    let best: { family: Family; model: ParametricModel } | undefined, least = Infinity;
    for (let fewer = 0; !best && fewer < Math.min(maxOrder, 8); fewer++) {
      for (const family of families) {
        const order = Math.min(maxOrder, family.largestOrder) - fewer;
        if (order < 1) continue;
        const model = family.at(order), score = await this.#score(model, least);
        if (score < least) [best, least] = [{ family, model }, score];
      }
    }
    return best;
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
