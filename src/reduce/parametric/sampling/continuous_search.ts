// The search for the worst point of a continuous greedy method. It works in the unit cube, on each
// parameter's scale, and on log G, since G falls by many decades as the basis grows.
import { checkInteger, checkpoint, type TaskOptions } from "../../../core/mod.ts";
import { distance, dot } from "../../../linalg/mod.ts";
import { minimizeNewtonCg } from "../../../optimize/mod.ts";
import { type RandomStream, randomStream } from "../../../random/mod.ts";
import type { ParameterSpace } from "../../../systems/mod.ts";
import type { GreedyCandidate } from "../../greedy.ts";
import { type Comparison, Mismatch } from "./adjoint/mismatch.ts";
import type { ClimbOptions } from "./types.ts";

/** A point, with ‖y − yr‖ = √(2G) there as its error. */
export type Peak = GreedyCandidate<Float64Array>;

const EXCLUSION_RADIUS = 0.5;
const SHRINKAGE = 0.95;
const MOST_CORNERS = 32;
// The height of a peak matters only to a percent.
const CLIMB_TOLERANCE = 1e-2;

/** log G as a function of the shares of each range. */
export class LogMismatch implements Disposable {
  readonly shares: Float64Array;
  readonly point: Float64Array;
  readonly #mismatch: Mismatch;
  /** dp/du, and d²p/du² over that. */
  readonly #slopes: Float64Array;
  readonly #bends: readonly number[];
  #gradient: Float64Array | undefined;

  constructor(comparison: Comparison, space: ParameterSpace, shares: Float64Array) {
    const { parameters } = space;
    this.shares = shares;
    this.point = space.fromUnit(shares);
    this.#mismatch = new Mismatch(comparison, this.point);
    this.#bends = parameters.map((x) => x.scale === "log" ? Math.log(x.upper / x.lower) : 0);
    this.#slopes = this.point.map((value, i) =>
      value * this.#bends[i] || parameters[i].upper - parameters[i].lower
    );
  }

  get value(): number {
    return Math.log(this.#mismatch.value);
  }

  get gradient(): Float64Array {
    return this.#gradient ??= this.#relative(this.#mismatch.gradient());
  }

  hessianProduct(v: Float64Array): Float64Array {
    const { gradient } = this, rise = dot(gradient, v);
    const product = this.#mismatch.hessianProduct(v.map((entry, i) => entry * this.#slopes[i]));
    return this.#relative(product).map((x, i) => x + gradient[i] * (this.#bends[i] * v[i] - rise));
  }

  #relative(slopes: Float64Array): Float64Array {
    return slopes.map((slope, i) => slope * this.#slopes[i] / this.#mismatch.value);
  }

  [Symbol.dispose](): void {
    this.#mismatch[Symbol.dispose]();
  }
}

export class ContinuousSearch {
  /** The number of points at which the full model was factored. */
  factorizations = 0;
  readonly #space: ParameterSpace;
  readonly #random: RandomStream;
  readonly #task: TaskOptions;
  readonly #draws: number;
  readonly #starts: number;
  readonly #iterations: number;

  constructor(space: ParameterSpace, options: ClimbOptions, defaultDraws: number) {
    this.#space = space;
    this.#random = randomStream(options.seed).split("starts");
    this.#task = { signal: options.signal };
    this.#draws = checkInteger("draws", options.draws ?? defaultDraws, 1);
    this.#starts = checkInteger("starts", options.starts ?? 5, 1);
    this.#iterations = checkInteger("maxIterations", options.maxIterations ?? 30, 1);
  }

  /** The first local maximum above `enough`, or else the highest of all the starts. */
  async find(
    comparison: Comparison,
    samples: readonly Float64Array[],
    enough: number,
  ): Promise<Peak> {
    const avoided = samples.map((point) => this.#space.toUnit(point));
    let worst: Peak | undefined;
    for (let k = 0; k < this.#starts && !(worst && worst.error > enough); k++) {
      // Errors can peak at a corner too narrowly for a climb from inside to notice.
      const candidates = k === 1 ? this.#corners() : this.#drawAwayFrom(avoided);
      const peak = await this.#climb(comparison, await this.#worstAmong(comparison, candidates));
      if (!worst || peak.error > worst.error) worst = peak;
    }
    return worst!;
  }

  #evaluate(comparison: Comparison, shares: Float64Array): LogMismatch {
    if (comparison.full) this.factorizations++;
    return new LogMismatch(comparison, this.#space, shares);
  }

  #corners(): Float64Array[] {
    const seed = this.#random.integer(2 ** 31), space = this.#space;
    return space.corners(MOST_CORNERS, { seed }).map((point) => space.toUnit(point));
  }

  /** Random points that keep away from earlier samples, as far as there is room. */
  #drawAwayFrom(avoided: readonly Float64Array[]): Float64Array[] {
    const drawn: Float64Array[] = [];
    for (let radius = EXCLUSION_RADIUS; drawn.length < this.#draws;) {
      const shares = this.#random.uniforms(this.#space.dimension);
      if (avoided.some((sample) => distance(sample, shares) < radius)) radius *= SHRINKAGE;
      else drawn.push(shares);
    }
    return drawn;
  }

  async #worstAmong(
    comparison: Comparison,
    candidates: readonly Float64Array[],
  ): Promise<LogMismatch> {
    let worst: LogMismatch | undefined;
    for (const shares of candidates) {
      await checkpoint(this.#task);
      let drawn: LogMismatch | undefined = this.#evaluate(comparison, shares);
      if (!worst || drawn.value > worst.value) [worst, drawn] = [drawn, worst];
      drawn?.[Symbol.dispose]();
    }
    return worst!;
  }

  async #climb(comparison: Comparison, start: LogMismatch): Promise<Peak> {
    // Products are asked for at the centre after a trial has been rejected, so both are kept.
    let centre = start, trial = start, highest = start, failure: unknown;
    const at = (shares: Float64Array) => {
      const known = [centre, trial].find((place) => distance(place.shares, shares) === 0);
      if (known) return known;
      if (trial !== centre) trial[Symbol.dispose]();
      trial = centre;
      try {
        trial = this.#evaluate(comparison, shares);
      } catch (error) {
        throw failure ??= error;
      }
      if (trial.value > highest.value) highest = trial;
      return trial;
    };
    const moveTo = (shares: Float64Array) => {
      const next = at(shares);
      if (next !== centre) centre[Symbol.dispose]();
      return centre = next;
    };
    const ones = start.shares.map(() => 1), base = start.value;
    if (Number.isFinite(base)) {
      await minimizeNewtonCg({
        x0: start.shares,
        bounds: { lower: start.shares.map(() => 0), upper: ones },
        objective: (x) => base - at(x).value,
        gradient: (x) => moveTo(x).gradient.map((slope) => -slope),
        hessianProduct: (x, v) => moveTo(x).hessianProduct(v).map((entry) => -entry),
      }, {
        ...this.#task,
        scale: ones,
        tolerance: CLIMB_TOLERANCE,
        maxIterations: this.#iterations,
      });
    }
    for (const place of new Set([centre, trial])) place[Symbol.dispose]();
    await checkpoint(this.#task);
    // The optimizer steps around a full model that fails, but the user must hear of it.
    if (failure) throw failure;
    return { point: highest.point, error: Math.SQRT2 * Math.exp(highest.value / 2) };
  }
}
