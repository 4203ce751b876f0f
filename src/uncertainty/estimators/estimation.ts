// The rounds of one estimate: a pilot on every model, and then plans that are carried out in steps.
import { checkpoint, type ExecutorOptions, InputError, NumericalError } from "../../core/mod.ts";
import { OutputEstimate } from "./output_estimate.ts";
import { OutputModel } from "./output_model.ts";
import { type Goal, isBetterPlan, MOST_SAMPLES, type Plan, planFor, shortfallAt } from "./plan.ts";
import { report, type Standing } from "./report.ts";
import { FEWEST_SAMPLES, forEachOutput, type Request } from "./request.ts";
import { effortOf, Samples, type Scheme, type Tally } from "./samples.ts";
import { bestSubset } from "./selection.ts";
import type { Statistics } from "./types.ts";

const PLAIN: Scheme = { models: [0], reuse: false };
/** The pilot is doubled while it stays within this share of the whole effort. */
const PILOT_SHARE = 0.1;
/** A round multiplies the costly samples by at most this, since early plans are rough. */
const MOST_GROWTH = 3;
/** A plan that adds over half to the effort is carried out only so far, and then made again. */
const FIRST_PART = 0.7;
/** Aiming a little beyond the tolerance saves many tiny rounds. */
const MARGIN = 1.02;

interface Choice extends Plan {
  readonly scheme: Scheme;
}

export class Estimation {
  readonly #request: Request;
  readonly #options: ExecutorOptions;
  readonly #tally: Tally;
  readonly #samples: Samples;
  readonly #warnings: string[] = [];
  #scheme: Scheme;

  constructor(request: Request, options: ExecutorOptions, tally: Tally) {
    this.#request = request;
    this.#options = options;
    this.#tally = tally;
    this.#samples = new Samples(request, options, tally);
    this.#scheme = { models: [0, ...request.cheap], reuse: request.earlier !== undefined };
  }

