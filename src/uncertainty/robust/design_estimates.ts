import { hasCode } from "../../core/mod.ts";
import { type Box, BudgetSpent, Evaluator, fatal } from "../../optimize/mod.ts";
import { type RandomStream, randomStream } from "../../random/mod.ts";
import { Estimation } from "../estimators/estimation.ts";
import { checkedRequest, nearest, type Request } from "../estimators/request.ts";
import { effortOf, emptyTally, type Tally } from "../estimators/samples.ts";
import type { Statistics } from "../estimators/types.ts";
import type { RobustOptions, RobustProblem } from "./types.ts";

/** What a design gave and cost. A journal keeps it whole. */
interface Visit {
  readonly statistics?: Statistics;
  readonly error?: string;
  readonly calls: readonly number[];
  readonly failures: readonly number[];
}

/** The estimates of one optimization, each from samples of its own, and what they have cost. */
export class DesignEstimates {
  /** The search's estimates, in order. */
  readonly results: Statistics[] = [];
  /** Why each design failed that did. */
  readonly errors: string[] = [];
  readonly tally: Tally;
  /** The calls that a journal answered. */
  replayed = 0;

  readonly #problem: RobustProblem;
  readonly #options: RobustOptions;
  readonly #random: RandomStream;
  /** The typical size of each variable, as the optimizer takes it. */
  readonly #units: Float64Array;
  readonly #request: Request;
  readonly #search: Evaluator<Visit>;
  readonly #check: Evaluator<Visit>;

  constructor(problem: RobustProblem, options: RobustOptions, x0: Float64Array, box: Box) {
    this.#problem = problem;
    this.#options = options;
    this.#units = x0.map((start, i) =>
      Math.min(options.scale?.[i] ?? Math.max(1, Math.abs(start)), box.upper[i] - box.lower[i]) || 1
    );
    this.#random = randomStream(options.seed).split("designs");
    const { models, minSamples, rmse, deviations, draw } = this.#request = this.#requestAt(x0, []);
    this.tally = emptyTally(this.#request);
    const { journal, signal, estimator, onFailure, confidence } = options;
    const identity = {
      start: x0.join(),
      "seed or inputs": draw(0).join(),
      costs: models.map(({ cost }) => cost).join(),
      options: [estimator, onFailure, confidence, minSamples, rmse, deviations].join(";"),
    };
    const evaluator = (name: string, earlier: readonly Statistics[]) =>
      new Evaluator((x: Float64Array) => this.#visit(x, earlier), {
        name,
        box,
        journal,
        signal,
        identity,
        read: (visit) => visit as Visit,
      });
    this.#search = evaluator("statistics", this.results);
    this.#check = evaluator("final statistics", []);
  }

  get designs(): number {
    return this.#search.count;
  }

  get effort(): number {
    return effortOf(this.#request, this.tally.calls);
  }

  /** The statistics at a new design, which may reuse those at the others. Nothing if it fails. */
  async at(x: Float64Array): Promise<Statistics | undefined> {
    const statistics = await this.#evaluate(this.#search, x);
    if (statistics) this.results.push(statistics);
    return statistics;
  }

  /** Statistics that owe nothing to the search. */
  afresh(x: Float64Array): Promise<Statistics | undefined> {
    return this.#evaluate(this.#check, x);
  }

  async #evaluate(evaluator: Evaluator<Visit>, x: Float64Array): Promise<Statistics | undefined> {
    const before = evaluator.replayed, visit = (await evaluator.evaluate(x))!;
    if (evaluator.replayed > before) {
      this.#admit(visit.calls);
      this.#add(visit);
      this.replayed += visit.calls.reduce((sum, count) => sum + count);
    }
    if (visit.error !== undefined) this.errors.push(visit.error);
    return visit.statistics;
  }

  #requestAt(x: Float64Array, earlier: readonly Statistics[], index = 0): Request {
    const reuse = nearest(earlier, x, this.#units);
    const { deviations } = this.#problem, seed = this.#random.split(index);
    return checkedRequest(
      { ...this.#problem, x },
      { ...this.#options, statistic: "robust", budget: undefined, deviations, seed, reuse },
    );
  }

  async #visit(x: Float64Array, earlier: readonly Statistics[]): Promise<Visit> {
    const { executor, signal } = this.#options, own = emptyTally(this.#request);
    const admit = (model: number, more: number) =>
      this.#admit(own.calls.with(model, own.calls[model] + more));
    try {
      const request = this.#requestAt(x, earlier, this.#search.count + this.#check.count);
      const estimation = new Estimation(request, { executor, signal }, { ...own, admit });
      return { ...own, statistics: await estimation.run() };
    } catch (error) {
      if (hasCode(error, "evaluation_failed")) return { ...own, error: error.message };
      throw fatal(error);
    } finally {
      this.#add(own);
    }
  }

  #admit(more: readonly number[]): void {
    const { budget = Infinity, maxEvaluations = Infinity } = this.#options;
    const calls = this.tally.calls.map((count, model) => count + more[model]);
    if (calls[0] > maxEvaluations) throw new BudgetSpent("high", maxEvaluations);
    if (effortOf(this.#request, calls) > budget) throw new BudgetSpent("all models", budget);
  }

  #add({ calls, failures }: Visit): void {
    calls.forEach((count, model) => this.tally.calls[model] += count);
    failures.forEach((count, model) => this.tally.failures[model] += count);
  }
}
