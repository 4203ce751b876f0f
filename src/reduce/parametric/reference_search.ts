// The greedy search over parameters and frequency that builds the reference: a projection that is
// far more accurate than the tolerance, and small enough to stand in for the full model.
import {
  checkpoint,
  hasCode,
  NumericalError,
  type TaskOptions,
  unlessSingular,
} from "../../core/mod.ts";
import {
  add,
  complex,
  conjugate,
  type Dense,
  type Factorization,
  multiply,
  randomBlocks,
  sliceColumns,
  subtract,
  svd,
  transpose,
} from "../../linalg/mod.ts";
import type { ParametricModel } from "../../systems/mod.ts";
import { lightestDamping, localMaxima, logarithmicGrid } from "../automatic/frequency_grid.ts";
import { centreOf, gain } from "../automatic/reference.ts";
import { greedy, type GreedyCandidate, type GreedyStop } from "../greedy.ts";
import { Calibration, decadeOf } from "./calibration.ts";
import { frequenciesOf, localModel } from "./local_model.ts";
import { ParametricProjection } from "./parametric_projection.ts";
import { scalesOf, type Setting } from "./setting.ts";

/** One parameter point and frequency, with what the estimator says of it. */
export interface Site {
  readonly point: Float64Array;
  readonly omega: number;
  /** The product of the residuals. */
  readonly product: number;
  /** What the error is relative to. */
  readonly scale: number;
  /** The estimated relative error. */
  readonly estimate: number;
}

interface TrainingPoint {
  readonly point: Float64Array;
  /** The sites of its last sweep, worst first. The projection may have grown since. */
  sites?: readonly Site[];
}

// Each point costs a dense eigenproblem, so only the most suspect are swept again at each step.
const SWEEPS_PER_STEP = { steady: 30, dynamic: 3 };
const MOST_VECTORS = { "steady": 1000, "first-order": 600, "second-order": 400 };
const CONFIRMING_SOLVES = 6;
// Port directions and frequencies with less than this share of the worst error wait their turn.
const WORTHWHILE = 0.05;
// A mode with damping ratio ζ shows at other frequencies with only about ζ times its peak.
const LEAST_VISIBILITY = 3e-3;

const ROUNDING = 1e-11;

const worstEstimate = ({ sites }: TrainingPoint) => sites?.[0]?.estimate ?? Infinity;

export class ReferenceSearch implements Disposable {
  /** How often the full model has been factored. */
  factorizations = 0;
  /** The largest response seen in the box. */
  largest = 0;
  readonly #setting: Setting;
  readonly #projection: ParametricProjection;
  readonly #calibration = new Calibration();
  readonly #training: TrainingPoint[] = [];
  #damping = 1;

  constructor(setting: Setting, points: readonly Float64Array[]) {
    this.#setting = setting;
    this.#projection = new ParametricProjection(setting.full);
    this.#training.push(...points.map((point) => ({ point })));
  }

  get model(): ParametricModel {
    return this.#projection.model;
  }

