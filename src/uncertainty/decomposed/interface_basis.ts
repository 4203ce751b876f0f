import {
  addVectors,
  columnOf,
  dot,
  fromColumns,
  maxNorm,
  meanOf,
  pod,
  subtractVectors,
} from "../../linalg/mod.ts";

/** An interface as its centre plus a few modes, and the box in which their coefficients are drawn. */
export interface InterfaceBasis {
  /** The mean of the snapshots. */
  readonly centre: Float64Array;
  /** What the coefficients are multiplied by and added to it. */
  readonly modes: readonly Float64Array[];
  /** What gives the coefficients of a deviation from it, by dot products. */
  readonly duals: readonly Float64Array[];
  /** The least coefficient of each mode. */
  readonly lower: readonly number[];
  /** The greatest. */
  readonly upper: readonly number[];
}

/** How interfaces are reduced, and how widely they are sampled. */
export interface BasisSettings {
  readonly modeTolerance: number;
  readonly maxModes: number | undefined;
  readonly margin: number;
  /** The relative accuracy of the snapshots. */
  readonly accuracy: number;
}

// The error of an iteration that contracts slowly is this much larger than its last change.
const NOISE_PER_CHANGE = 100;

/**
 * The POD of the snapshots' deviations from their mean. Each entry is measured against its own
 * variation, since an interface may mix units, and one that varies only by noise is left constant.
 */
export function interfaceBasis(
  snapshots: readonly Float64Array[],
  settings: BasisSettings,
): InterfaceBasis {
  const centre = meanOf(snapshots),
    deviations = snapshots.map((snapshot) => subtractVectors(snapshot, centre));
  const spreads = centre.map((middle, i) => {
    const spread = maxNorm(deviations.map((deviation) => deviation[i]));
    return spread > NOISE_PER_CHANGE * settings.accuracy * Math.abs(middle) ? spread : 0;
  });
  const scaled = (vector: Float64Array) =>
    vector.map((value, i) => spreads[i] && value / spreads[i]);
  const { basis } = pod(fromColumns(deviations.map(scaled)), {
    tolerance: settings.modeTolerance,
    order: settings.maxModes,
  });
  const columns = Array.from({ length: basis.columns }, (_, j) => columnOf(basis, j)),
    duals = columns.map(scaled);
  const ranges = duals.map((dual) => {
    const coefficients = deviations.map((deviation) => dot(dual, deviation));
    const low = Math.min(...coefficients),
      high = Math.max(...coefficients),
      extra = settings.margin * (high - low);
    return [low - extra, high + extra];
  });
  return {
    centre,
    modes: columns.map((column) => column.map((value, i) => value * spreads[i])),
    duals,
    lower: ranges.map(([low]) => low),
    upper: ranges.map(([, high]) => high),
  };
}

export function coefficientsOf({ centre, duals }: InterfaceBasis, values: Float64Array): number[] {
  const deviation = subtractVectors(values, centre);
  return duals.map((dual) => dot(dual, deviation));
}

export function valuesOf(
  { centre, modes }: InterfaceBasis,
  coefficients: ArrayLike<number>,
): Float64Array {
  return modes.reduce((sum, mode, j) => addVectors(sum, mode, coefficients[j]), centre);
}
