// A small parametric model at one point, prepared for many frequencies.
import {
  add,
  type Complex,
  type ComplexMatrix,
  type Dense,
  identity,
  joinColumns,
  multiply,
  randomBlocks,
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

type Mixer = <M extends Dense>(ports: M, side: number) => M;

export interface LocalModel {
  readonly poles: readonly Complex[];
  readonly responses: OnFrequencies;
  /** Many inputs (side 0) or outputs (side 1) give way to a few random combinations, below too. */
  readonly mixed: Mixer;
  /** K⁻¹B */
  readonly states: OnFrequencies;
  /** K⁻ᵀCᵀ */
  readonly duals: OnFrequencies;
  isUnstable(): boolean;
}

// Without oscillating poles, a response has no feature narrower than about a decade.
const SMOOTH_POINTS_PER_DECADE = 10;
const MOST_PORTS = 8;

export function localModel(model: ParametricModel, point: Float64Array, band: Band): LocalModel {
  const mixed = mixerAt(model, point);
  return model.kind === "steady"
    ? steadyAt(model, point, mixed)
    : dynamicAt(model.at(point) as LinearModel, band, mixed);
}

/** Each point has combinations of its own, so that together they see every port. */
function mixerAt({ inputs, outputs, space }: ParametricModel, point: Float64Array): Mixer {
  const seed = Math.round(
    1e6 * space.toUnit(point).reduce((sum, x, i) => sum + x * Math.sqrt(i + 2), 1),
  );
  const mixes = [inputs, outputs].map((count) =>
    count > MOST_PORTS ? randomBlocks(count, seed)(MOST_PORTS) : undefined
  );
  return (ports, side) => mixes[side] ? multiply(ports, mixes[side]) as never : ports;
}

function steadyAt(model: ParametricModel, point: Float64Array, mixed: Mixer): LocalModel {
  const solveMixed = (side: number) => {
    const ports = side === 0
      ? model.matrices.B.denseAt(point)
      : transpose(model.outputMatrix(point));
    if (ports.columns <= MOST_PORTS) return model.solve(point, { dual: side === 1 });
    return model.factor(point).solve(mixed(ports, side), {
      operation: side ? "transpose" : "plain",
    });
  };
  return {
    poles: [],
    mixed,
    responses: (frequencies) => frequencies.map(() => model.response(point)),
    states: () => [toComplex(solveMixed(0))],
    duals: () => [toComplex(solveMixed(1))],
    isUnstable: () => false,
  };
}

function dynamicAt(model: LinearModel, band: Band, mixed: Mixer): LocalModel {
  const inverse = resolvent(model, { frequency: centreOf(band) }), poles = inverse.poles ?? [];
  const { B, C, Cv, order } = model, sample = transferSampler(model, inverse);
  return {
    poles,
    mixed,
    responses: (frequencies) => sample(onAxis(frequencies)),
    states: (frequencies) => inverse.between(identity(order), mixed(B, 0))(onAxis(frequencies)),
    duals(frequencies) {
      const points = onAxis(frequencies),
        parts = (Cv ? [C, Cv] : [C]).map((M) => mixed(transpose(M), 1));
      const ports = joinColumns(parts), outputs = parts[0].columns;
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
