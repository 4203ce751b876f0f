import { maxNorm, scaleVector } from "../../linalg/mod.ts";
import type { CheapModel } from "../calibration/cheap_model.ts";
import type { Region } from "../calibration/region.ts";
import { TaylorCalibrator } from "../calibration/taylor_calibration.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import { proposalOf } from "../subproblem.ts";
import { isRough, modelHessian } from "./curvature.ts";
import type { Geometry } from "./geometry.ts";
import { type Plan, planStep } from "./plan_step.ts";
import { leaning, wallBetween } from "./wall.ts";

const PLAIN_RETRIES = 2, LEANS = [0.3, 0.05, 0];

/** Calibrates the cheap models that are fit for use, and finds steps with them. */
export class Planner {
  /** The trial points at which `high` failed. */
  readonly failed: Float64Array[] = [];
  readonly #calibrator: TaylorCalibrator;
  #cheapModels: CheapModel[];
  /** The number of samples when the geometry last learnt. */
  #learnt = 0;

  constructor(private readonly fidelities: Fidelities, private readonly geometry: Geometry) {
    this.#calibrator = new TaylorCalibrator(fidelities);
    this.#cheapModels = fidelities.cheapModels(geometry.scale);
  }

  /** The step from the centre, whose model also shapes the next regions. */
  async plan(
    region: Region,
    center: Design,
    noiseCeilings?: Float64Array,
  ): Promise<Plan | undefined> {
    const { fidelities, geometry } = this, all = this.#cheapModels;
    const settings = { extent: geometry.extent(region), metric: geometry.metric, noiseCeilings };
    const planWith = async (models: CheapModel[]) => {
      const calibration = await this.#calibrator.calibrate(region, center, models, settings);
      return calibration && await planStep(fidelities, region, center, calibration);
    };
    fidelities.forgetCheapValues();
    const before = all.map(({ gaps }) => gaps);
    let plan = await planWith(all);
    // A cheap model must not keep the search out of an area where only it fails.
    const whole = all.filter(({ gaps }, j) => gaps === before[j]),
      gapped = whole.length < all.length;
    const blocked = !plan || gapped && maxNorm(plan.solution.step) < 0.99;
    if (blocked && all.length > 0) plan = await planWith(gapped ? whole : []);
    if (plan) await this.#learn(plan);
    return plan;
  }

  /** After failures, a step that keeps to the side of the points that succeeded, or a shorter one. */
  async replan(first: Plan, center: Design, failures: number): Promise<Plan | undefined> {
    const { fidelities } = this, { region, calibration, solution, predicted } = first;
    // Each failure tilts the wall, which takes more of them to place in more dimensions.
    if (failures > PLAIN_RETRIES + (region.size - 1) / 2) return undefined;
    const wall = wallBetween(region, fidelities.samples.map(({ x }) => x), this.failed);
    // A step along an uncertain wall fails half the time, so later ones lean away from it.
    for (const lean of failures > 1 ? LEANS : [0]) {
      const beside = wall &&
        await planStep(
          fidelities,
          region,
          center,
          calibration,
          lean > 0 ? leaning(wall, lean) : wall,
        );
      if (beside && beside.predicted > 0 && !fidelities.has(beside.x)) return beside;
    }
    if (failures > PLAIN_RETRIES) return undefined;
    const share = (0.5 + 0.5 * fidelities.random.uniform()) ** failures;
    return {
      ...first,
      ...proposalOf(region, scaleVector(solution.step, share), share * predicted),
    };
  }

  /** Stops using the cheap models that are rough in a small region, and says whether any was. */
  async dropRoughModels(region: Region): Promise<boolean> {
    const all = this.#cheapModels;
    this.#cheapModels = [];
    for (const cheap of all) if (!await isRough(cheap, region)) this.#cheapModels.push(cheap);
    return this.#cheapModels.length < all.length;
  }

  async #learn({ region, model, solution, calibration }: Plan): Promise<void> {
    const count = this.fidelities.samples.length;
    if (!calibration.curved || count === this.#learnt) return;
    this.#learnt = count;
    const weights = Float64Array.of(1, ...solution.multipliers);
    const hessian = await modelHessian(region, model, weights);
    // The Lagrangian's own gradient vanishes at a solution, however much its terms vary.
    const slopes = region.origin.map((_, k) =>
      solution.jacobian.reduce((sum, row, i) => sum + Math.abs(weights[i] * row[k]), 0)
    );
    if (hessian) this.geometry.learn(region, slopes, hessian);
  }
}