  async run(): Promise<Statistics> {
    const pilot = await this.#runPilot();
    for (let spent = false;;) {
      const standing = this.#standing(), goal = this.#goal(standing);
      const met = goal.enough > 0 && standing.shortfall <= 1 &&
        shortfallAt(standing.models, standing.counts, goal) <= MARGIN;
      if (met || spent) {
        const warnings = [...this.#samples.warnings, ...this.#warnings];
        return report(this.#request, standing, this.#tally, { met, pilot, warnings });
      }
      const choice = this.#choose(standing, goal), effort = this.#effort;
      const fraction = effort / (effort + choice.effort);
      await checkpoint(this.#options, { stage: "sampling", fraction });
      const counts = this.#nextCounts(choice), dropped = !this.#isCurrent(choice.scheme);
      const widened = this.#widerPilot(choice);
      if (!widened) this.#scheme = choice.scheme;
      await this.#extend(widened ?? counts);
      spent = this.#effort === effort && !dropped;
    }
  }

  get #effort(): number {
    return effortOf(this.#request, this.#tally.calls);
  }

  #counts({ models }: Scheme): number[] {
    return models.map((model) => this.#samples.count(model));
  }

  #costs({ models, reuse }: Scheme): number[] {
    return models.map((model) => this.#request.models[model].cost * (reuse ? 2 : 1));
  }

  #isCurrent({ models, reuse }: Scheme): boolean {
    return reuse === this.#scheme.reuse && models.length === this.#scheme.models.length;
  }

  #rowCost(): number {
    return this.#costs(this.#scheme).reduce((sum, cost) => sum + cost);
  }

  /** The effort after a round, summed as the result will sum it, so that rounding cannot cheat. */
  #effortAt(scheme: Scheme, counts: readonly number[]): number {
    const calls = [...this.#tally.calls];
    scheme.models.forEach((model, j) => {
      calls[model] += (counts[j] - this.#samples.count(model)) * (scheme.reuse ? 2 : 1);
    });
    return effortOf(this.#request, calls);
  }

  async #extend(counts: readonly number[]): Promise<void> {
    const samples = this.#samples;
    await samples.extend(this.#scheme, counts);
    // Cheap models cannot know where the costly one would fail.
    if (samples.skipped > 0) this.#scheme = PLAIN;
    if (!samples.reusable) this.#scheme = { ...this.#scheme, reuse: false };
  }

  async #runPilot(): Promise<number> {
    const { minSamples, budget } = this.#request, { models, reuse } = this.#scheme;
    const needed = FEWEST_SAMPLES + 2 * (models.length * (reuse ? 2 : 1) - 1);
    const affordable = Math.floor(budget / 2 / this.#rowCost());
    let count = Math.min(Math.max(minSamples, needed), affordable);
    if (count < needed && !this.#isCurrent(PLAIN)) {
      this.#warnings.push("The budget is too small to try anything but plain sampling.");
      this.#scheme = PLAIN;
    }
    if (this.#isCurrent(PLAIN)) count = Math.min(minSamples, Math.floor(budget));
    await this.#extend(this.#scheme.models.map(() => count));
    while (this.#samples.count(0) < count && this.#effortAt(PLAIN, [count]) <= budget) {
      await this.#extend([count]);
    }
    if (this.#samples.count(0) >= FEWEST_SAMPLES) return count;
    const message = `Too few runs succeeded within the budget. ${this.#samples.warnings[0]}`;
    throw new NumericalError("unsolvable", message);
  }

  #modelsOf(scheme: Scheme): OutputModel[] {
    const { outputs } = this.#samples, earlier = scheme.reuse ? this.#request.earlier : undefined;
    if (earlier && earlier.outputs.length !== outputs) {
      const message =
        `The result to reuse has ${earlier.outputs.length} outputs, but the model has ${outputs}.`;
      throw new InputError("shape_mismatch", message);
    }
    return Array.from(
      { length: outputs },
      (_, k) => new OutputModel(this.#samples.levels(scheme, k), earlier?.outputs[k]),
    );
  }

  #standing(): Standing {
    const { rmse, statistic, deviations } = this.#request,
      { outputs, skipped } = this.#samples;
    const scheme = this.#scheme, models = this.#modelsOf(scheme);
    const lambdas = forEachOutput("deviations", deviations, outputs);
    const estimates = models.map((model, k) =>
      new OutputEstimate(model, lambdas[k], this.#request)
    );
    const errors = estimates.map((estimate) => estimate.errorVariance(statistic));
    if (!errors.every(Number.isFinite)) {
      throw new InputError("not_finite", "The outputs' fourth powers overflow. Scale them down.");
    }
    // A budget alone is shared so that every output gains alike on plain sampling.
    const allowed = rmse === undefined
      ? this.#modelsOf(PLAIN)
        .map((model, k) => model.forecast([1], estimates[k].gradient(statistic)).variance)
      : forEachOutput("rmse", rmse, outputs).map((tolerance) => tolerance ** 2);
    const weights = allowed.map((variance) => variance > 0 ? 1 / variance : 0);
    const shortfalls = errors.map((error, k) => error * weights[k]);
    const shortfall = shortfalls.reduce((a, b) => Math.max(a, b));
    const neediest = shortfalls.indexOf(shortfall), counts = this.#counts(scheme);
    return { scheme, counts, models, estimates, weights, shortfall, neediest, skipped };
  }

  #goal({ counts, models, estimates, weights }: Standing): Goal {
    const { rmse, statistic, budget, trusted } = this.#request;
    const gradients = estimates.map((estimate) => estimate.gradient(statistic));
    return {
      gradients,
      // A forecast leaves out small covariances between levels, so it is matched to the error bar.
      weights: weights.map((weight, k) => {
        const { variance } = models[k].forecast(counts, gradients[k]);
        return variance > 0
          ? MARGIN * weight * estimates[k].errorVariance(statistic) / variance
          : 0;
      }),
      enough: rmse === undefined ? 0 : 1,
      trusted,
      remaining: budget - this.#effort,
    };
  }

  /** The best of the schemes that leave out parts of the present one. */
  #choose({ scheme, models }: Standing, goal: Goal): Choice {
    const rate = (reuse: boolean) => (cheap: readonly number[]): Choice => {
      const scheme = { models: [0, ...cheap], reuse };
      const outputs = this.#isCurrent(scheme) ? models : this.#modelsOf(scheme);
      const ladder = { outputs, costs: this.#costs(scheme), counts: this.#counts(scheme) };
      return { scheme, ...planFor(ladder, goal) };
    };
    return (scheme.reuse ? [false, true] : [false])
      .map((reuse) => bestSubset(scheme.models.slice(1), rate(reuse), isBetterPlan))
      .reduce((best, other) => isBetterPlan(other, best) ? other : best);
  }

  /** What is dropped is not taken up again, so a long run looks longer before it chooses. */
  #widerPilot({ counts, effort }: Choice): number[] | undefined {
    const present = this.#counts(this.#scheme), doubled = 2 * present[0];
    const small = doubled * this.#rowCost() <= PILOT_SHARE * (this.#effort + effort);
    const isPilot = present.at(-1) === present[0] && !this.#isCurrent(PLAIN);
    return isPilot && small && doubled <= counts[0] ? present.map(() => doubled) : undefined;
  }

  /** A step towards the plan, in whole samples and within the budget. */
  #nextCounts({ scheme, counts: planned, effort }: Choice): number[] {
    const { budget } = this.#request, present = this.#counts(scheme);
    const part = effort > this.#effort / 2 ? FIRST_PART : 1;
    const share = Math.min(part, MOST_GROWTH * present[0] / planned[0]);
    const rounded = (round: (count: number) => number) =>
      planned.map((count, j) => Math.max(present[j], round(share * count)));
    const fits = (counts: number[]) => this.#effortAt(scheme, counts) <= budget;
    const above = rounded(Math.ceil);
    if (fits(above)) return above;
    const counts = rounded(Math.floor), costs = this.#costs(scheme);
    // What is left goes to the costliest level that it can pay for, and so on down.
    for (let j = 0; j < counts.length; j++) {
      const room = (counts[j + 1] ?? MOST_SAMPLES) - counts[j];
      const left = Math.floor((budget - this.#effortAt(scheme, counts)) / costs[j]);
      counts[j] += Math.max(0, Math.min(room, left, counts[j]));
    }
    for (let j = 0; j < counts.length; j++) {
      const last = counts.length - 1 - j, least = Math.max(present[last], counts[last - 1] ?? 0);
      if (!fits(counts) && counts[last] > least) counts[last]--;
    }
    return fits(counts) ? counts : present;
  }
}
