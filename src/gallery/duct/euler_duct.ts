import { checkInteger, checkPositive, InputError, NumericalError } from "../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  columnVector,
  type DenseMatrix,
  factorSparse,
  innerProduct,
  maxNorm,
  scaleVector,
  sparseDiagonal,
  SparseMatrix,
  subtractVectors,
  tabulate,
} from "../../linalg/mod.ts";
import { FirstOrderModel } from "../../systems/mod.ts";
import {
  energyRows,
  type Flow,
  flowOf,
  flux,
  GAMMA,
  inletFlow,
  isentropicFlow,
  outletFlow,
  pressureRow,
  roeFlux,
  soundSpeed,
  stateOf,
} from "./gas.ts";

/** Options of {@link eulerDuct}. */
export interface DuctOptions {
  /** As a share of the inlet's total pressure. Default: 0.9395, for Mach 0.3 at the outlet. */
  readonly backPressure?: number;
}

/** The steady flow through a duct, and the model of small departures from it. */
export interface DuctFlow {
  /** The Mach number in each cell. */
  readonly mach: Float64Array;
  /** The axial force ∫ p da that the wall puts on the gas. */
  readonly force: number;
  /** From the back pressure to that force. Its state is (ρ, ρu, ρE), cell after cell. */
  readonly model: FirstOrderModel;
  /** The energy of a small departure: the `innerProduct` that keeps projections stable. */
  readonly energy: SparseMatrix;
}

const STEP = 1e-5;
const MOST_ITERATIONS = 30;

/** The areas 1 − 0.2·sin²(πx) + Σ (0.005/i)·zᵢ·sin(iπx) at the faces of equal cells on [0, 1]. */
export function ductAreas(z: ArrayLike<number> = [], cells = 200): Float64Array {
  const scores = checkedVector("z", z);
  return new Float64Array(checkInteger("cells", cells, 2) + 1).map((_, face) => {
    const angle = Math.PI * face / cells, nominal = 1 - 0.2 * Math.sin(angle) ** 2;
    return scores.reduce(
      (a, score, i) => a + 0.005 / (i + 1) * score * Math.sin((i + 1) * angle),
      nominal,
    );
  });
}

function cellFlows(state: Float64Array): Flow[] {
  return Array.from(
    { length: state.length / 3 },
    (_, k) => flowOf(state.subarray(3 * k, 3 * k + 3)),
  );
}

/** What flows into each cell, and what its wall adds. */
function inflow(areas: Float64Array, state: Float64Array, backPressure: number): Float64Array {
  const flows = cellFlows(state), net = new Float64Array(state.length);
  const fluxes = [
    flux(inletFlow(flows[0])),
    ...flows.slice(1).map((right, k) => roeFlux(flows[k], right)),
    flux(outletFlow(flows.at(-1)!, backPressure)),
  ];
  flows.forEach(({ pressure }, k) => {
    for (let i = 0; i < 3; i++) {
      net[3 * k + i] = areas[k] * fluxes[k][i] - areas[k + 1] * fluxes[k + 1][i];
    }
    net[3 * k + 1] += pressure * (areas[k + 1] - areas[k]);
  });
  return net;
}

function slope(f: (change: number) => Float64Array): Float64Array {
  return scaleVector(subtractVectors(f(STEP), f(-STEP)), 1 / (2 * STEP));
}

/** The matrix whose 3 × 3 blocks vanish more than `reach` cells from the diagonal. */
function banded(
  size: number,
  reach: number,
  entry: (i: number, j: number) => number,
): SparseMatrix {
  const rows: number[] = [], columns: number[] = [];
  for (let j = 0; j < size; j++) {
    const first = j - j % 3 - 3 * reach, end = Math.min(size, first + 6 * reach + 3);
    for (let i = Math.max(0, first); i < end; i++) {
      rows.push(i);
      columns.push(j);
    }
  }
  return SparseMatrix.fromTriplets(
    size,
    size,
    rows,
    columns,
    rows.map((i, k) => entry(i, columns[k])),
  );
}

/** Every third cell is moved at once, since a cell feels only its neighbours. */
function jacobian(f: (state: Float64Array) => Float64Array, state: Float64Array): SparseMatrix {
  const slopes = Array.from(
    { length: 9 },
    (_, group) => slope((change) => f(state.map((x, j) => j % 9 === group ? x + change : x))),
  );
  return banded(state.length, 1, (i, j) => slopes[j % 9][i]);
}

function steadyFlow(areas: Float64Array, backPressure: number): Float64Array {
  const mach = Math.sqrt(2 * (backPressure ** (1 / GAMMA - 1) - 1) / (GAMMA - 1));
  const f = (state: Float64Array) => inflow(areas, state, backPressure);
  const guess = (area: number) =>
    stateOf(isentropicFlow(Math.min(0.9, mach * areas.at(-1)! / area)));
  let state: Float64Array = Float64Array.from([...areas.subarray(1)].flatMap(guess));
  for (let k = 0; k < MOST_ITERATIONS; k++) {
    using factors = factorSparse(jacobian(f, state));
    const { data: correction } = factors.solve(columnVector(f(state)));
    state = addVectors(state, correction, -1);
    const subsonic = cellFlows(state).every((x) =>
      x.pressure > 0 && x.speed > 0 && x.speed < soundSpeed(x)
    );
    if (!subsonic) break;
    if (maxNorm(correction) < 1e-9) return state;
  }
  throw new NumericalError(
    "no_convergence",
    "No subsonic flow was found: the duct may be choked. Widen it, or raise backPressure.",
  );
}

/**
 * Subsonic flow through a duct of length 1, by the quasi-one-dimensional Euler equations with Roe's
 * flux on equal cells. `areas` are those of their faces, as {@link ductAreas} gives them. The inlet's
 * total pressure and density are 1. Newton's method finds the steady flow, which is then linearized.
 */
export function eulerDuct(areas: ArrayLike<number>, options: DuctOptions = {}): DuctFlow {
  const faces = checkedVector("areas", areas).map((area) => checkPositive("An area", area));
  const cells = checkInteger("The number of areas", faces.length, 3) - 1, size = 3 * cells;
  const { backPressure = isentropicFlow(0.3).pressure } = options;
  if (checkPositive("backPressure", backPressure) >= 1) {
    throw new InputError(
      "invalid_argument",
      `backPressure must be below 1, but is ${backPressure}.`,
    );
  }
  const state = steadyFlow(faces, backPressure), flows = cellFlows(state);
  const cellOf = (index: number) => Math.floor(index / 3),
    widening = (k: number) => faces[k + 1] - faces[k];
  const energies = flows.map(energyRows).map((rows): DenseMatrix => innerProduct(rows, rows));
  const model = new FirstOrderModel({
    E: sparseDiagonal(state.map((_, j) => (faces[cellOf(j)] + faces[cellOf(j) + 1]) / (2 * cells))),
    A: jacobian((moved) => inflow(faces, moved, backPressure), state),
    B: columnVector(slope((change) => inflow(faces, state, backPressure + change))),
    C: tabulate(1, size, (_, j) => widening(cellOf(j)) * pressureRow(flows[cellOf(j)])[j % 3]),
    inputNames: ["back pressure"],
    outputNames: ["wall force"],
  });
  return {
    mach: Float64Array.from(flows, (flow) => flow.speed / soundSpeed(flow)),
    force: flows.reduce((sum, { pressure }, k) => sum + pressure * widening(k), 0),
    model,
    energy: banded(size, 0, (i, j) => energies[cellOf(j)].get(i % 3, j % 3)),
  };
}
