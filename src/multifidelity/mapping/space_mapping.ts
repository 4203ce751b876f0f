// Corrected space mapping: the map is fitted so that the corrected model meets earlier values.
import {
  addVectors,
  type DenseMatrix,
  diagonal,
  dot,
  fromColumns,
  joinColumns,
  leastSquares,
  maxNorm,
  subtractVectors,
  transpose,
  vectorNorm,
} from "../../linalg/mod.ts";
import { projectOnto } from "../../optimize/mod.ts";
import type { Anchor, GradientSample } from "../gradient_based/costly_derivatives.ts";
import { sampleOf, type SmoothFunction } from "../gradient_based/smooth_function.ts";
import type { AdjustedMap } from "./adjusted_map.ts";

/** One output of the costly function, and what its map is fitted to. */
export interface MappingData {
  readonly output: number;
  /** In the cheap variables. */
  readonly cheap: SmoothFunction;
  readonly anchor: Anchor;
  readonly samples: readonly GradientSample[];
  /** The typical size of each costly variable. */
  readonly scale: Float64Array;
}

/** The corrected model's error at each sample, and its derivatives by the scaled parameters. */
interface Misfit {
  readonly errors: Float64Array;
  readonly rows: readonly Float64Array[];
}

const MOST_STEPS = 4;
/** Tried in turn, as shares of the Jacobian's norm. */
const DAMPINGS = [0.03, 0.3, 2];
/** The most that a scaled parameter changes in one step. */
const LONGEST_STEP = 0.5;
/** The share of a step over which the cheap Hessian is differenced. */
const NUDGE = 0.01;

/**
 * A map with a misfit no greater than that of the given one. There are far more parameters than
 * samples, so damped Gauss–Newton steps keep the map near the old.
 */
export async function fitMap(start: AdjustedMap, data: MappingData): Promise<AdjustedMap> {
  let map = start, misfit = data.samples.length > 0 ? await misfitOf(map, data) : undefined;
  for (let steps = 0; misfit && steps < MOST_STEPS; steps++) {
    const before = vectorNorm(misfit.errors), J = transpose(fromColumns(misfit.rows));
    // A cheap function that is linear has the same corrected model under every affine map.
    if (!(maxNorm(J.data) > 1e-6 * before) || before === 0) break;
    const { errors } = misfit;
    misfit = undefined;
    for (const damping of DAMPINGS) {
      const step = dampedStep(J, errors, damping);
      const trial = moved(map, step, -Math.min(1, LONGEST_STEP / maxNorm(step)), data);
      const found = await misfitOf(trial, data);
      if (!found || !(vectorNorm(found.errors) < 0.98 * before)) continue;
      [map, misfit] = [trial, found];
      break;
    }
  }
  return map;
}

/** The p that minimizes ‖Jp − errors‖² + λ²‖p‖², as part of the shortest solution with [J λI]. */
function dampedStep(J: DenseMatrix, errors: Float64Array, damping: number): Float64Array {
  const wide = joinColumns([J, diagonal(errors.map(() => damping * vectorNorm(J.data)))]);
  return leastSquares(wide, fromColumns([errors])).data.subarray(0, J.columns);
}

/** Each cheap variable has its shift as a parameter, and then its row. */
function moved(
  map: AdjustedMap,
  step: Float64Array,
  share: number,
  { anchor, scale }: MappingData,
): AdjustedMap {
  const { origin, shift, rows } = map.adjustmentAt(anchor.x), stride = scale.length + 1;
  const change = (j: number, p: number) => share * step[j * stride + p] * map.space.scale[j];
  return map.with({
    origin,
    shift: shift.map((entry, j) => entry + change(j, 0)),
    rows: rows.map((row, j) => row.map((entry, i) => entry + change(j, i + 1) / scale[i])),
  });
}

/** Errors are divided by the distance, lest the farthest sample decide alone. */
async function misfitOf(map: AdjustedMap, data: MappingData): Promise<Misfit | undefined> {
  const { output, cheap, anchor, samples, scale } = data, { box, scale: lowScale } = map.space;
  const cheapAt = async (y: Float64Array | undefined) => {
    const found = y && await sampleOf(cheap, y, true);
    return found && { y, value: found.output[output], gradient: found.jacobian![output] };
  };
  const center = await cheapAt(map.at(anchor.x)), J = await map.jacobian(anchor.x);
  if (!center || !J) return undefined;
  const errors = new Float64Array(samples.length), rows: Float64Array[] = [];
  for (const [k, sample] of samples.entries()) {
    const offset = subtractVectors(sample.x, anchor.x), scaled = offset.map((d, i) => d / scale[i]);
    const tangent = Float64Array.from(J, (row) => dot(row, offset)), distance = vectorNorm(scaled);
    const there = await cheapAt(map.at(sample.x));
    const ahead = await cheapAt(projectOnto(box, addVectors(center.y, tangent, NUDGE)));
    if (!there || !ahead) return undefined;
    const cheapRest = there.value - center.value - dot(center.gradient, tangent);
    const costlyRest = sample.output[output] - anchor.output[output] -
      dot(anchor.jacobian[output], offset);
    errors[k] = (cheapRest - costlyRest) / distance;
    rows.push(Float64Array.from(
      Array.from(lowScale).flatMap((size, j) => {
        const turn = there.gradient[j] - center.gradient[j];
        const byShift = turn - (ahead.gradient[j] - center.gradient[j]) / NUDGE;
        return [byShift, ...scaled.map((d) => turn * d)].map((slope) => slope * size / distance);
      }),
    ));
  }
  return { errors, rows };
}