  /** Grows the projection until the estimate, and full solves where it is worst, meet `accuracy`. */
  async refine(accuracy: number, options: TaskOptions): Promise<GreedyStop> {
    const { full } = this.#setting, projection = this.#projection;
    if (projection.size === 0) await this.#seed(accuracy, options);
    const threshold = () => accuracy * Math.min(1, Math.max(5 * this.#damping, LEAST_VISIBILITY));
    const { stop } = await greedy<readonly Site[]>({
      size: () => projection.size,
      findWorst: () => this.#findWorst(threshold, options),
      enrich: ({ point: sites }) => this.enrich(sites, threshold()),
    }, {
      signal: options.signal,
      onProgress: options.onProgress,
      tolerance: 1,
      maxSize: Math.min(full.order, MOST_VECTORS[full.kind]),
      maxSteps: 5000,
      patience: 25,
      finalSearch: false,
    });
    return projection.size === full.order ? "tolerance" : stop;
  }

  /** Learns from places where full solves showed an error above `accuracy`. */
  correct(failures: readonly Pick<Site, "point" | "omega" | "scale">[], accuracy: number): void {
    for (const { point, omega, scale } of failures) {
      this.enrich([this.#siteAt(point, omega, scale)], accuracy);
      this.#training.push({ point });
    }
    // The estimator has changed, so no earlier sweep can be relied on.
    if (failures.length > 0) { for (const entry of this.#training) entry.sites = undefined; }
  }

  /** Solves the full model at each site, and adds the states and dual states that are missed. */
  enrich(sites: readonly Site[], threshold: number): void {
    this.#extend(sites.flatMap((site) => this.#solveAt(site, threshold).blocks), sites[0].point);
  }

  /** The local maxima of the estimate over frequency at one point, worst first. */
  sweep(point: Float64Array): Site[] {
    const { band } = this.#setting;
    return unlessSingular(() => {
      const local = localModel(this.model, point, band), frequencies = frequenciesOf(local, band);
      const scales = scalesOf(local.responses(frequencies), this.#setting, this.largest);
      if (!local.isUnstable()) {
        this.#damping = Math.min(this.#damping, lightestDamping(local.poles, band));
      }
      const products = this.#projection.residualProducts(point, local, frequencies);
      const estimates = products.map((product, k) => {
        const estimate = product && product * this.#calibration.ratioAt(frequencies[k]) / scales[k];
        return Number.isNaN(estimate) ? Infinity : estimate;
      });
      return localMaxima(estimates).map((k) => (
        {
          point,
          omega: frequencies[k],
          product: products[k],
          scale: scales[k],
          estimate: estimates[k],
        }
      ));
    }) ?? [{ point, omega: band[1] && centreOf(band), product: NaN, scale: 0, estimate: Infinity }];
  }

  #siteAt(point: Float64Array, omega: number, scale: number): Site {
    const products = this.#projection.size === 0 ? undefined : unlessSingular(() => {
      const local = localModel(this.model, point, this.#setting.band);
      return this.#projection.residualProducts(point, local, [omega]);
    });
    return { point, omega, product: products?.[0] ?? NaN, scale, estimate: Infinity };
  }

  /** Spreads the first solves over the band, so that every part of it has a calibration. */
  async #seed(accuracy: number, options: TaskOptions): Promise<void> {
    const { band, full: { space } } = this.#setting;
    const frequencies = band[1] === 0 ? [0] : logarithmicGrid(band, 0.4);
    for (const omega of frequencies) {
      await checkpoint(options, { stage: "first solves" });
      this.enrich([this.#siteAt(space.centre, omega, this.largest)], accuracy);
    }
    // A model without any response still needs a state.
    if (this.#projection.size > 0) return;
    this.#projection.extend([randomBlocks(this.#setting.full.order, 0)(1)]);
  }

  /** The error of the result is in units of the threshold, which falls as resonances are found. */
  async #findWorst(
    threshold: () => number,
    options: TaskOptions,
  ): Promise<GreedyCandidate<readonly Site[]>> {
    const batch = SWEEPS_PER_STEP[this.#setting.full.kind === "steady" ? "steady" : "dynamic"];
    const queue = this.#training.sort((a, b) => worstEstimate(b) - worstEstimate(a) || 0);
    const swept: Site[][] = [];
    let worst: readonly Site[] = [];
    for (const entry of queue) {
      const found = (worst[0]?.estimate ?? 0) > threshold();
      if (swept.length >= batch && (found || worstEstimate(entry) <= threshold())) break;
      await checkpoint(options);
      const sites = entry.sites = this.sweep(entry.point);
      swept.push(sites);
      if (!(worst[0]?.estimate >= sites[0].estimate)) worst = sites;
    }
    if (worst[0].estimate <= threshold()) return this.#confirm(swept.flat(), threshold());
    const least = Math.max(threshold(), WORTHWHILE * worst[0].estimate);
    const most = 1 + Math.floor(this.#projection.size / 25);
    const sites = worst.filter(({ estimate }) => estimate >= least).slice(0, most);
    return { point: sites, error: worst[0].estimate / threshold() };
  }

  /** Checks the estimator by full solves at the worst site of each decade, and then the next worst. */
  #confirm(sites: Site[], threshold: number): GreedyCandidate<readonly Site[]> {
    sites.sort((a, b) => b.estimate - a.estimate);
    const leaders = [...Map.groupBy(sites, ({ omega }) => decadeOf(omega)).values()].map((x) =>
      x[0]
    );
    for (const site of [...new Set([...leaders, ...sites])].slice(0, CONFIRMING_SOLVES)) {
      const { error } = this.#solveAt(site, Infinity);
      if (error <= threshold) continue;
      // The estimates that passed were too low by about this much.
      for (const entry of this.#training) {
        if (worstEstimate(entry) * error > site.estimate * threshold) entry.sites = undefined;
      }
      return { point: [site], error: error / threshold };
    }
    return { point: [], error: sites[0].estimate / threshold };
  }

  /** The true error at a site, and the vectors for the port directions in which it matters. */
  #solveAt(site: Site, threshold: number): { error: number; blocks: Dense[] } {
    const { full } = this.#setting, { point, omega } = site, s = complex(0, omega);
    using factors = factorAt(full, point, omega);
    this.factorizations++;
    const B = full.matrices.B.denseAt(point), C = full.outputMatrix(point, { s });
    const X = factors.solve(B), H = add(multiply(C, X), full.feedthrough.denseAt(point));
    this.largest = Math.max(this.largest, gain(H));
    const reached = this.#projection.size > 0 &&
      unlessSingular(() => this.model.response(point, s));
    const missed = reached && gain(reached) < Infinity ? subtract(H, reached) : H;
    const { U, values, V } = svd(missed),
      error = values[0] && values[0] / Math.max(site.scale, gain(H));
    this.#calibration.observe(omega, values[0] / site.product, error < ROUNDING);
    if (reached && error < WORTHWHILE * threshold) return { error, blocks: [] };
    const count = values.filter((value) => value >= WORTHWHILE * values[0]).length;
    const sensors = multiply(transpose(C), conjugate(sliceColumns(U, 0, count)));
    const Z = factors.solve(sensors, { operation: "transpose" });
    return { error, blocks: [multiply(X, sliceColumns(V, 0, count)), Z] };
  }

  #extend(blocks: readonly Dense[], point: Float64Array): void {
    const { band, constrained } = this.#setting;
    this.#projection.extend(blocks);
    if (constrained && this.#projection.size > 0) {
      this.#projection.stabilize(point, band[1] && centreOf(band));
    }
  }

  [Symbol.dispose](): void {
    this.#projection[Symbol.dispose]();
  }
}

function factorAt(full: ParametricModel, point: Float64Array, omega: number): Factorization {
  try {
    return full.factor(point, { s: complex(0, omega) });
  } catch (error) {
    if (!hasCode(error, "singular")) throw error;
    const where = JSON.stringify(full.space.named(point));
    throw new NumericalError("singular", `At ${where}: ${error.message}`, { cause: error });
  }
}
