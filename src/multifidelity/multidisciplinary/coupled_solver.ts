import { checkChoice } from "../../core/mod.ts";
import { addVectors, subtractVectors, vectorNorm } from "../../linalg/mod.ts";
import { pointsAround, projectOnto } from "../../optimize/mod.ts";
import { pick, together } from "./analysis.ts";
import { Anderson } from "./anderson.ts";
import type { System, SystemDesign } from "./system.ts";

/** One run of every discipline. */
interface Sweep {
  /** Where they ran. */
  readonly point: Float64Array;
  /** What they answered, moved into the bounds. */
  readonly image: Float64Array;
}

const MOST_SWEEPS = 200, MEMORY = 30;
/** The gap that a solve aims at, over the one that it accepts where noise keeps it from that. */
const AIM = 1e-4;
/** After a failed sweep, the shares of its step that are tried. */
const RETRIES = [0.99, 0.9, 0.5, 0.4, 0.2, 0.1, 0.03, 0.01];

/** Solves y = r(x, y) for y, by sweeps over the disciplines with Anderson's acceleration. */
export class CoupledSolver {
  /** The targets that a sweep must guess, since a discipline needs them before they are computed. */
  readonly #feedback: readonly number[];
  #sized = false;

  constructor(private readonly system: System) {
    const { analyses, options } = system;
    const sweep = checkChoice("sweep", options.sweep ?? "gauss-seidel", ["gauss-seidel", "jacobi"]);
    this.#feedback = analyses.flatMap(({ writes }, d) => {
      const readers = sweep === "jacobi" ? analyses : analyses.slice(0, d + 1);
      return writes.filter((i) => readers.some(({ reads }) => reads.includes(i)));
    });
  }

  /** A first design near the user's guess, which need not be coupled. */
  async start(): Promise<SystemDesign | undefined> {
    const { system } = this, { guess, box, scale, options, run } = system;
    for (const candidate of [guess, ...pointsAround(guess, box, scale, options)]) {
      const first = await this.#sweep(candidate);
      const design = first && await system.at((await this.#learnSizes(first)).point);
      if (!design) continue;
      if (candidate !== guess) run.warn("The start failed, so a point near it took its place.");
      return design;
    }
    return undefined;
  }

  /** The coupled design with the x of a point, whose y is the guess. Nothing if the solve fails. */
  async solve(guess: Float64Array): Promise<SystemDesign | undefined> {
    const { system } = this, feedback = this.#feedback, tolerance = system.run.constraintTolerance;
    let last = await this.#firstSweep(guess);
    if (!last) return undefined;
    if (!this.#sized) last = await this.#learnSizes(last);
    const memory = Math.min(feedback.length, MEMORY), units = pick(system.scale, feedback);
    const residual = ({ point, image }: Sweep) =>
      pick(subtractVectors(image, point), feedback).map((gap, k) => gap / units[k]);
    const norm = (sweep: Sweep) => vectorNorm(residual(sweep));
    let best = last, mixer = new Anderson(memory), idle = 0, damping = 1;
    for (let count = 0; count < MOST_SWEEPS; count++) {
      const gap = this.#gap(best);
      if (gap <= AIM * tolerance || gap <= tolerance && idle >= 3) break;
      if (idle > memory + 4) {
        // Far from the solution the mixing can wander, and only short steps are safe.
        if ((damping /= 4) < 1e-2) break;
        [last, mixer, idle] = [best, new Anderson(memory), 0];
      }
      const relaxed = addVectors(last.point, subtractVectors(last.image, last.point), damping);
      last = await this.#towards(last, mixer.next(relaxed, residual(last)));
      if (!last) break;
      idle = norm(last) < 0.9 * norm(best) ? 0 : idle + 1;
      if (norm(last) < norm(best) || this.#gap(last) <= AIM * tolerance) best = last;
    }
    return this.#gap(best) <= tolerance ? await system.at(best.point) : undefined;
  }

  /** Sets the scales of y. Zeros in place of a guess say nothing of them, so that sweeps again. */
  async #learnSizes(first: Sweep): Promise<Sweep> {
    const { system } = this, { problem, options, targets, designSize, box, scale, random } = system;
    const latest = !problem.y0 && await this.#sweep(first.image) || first, { image } = latest;
    this.#sized = true;
    if (options.couplingScale) return latest;
    // Nor does an answer of zero, as at a symmetric design. A design beside it tells more.
    if (targets.some((i) => image[i] === 0)) {
      const beside = await this.#sweep(image.map((entry, i) => {
        const sign = box.upper[i] - entry >= entry - box.lower[i] ? 1 : -1;
        return i < designSize ? entry + sign * scale[i] * (0.1 + 0.1 * random.uniform()) : entry;
      }));
      if (beside) system.learnSizes((await this.#sweep(beside.image) ?? beside).image);
    }
    system.learnSizes(image);
    return latest;
  }

  #gap({ point, image }: Sweep): number {
    const gaps = this.#feedback.map((i) => this.system.relativeGap(i, image[i], point[i]));
    return gaps.reduce((a, b) => Math.max(a, b), 0);
  }

  /** At the guess, or else at other y. */
  async #firstSweep(guess: Float64Array): Promise<Sweep | undefined> {
    const { box, scale, options, designSize } = this.system;
    for (const near of [guess, ...pointsAround(guess, box, scale, options)].slice(0, 9)) {
      const sweep = await this.#sweep(near.map((entry, i) => i < designSize ? guess[i] : entry));
      if (sweep) return sweep;
    }
    return undefined;
  }

  async #towards({ point }: Sweep, next: Float64Array): Promise<Sweep | undefined> {
    const step = subtractVectors(next, point);
    for (const share of [1, ...RETRIES]) {
      const sweep = await this.#sweep(addVectors(point, step, share));
      if (sweep) return sweep;
    }
    return undefined;
  }

  /** Each discipline starts as soon as those have answered whose answers it takes. */
  async #sweep(guess: Float64Array): Promise<Sweep | undefined> {
    const { analyses, box } = this.system, point = projectOnto(box, guess), image = point.slice();
    const tasks: Promise<boolean>[] = [];
    for (const analysis of analyses) {
      const fresh = analysis.reads.filter((i) => !this.#feedback.includes(i));
      const awaited = tasks.filter((_, d) => analyses[d].writes.some((i) => fresh.includes(i)));
      tasks.push(
        Promise.all(awaited).then(async (succeeded) => {
          const response = succeeded.every(Boolean) &&
            await analysis.at(pick(point, analysis.reads));
          if (!response) return false;
          analysis.writes.forEach((i, k) => {
            image[i] = Math.min(Math.max(response.output[k], box.lower[i]), box.upper[i]);
            if (!this.#feedback.includes(i)) point[i] = image[i];
          });
          return true;
        }),
      );
    }
    return (await together(tasks)).every(Boolean) ? { point, image } : undefined;
  }
}
