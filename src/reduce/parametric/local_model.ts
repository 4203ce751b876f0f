// A small parametric model at one point, prepared for many frequencies.
import {
  add,
  type Complex,
  type ComplexMatrix,
  identity,
  joinRows,
  scaleComplex,
  sliceColumns,
  toComplex,
  transpose,
} from "../../linalg/mod.ts";
import {
  type Band,
  isDissipative,
  type LinearModel,
  type ParametricModel,
  resolvent,
  stability,
  transferSampler,
} from "../../systems/mod.ts";
import {
  logarithmicGrid,
  mergeGrids,
  onAxis,
  outsideGaps,
  resonanceFrequencies,
  undampedFrequencies,
} from "../automatic/frequency_grid.ts";
import { centreOf } from "../automatic/reference.ts";

export type OnFrequencies = (frequencies: readonly number[]) => ComplexMatrix[];

export interface LocalModel {
  readonly poles: readonly Complex[];
  readonly responses: OnFrequencies;
  /** K⁻¹B */
  readonly states: OnFrequencies;
  /** K⁻ᵀCᵀ */
  readonly duals: OnFrequencies;
  isUnstable(): boolean;
}

// Without oscillating poles, a response has no feature narrower than about a decade.
const SMOOTH_POINTS_PER_DECADE = 10;

export function localModel(model: ParametricModel, point: Float64Array, band: Band): LocalModel {
  return model.kind === "steady"
    ? steadyAt(model, point)
    : dynamicAt(model.at(point) as LinearModel, band);
}

function steadyAt(model: ParametricModel, point: Float64Array): LocalModel {
  return {
    poles: [],
    responses: (frequencies) => frequencies.map(() => model.response(point)),
    states: () => [toComplex(model.solve(point))],
    duals: () => [toComplex(model.solve(point, { dual: true }))],
    isUnstable: () => false,
  };
}

function dynamicAt(model: LinearModel, band: Band): LocalModel {
  const inverse = resolvent(model, { frequency: centreOf(band) }), poles = inverse.poles ?? [];
  const { B, C, Cv, order, outputs } = model, sample = transferSampler(model, inverse);
  return {
    poles,
    responses: (frequencies) => sample(onAxis(frequencies)),
    states: (frequencies) => inverse.between(identity(order), B)(onAxis(frequencies)),
    duals(frequencies) {
      const points = onAxis(frequencies), ports = transpose(Cv ? joinRows([C, Cv]) : C);
      return inverse.between(identity(order), ports, true)(points).map((Z, k) =>
        Cv ? add(sliceColumns(Z, 0, outputs), scaleComplex(sliceColumns(Z, outputs), points[k])) : Z
      );
    },
    // Rounding can put a marginal or an infinite pole on the right, so suspects are confirmed.
    isUnstable: () =>
      poles.some(({ re }) => re > 0) && !isDissipative(model) && stability(model) === "unstable",
  };
}

/** Frequencies that show every feature of the response; for a steady model, 0 alone. */
export function frequenciesOf({ poles }: LocalModel, band: Band): number[] {
  if (band[1] === 0) return [0];
  const smooth = poles.every(({ re, im }) => Math.abs(im) <= Math.abs(re));
  const even = logarithmicGrid(band, smooth ? SMOOTH_POINTS_PER_DECADE : undefined);
  const grid = mergeGrids(even, resonanceFrequencies(poles, band));
  return outsideGaps(grid, undampedFrequencies(poles, band));
}
