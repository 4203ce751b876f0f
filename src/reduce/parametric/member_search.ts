// Picks one member of the families, by measuring as few as possible at as few points as possible.
import { checkpoint, type TaskOptions } from "../../core/mod.ts";
import type { ParametricModel } from "../../systems/mod.ts";
import type { Miss, Probe } from "./probe.ts";
import type { Family } from "./subspaces.ts";

export interface Member {
  readonly model: ParametricModel;
  readonly family: Family;
}

// An accurate member may be unstable by chance, so this many neighbours get a try.
const NEIGHBOURS = 4;
// Above this order, the search takes steps of more than one.
const FINEST_UP_TO = 50;
const NEARBY = 1.08;

/** The error, or infinity for an unstable model where a stable one is needed. */
export function badness({ error, unstable }: Miss, stable: boolean): number {
  return unstable && stable ? Infinity : error;
}

/** Candidates face only the probes that have refuted one before. The winner then faces all. */
export class MemberSearch {
  readonly #probes: readonly Probe[];
  readonly #options: TaskOptions;
  #hard: Probe[] = [];

  /** The list of probes may grow. */
  constructor(probes: readonly Probe[], options: TaskOptions) {
    this.#probes = probes;
    this.#options = options;
  }

  /** The smallest member of at most `maxOrder` that is within `limit` everywhere. */
  async smallest(
    families: readonly Family[],
    limit: number,
    maxOrder: number,
    stable: boolean,
  ): Promise<Member | undefined> {
    const refuted = new Map(families.map((family) => [family, 0]));
    const passing = async (family: Family, from: number, to: number) => {
      for (let order = from; order <= Math.min(to, from + NEIGHBOURS); order++) {
        const model = family.at(order), score = await this.#score(model, this.#hard, limit, stable);
        if (score <= limit) return { family, model };
        if (score < Infinity) break;
      }
    };
    if (this.#hard.length === 0) this.#hard = this.#probes.slice(0, 2);
    for (let leader = families[0];;) {
      let best: Member | undefined;
      for (const family of new Set([leader, ...families])) {
        let low = refuted.get(family)!;
        let high = 1 + Math.min(family.largestOrder, best ? best.model.order - 1 : maxOrder);
        // A rival must first show that it can beat the best; a refuted winner was probably close.
        let next = best
          ? high - (family.method === "galerkin" ? 1 : NEIGHBOURS)
          : Math.ceil(NEARBY * low);
        while (high - low > 1 + (best?.family === family ? Math.floor(low / FINEST_UP_TO) : 0)) {
          const order = Math.min(high - 1, Math.max(low + 1, next || (low + high) >> 1));
          const member = await passing(family, order, high - 1);
          if (member) [best, high] = [member, member.model.order];
          else refuted.set(family, low = order);
          next = 0;
        }
      }
      // The newest probes come from attacks, and are the likeliest to refute.
      const all = this.#probes.toReversed();
      if (!best || await this.#score(best.model, all, limit, stable) <= limit) return best;
      leader = best.family;
      refuted.set(leader, best.model.order);
    }
  }

  /** The most accurate member of the given order, or of the nearest below that has a usable one. */
  async best(
    families: readonly Family[],
    most: number,
    stable: boolean,
  ): Promise<Member | undefined> {
    let best: Member | undefined, least = Infinity;
    for (let fewer = 0; !best && fewer < Math.min(most, 2 * NEIGHBOURS); fewer++) {
      for (const family of families) {
        const order = Math.min(most, family.largestOrder) - fewer;
        if (order < 1) continue;
        const model = family.at(order), probes = new Set([...this.#hard, ...this.#probes]);
        const score = await this.#score(model, [...probes], least, stable);
        if (score < least) [best, least] = [{ family, model }, score];
      }
    }
    return best;
  }

  /** The worst badness at the probes, or the first that is above `limit`. */
  async #score(
    model: ParametricModel,
    probes: readonly Probe[],
    limit: number,
    stable: boolean,
  ): Promise<number> {
    let worst = 0;
    await checkpoint(this.#options, { stage: `trying order ${model.order}` });
    for (const probe of probes) {
      await checkpoint(this.#options);
      worst = Math.max(worst, badness(probe.measure(model, limit), stable));
      if (worst <= limit && worst < Infinity) continue;
      this.#hard = [...new Set([probe, ...this.#hard])];
      break;
    }
    return worst;
  }
}
