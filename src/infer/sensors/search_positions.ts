// Minimizing the criterion over the positions that the sensors can reach.
import {
  checkedBounds,
  checkInteger,
  checkNonNegative,
  checkpoint,
  InputError,
} from "../../core/mod.ts";
import { addVectors, distance, subtractVectors } from "../../linalg/mod.ts";
import { minimizeSqp, type OptimizationStatus } from "../../optimize/mod.ts";
import { latinHypercube } from "../../random/mod.ts";
import { type Design, logCriterion } from "./criterion.ts";
import { type CriterionOptions, goalWarnings, type SensorSetup } from "./design.ts";
import { checkedPoints } from "./sensor.ts";

/** How positions are searched for. */
export interface PositionSearchOptions extends CriterionOptions {
  /** The furthest that a sensor may move, in a straight line. Default: no limit. */
  readonly maxMove?: number;
  /** Further searches from random positions, since the criterion has local minima. Default: 4. */
  readonly restarts?: number;
  /** The most iterations of each search. Default: 60. */
  readonly maxIterations?: number;
}

/** The best positions found. */
export interface Placement {
  /** The position of each sensor. */
  readonly positions: Float64Array[];
  /** The criterion there. */
  readonly value: number;
  /** Its logarithm, which does not underflow. */
  readonly logValue: number;
  /** How the best search ended. With `"E"`, `"stalled"` is usual where two eigenvalues meet. */
  readonly status: OptimizationStatus;
  /** The evaluations of the criterion, in all searches. */
  readonly evaluations: number;
  /** What the user should know, whatever the status. */
  readonly warnings: readonly string[];
}

const TOLERANCE = 1e-5;
const CONSTRAINT_TOLERANCE = 1e-9;

/** Copies of positions, checked to lie in the box. */
export function checkedPositions(
  name: string,
  positions: readonly ArrayLike<number>[],
  setup: SensorSetup,
): Float64Array[] {
  const { lower, upper } = checkedBounds(setup.bounds, { finite: true });
  const points = checkedPoints(name, positions, lower.length);
  const k = points.findIndex((point) => point.some((x, d) => x < lower[d] || x > upper[d]));
  if (k < 0) return points;
  throw new InputError("invalid_argument", `${name}[${k}] is (${points[k]}), outside the bounds.`);
}

/** The point on the way from `home` to `target` that is as far as the reach allows. */
function withinReach(home: Float64Array, target: Float64Array, reach: number): Float64Array {
  const length = distance(home, target);
  return length <= reach ? target : addVectors(home, subtractVectors(target, home), reach / length);
}

/** The inequalities on each sensor, with their gradients among all positions. */
function limits(
  positions: readonly Float64Array[],
  homes: readonly Float64Array[],
  reach: number,
  region: SensorSetup["region"],
  differenceSteps: Float64Array,
): { inequalities: number[]; inequalityJacobian: Float64Array[] } {
  const inequalities: number[] = [], inequalityJacobian: Float64Array[] = [];
  positions.forEach((at, j) => {
    function addLimit(value: number, slopes: Float64Array): void {
      const row = new Float64Array(positions.length * at.length);
      row.set(slopes, j * at.length);
      inequalities.push(value);
      inequalityJacobian.push(row);
    }
    if (reach > 0 && reach < Infinity) {
      const slopes = at.map((x, d) => 2 * (x - homes[j][d]) / reach ** 2);
      addLimit((distance(at, homes[j]) / reach) ** 2 - 1, slopes);
    }
    if (!region) return;
    const moved = (d: number, by: number) => region(at.with(d, at[d] + by));
    addLimit(
      region(at.slice()),
      differenceSteps.map((h, d) => (moved(d, h) - moved(d, -h)) / (2 * h)),
    );
  });
  return { inequalities, inequalityJacobian };
}

export async function searchPositions(
  design: Design,
  setup: SensorSetup,
  homes: readonly Float64Array[],
  options: PositionSearchOptions,
): Promise<Placement> {
  const { maxMove = Infinity, maxIterations = 60, signal, seed } = options;
  const reach = maxMove === Infinity ? maxMove : checkNonNegative("maxMove", maxMove);
  const restarts = checkInteger("restarts", options.restarts ?? 4);
  const { lower, upper } = setup.bounds, dimension = lower.length;
  const flat = (points: readonly Float64Array[]) =>
    Float64Array.from(points.flatMap((p) => [...p]));
  const reachable = (x: Float64Array) =>
    split(x).map((position, j) => withinReach(homes[j], position, reach));
  const split = (x: Float64Array) =>
    homes.map((_, j) => x.slice(j * dimension, (j + 1) * dimension));
  const bounds = {
    lower: flat(homes).map((x, i) => Math.max(lower[i % dimension], x - reach)),
    upper: flat(homes).map((x, i) => Math.min(upper[i % dimension], x + reach)),
  };
  const objective = async (x: Float64Array) => ({
    ...await logCriterion(design, split(x)),
    ...limits(split(x), homes, reach, setup.region, design.differenceSteps),
  });
  // The optimizer would take a fault of the user's functions for a point to step around.
  const { value: atHome } = await objective(flat(homes)), warnings = goalWarnings(design.goal);
  const result = (positions: Float64Array[], logValue: number) => ({
    positions,
    value: Math.exp(logValue),
    logValue,
    warnings,
  });
  if (reach === 0) return { ...result([...homes], atHome), status: "converged", evaluations: 1 };

  const others = restarts > 0 ? latinHypercube(bounds, restarts, { seed }) : [], runs = [];
  const scale = bounds.lower.map((low, i) => bounds.upper[i] - low || 1);
  for (const x0 of [flat(homes), ...others.map((x) => flat(reachable(x)))]) {
    const accuracy = { tolerance: TOLERANCE, constraintTolerance: CONSTRAINT_TOLERANCE };
    runs.push(
      await minimizeSqp({ objective, x0, bounds }, { ...accuracy, scale, maxIterations, signal }),
    );
    await checkpoint(options, { stage: "Placing sensors", fraction: runs.length / (restarts + 1) });
  }
  const excess = ({ violation }: { violation: number }) =>
    Math.max(violation, CONSTRAINT_TOLERANCE);
  const [best] = runs.toSorted((a, b) => excess(a) - excess(b) || a.value - b.value);
  if (best.violation > CONSTRAINT_TOLERANCE) warnings.push("No allowed positions were found.");
  return {
    ...result(reachable(best.x), best.value),
    status: best.status,
    evaluations: runs.reduce((sum, { evaluations }) => sum + evaluations, 1),
  };
}
