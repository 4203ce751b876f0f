import { vectorNorm } from "../../linalg/mod.ts";
import { type Box, OptimalityTest, type OptimizationRun } from "../../optimize/mod.ts";
import type { Region } from "../calibration/region.ts";
import type { Design } from "../fidelities.ts";
import { type KktReport, kktReport } from "../gradient_based/kkt.ts";

/** Where a search takes place. */
export interface Space {
  readonly run: OptimizationRun;
  readonly box: Box;
  /** The unit of each variable in the trust region's radius. */
  readonly scale: Float64Array;
}

/** Gradients by the step, as gradients by the variables. */
export function byVariables(region: Region, rows: readonly Float64Array[]): Float64Array[] {
  return rows.map((row) => {
    const gradient = new Float64Array(region.center.length);
    region.variables.forEach((i, k) => gradient[i] = row[k] / region.widths[k]);
    return gradient;
  });
}

/** The units of a problem's functions, and its test of optimality, from its slopes at the start. */
export class Examiner {
  readonly test: OptimalityTest;
  readonly objectiveUnit: number;
  /** For each constraint. */
  readonly units: Float64Array;

  /** `rows` holds the gradients of the objective and of each constraint. */
  constructor(private readonly space: Space, start: Design, rows: readonly Float64Array[]) {
    const { scale } = space, leastSize = scale.map((size) => size / 10);
    const slopes = rows.map((row) => vectorNorm(row.map((slope, i) => slope * scale[i])));
    const source = { leastSize, isForward: false, refine: () => false };
    this.test = new OptimalityTest(space, source, start.x, rows[0]);
    this.objectiveUnit = slopes[0] || 1;
    this.units = start.constraints.values.map((value, k) =>
      Math.max(slopes[k + 1], Math.abs(value)) || 1
    );
  }

  /** The multipliers and the KKT residual, if the design is feasible. */
  report(design: Design, rows: readonly Float64Array[]): KktReport | undefined {
    const { run, box } = this.space;
    return run.isFeasible(design) ? kktReport(design, rows, box, this.test) : undefined;
  }
}
