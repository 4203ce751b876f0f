import type { Bounds } from "../../core/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import type { Density } from "./density.ts";

/** A proposal whose points need no checks. */
export interface Move {
  draw(from: Float64Array, random: RandomStream): Float64Array;
  /** log q(from | to) − log q(to | from). */
  asymmetry?(to: Float64Array, from: Float64Array): number;
}

/** A state of a chain. */
export interface Draw {
  readonly x: Float64Array;
  readonly logDensity: number;
}

/** What a chain has done since its counts were last reset. */
export class Counts {
  steps = 0;
  moves = 0;
  cheapSteps = 0;
  cheapMoves = 0;
  passedOn = 0;
  confirmed = 0;
}

/** Steps that skip the screen let the chain reach places that the cheap model rules out. */
const UNSCREENED_SHARE = 0.03;

export function isWithin(x: Float64Array, { lower, upper }: Bounds): boolean {
  return x.every((entry, i) => entry >= lower[i] && entry <= upper[i] && Number.isFinite(entry));
}

/** The change in a cheap log density, which is none between two points of zero probability. */
const rise = (from: number, to: number) => from === to ? 0 : to - from;

/** One Markov chain. Each kind of step is reversible with respect to the exact density. */
export class Chain {
  x: Float64Array = new Float64Array();
  logDensity = -Infinity;
  counts: Counts = new Counts();
  restarted = false;
  #cheapLogDensity: number | undefined;

  constructor(
    readonly random: RandomStream,
    readonly bounds: Bounds,
    readonly exact: Density,
    readonly cheap: Density | undefined,
    readonly cheapSteps: number,
  ) {}

  /** Whether x has some probability. If so, the chain is now there. */
  async startAt(x: Float64Array): Promise<boolean> {
    this.x = x;
    this.logDensity = isWithin(x, this.bounds) ? await this.exact.at(x) : -Infinity;
    return this.logDensity > -Infinity;
  }

  get state(): Draw {
    return { x: this.x, logDensity: this.logDensity };
  }

  restartAt({ x, logDensity }: Draw): void {
    this.#moveTo(x, logDensity, undefined);
    this.restarted = true;
  }

  /** Takes a step, and gives the share of its proposals that ended up accepted. */
  step(move: Move): Promise<number> {
    this.counts.steps++;
    return this.cheap && this.random.uniform() > UNSCREENED_SHARE
      ? this.#screenedStep(move, this.cheap)
      : this.#plainStep(move);
  }

  async #plainStep(move: Move): Promise<number> {
    const to = move.draw(this.x, this.random);
    if (!isWithin(to, this.bounds)) return 0;
    const value = await this.exact.at(to);
    if (!this.#accepts(value - this.logDensity + (move.asymmetry?.(to, this.x) ?? 0))) return 0;
    this.#moveTo(to, value, undefined);
    return 1;
  }

  async #screenedStep(move: Move, cheap: Density): Promise<number> {
    const first = this.#cheapLogDensity ??= await cheap.at(this.x), { counts } = this;
    let at = this.x, last = first, moves = 0;
    for (let k = 0; k < this.cheapSteps; k++) {
      const to = move.draw(at, this.random);
      if (!isWithin(to, this.bounds)) continue;
      const value = await cheap.at(to), gain = rise(last, value);
      // A move out of the cheap model's zeros has no reverse, so it is left to the plain steps.
      if (gain === Infinity || !this.#accepts(gain + (move.asymmetry?.(to, at) ?? 0))) continue;
      [at, last] = [to, value];
      moves++;
    }
    counts.cheapSteps += this.cheapSteps;
    counts.cheapMoves += moves;
    if (moves === 0) return 0;
    counts.passedOn++;
    const value = await this.exact.at(at);
    if (!this.#accepts(value - this.logDensity - rise(first, last))) return 0;
    counts.confirmed++;
    this.#moveTo(at, value, last);
    return moves / this.cheapSteps;
  }

  #accepts(logRatio: number): boolean {
    return Math.log(this.random.uniform()) < logRatio;
  }

  #moveTo(x: Float64Array, logDensity: number, cheapLogDensity: number | undefined): void {
    this.x = x;
    this.logDensity = logDensity;
    this.#cheapLogDensity = cheapLogDensity;
    this.counts.moves++;
  }
}
