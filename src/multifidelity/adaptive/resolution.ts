import { maxNorm, scaleVector } from "../../linalg/mod.ts";
import type { Region } from "../calibration/region.ts";
import { probeSettings } from "../feasible_points.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import type { Geometry } from "./geometry.ts";
import type { Plan } from "./plan_step.ts";

/** One second difference is under a thirtieth of the noise only once in forty times. */
const SAFETY = 30;

/** How finely the search can and must resolve the optimum, given the tolerance and the noise. */
export class Resolution {
  /** A bound on the noise in each output, once it has been measured. */
  noiseCeilings: Float64Array | undefined;
  /** The widths of the region in which that was done. */
  #measuredIn: Float64Array | undefined;

  constructor(private readonly fidelities: Fidelities, private readonly geometry: Geometry) {}

  /** The step that counts as none, in units of the radius. */
  tolerance({ x }: Design): number {
    return (this.fidelities.options.tolerance ?? 1e-5) * this.geometry.reference(x);
  }

  /** The radius below which noise or rounding hides the curvature. */
  noiseRadius(center: Design, { region, noise }: Plan): number {
    const { variation } = this.geometry,
      error = noise + 5 * Number.EPSILON * Math.abs(center.value);
    const share = variation > 0 ? Math.min(0.5, Math.sqrt(20 * error / variation)) : 0;
    return share * this.geometry.extent(region);
  }

  /** The radius of the region in which an optimum is confirmed. */
  finalRadius(center: Design, plan: Plan): number {
    return Math.max(10 * this.tolerance(center), this.noiseRadius(center, plan));
  }

  /** What a smooth function changes by within that radius of its optimum. */
  finalChange(center: Design, plan: Plan): number {
    // A kink inflates the model's curvature without limit, but not the values that were seen.
    const seen = this.fidelities.samples.reduce(
      (most, { value }) => Math.max(most, Math.abs(value - center.value)),
      0,
    );
    const share = this.finalRadius(center, plan) / this.geometry.extent(plan.region);
    return Math.min(this.geometry.variation, 10 * seen) * share ** 2;
  }

  /** Whether the step is too short, or promises too little, to be worth a call. */
  isNegligible(center: Design, { length, predicted, noise }: Plan): boolean {
    const rounding = Number.EPSILON * Math.abs(center.value);
    return length < this.tolerance(center) || !(predicted > 0.3 * noise + rounding);
  }

  /**
   * A fit that misses its data cannot tell noise from its own faults. So when it first claims some,
   * this measures it, and says so.
   */
  async checkNoise(center: Design, { calibration: { noise } }: Plan): Promise<boolean> {
    const region = this.geometry.region(center.x, this.tolerance(center) / 10);
    const claimed = noise.some((each, i) =>
      each > 100 * Number.EPSILON * Math.abs(center.output[i])
    );
    const current = this.#measuredIn?.every((width, k) => width < 10 * region.widths[k]);
    if (!claimed || current) return false;
    this.#measuredIn = region.widths;
    this.noiseCeilings = await this.#measure(region, center);
    return true;
  }

  /** From a second difference across a region so small that curvature hardly shows. */
  async #measure(region: Region, center: Design): Promise<Float64Array> {
    const { fidelities } = this, { admit } = probeSettings(fidelities, region);
    const { lower, upper } = region.steps;
    for (let attempt = 0; attempt < 4; attempt++) {
      const inward = lower.map((least, k) =>
        (upper[k] >= -least ? upper[k] : least) * (0.5 + 0.5 * fidelities.random.uniform())
      );
      const step = admit ? await admit(inward) : inward;
      if (!step || maxNorm(step) < 0.01) continue;
      const points = [scaleVector(step, 0.5), step].map((each) => region.pointAt(each));
      const [middle, end] = await fidelities.evaluateAll(points);
      if (!middle || !end) continue;
      return center.output.map((value, i) => {
        const deviation = Math.abs(value - 2 * middle.output[i] + end.output[i]) / Math.sqrt(6);
        return SAFETY * (deviation + Number.EPSILON * Math.abs(value));
      });
    }
    return center.output.map(() => 0);
  }
}
