// What stays fixed while a parametric model is reduced: its units, the band, and the measure.
import {
  type Dense,
  DenseMatrix,
  diagonalOf,
  type RealMatrix,
  scaleDiagonally,
} from "../../linalg/mod.ts";
import {
  type Band,
  equilibrate,
  type ErrorMeasure,
  isDissipative,
  LinearModel,
  type ParametricModel,
} from "../../systems/mod.ts";
import { continuousView } from "../automatic/continuous_view.ts";
import { centreOf, gain } from "../automatic/reference.ts";

export interface Setting {
  /** The full model, in better units. */
  readonly full: ParametricModel;
  /** Finite and above zero; [0, 0] for a steady model. */
  readonly band: Band;
  /** The band as it is reported. */
  readonly statedBand: Band;
  readonly measure: ErrorMeasure;
  /** Whether it is dissipative at the centre and the corners, so that projection keeps it stable. */
  readonly dissipative: boolean;
  /** Whether some equations are constraints, without a diagonal entry in any term. */
  readonly constrained: boolean;
}

const CORNERS_FOR_STRUCTURE = 16;
const CORNERS_FOR_BAND = 4;

// A response that passes through zero has no relative error. So none counts as smaller than this
// share of the largest in the box. A single value passes through zero far more often than a peak.
export const SMALLEST_STEADY_SHARE = 1e-3;
const SMALLEST_PEAK_SHARE = 1e-6;

export function settingOf(
  given: ParametricModel,
  requested: Band | undefined,
  measure: ErrorMeasure,
): Setting {
  const { space } = given, at = (point: Float64Array) => given.at(point) as LinearModel;
  const diagonals = given.operator.terms.map(({ matrix }) => diagonalOf(matrix as RealMatrix));
  const constrained = diagonals[0].some((_, i) => diagonals.every((entries) => entries[i] === 0));
  if (given.kind === "steady") {
    const { order } = given, ports = { B: new DenseMatrix(order, 1), C: new DenseMatrix(1, order) };
    const centre = new LinearModel({ pencil: given.pencilAt(space.centre), ...ports });
    const full = rescaled(given, centre, 0, true);
    return { full, band: [0, 0], statedBand: [0, 0], measure, dissipative: false, constrained };
  }
  const views = [space.centre, ...space.corners(CORNERS_FOR_BAND)]
    .map((point) => continuousView(at(point), requested));
  const band = hull(views.map((view) => view.band));
  const dissipative = [space.centre, ...space.corners(CORNERS_FOR_STRUCTURE)]
    .every((point) => isDissipative(at(point)));
  const frequency = Math.min(centreOf(band), 1e4 * band[0]);
  const full = rescaled(given, at(space.centre), frequency, dissipative);
  return {
    full,
    band,
    statedBand: hull(views.map((v) => v.originalBand)),
    measure,
    dissipative,
    constrained,
  };
}

function hull(bands: readonly Band[]): Band {
  return [Math.min(...bands.map(([low]) => low)), Math.max(...bands.map(([, high]) => high))];
}

/** With `alike`, equations and states get the same factors, which keeps definiteness. */
function rescaled(
  model: ParametricModel,
  centre: LinearModel,
  frequency: number,
  alike: boolean,
): ParametricModel {
  const scaling = equilibrate(centre, frequency);
  if (scaling.model === centre) return model;
  const mean = scaling.rows.map((x, i) => Math.sqrt(x * scaling.columns[i]));
  const { rows, columns } = alike ? { rows: mean, columns: mean } : scaling;
  const sides = (role: string) =>
    role === "B" ? { rows } : role.startsWith("C") ? { columns } : { rows, columns };
  return model.withMatrices(Object.fromEntries(
    Object.entries(model.matrices).filter(([, terms]) => terms !== model.feedthrough)
      .map(([role, terms]) => [role, terms.map((matrix) => scaleDiagonally(matrix, sides(role)))]),
  ));
}

/** What the error at each frequency of one point is divided by. `largest` is the box's peak. */
export function scalesOf(
  responses: readonly Dense[],
  { measure, full }: Setting,
  largest: number,
): number[] {
  const gains = responses.map(gain), peak = Math.max(0, ...gains.filter(Number.isFinite));
  if (measure === "pointwise") return gains.map((size) => size || Number.MIN_VALUE);
  const share = full.kind === "steady" ? SMALLEST_STEADY_SHARE : SMALLEST_PEAK_SHARE;
  return gains.fill(Math.max(peak, share * largest, Number.MIN_VALUE));
}
