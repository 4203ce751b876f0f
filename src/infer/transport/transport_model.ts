import { checkInteger, checkPositive, InputError } from "../../core/mod.ts";
import {
  add,
  addVectors,
  checkedVector,
  checkSameColumns,
  checkSameRows,
  checkSameShape,
  checkSquare,
  columnOf,
  type DenseMatrix,
  frobeniusNorm,
  fromColumns,
  innerProduct,
  type MatrixLike,
  meanOf,
  multiply,
  multiplyVector,
  pod,
  type PodOptions,
  type RealMatrix,
  subtract,
  subtractVectors,
  transpose,
} from "../../linalg/mod.ts";
import { columnsOf } from "../linear/blocks.ts";
import { finiteMatrix } from "../linear/linear_map.ts";
import { checkGiven } from "../linear/problem.ts";
import { checkedBasis } from "../sensors/dynamics.ts";
import { affineOperator, assembledOperator, galerkin } from "./flow_operator.ts";
import { adjointSweep, type Equations, forwardSweep } from "./sweeps.ts";
import type { ReleaseOptions, TransportInput, TransportRun, TransportRunOptions } from "./types.ts";

/** Transport by a known flow, full or reduced. Loads and states always have the full size. */
export interface TransportModel {
  /** The number of unknowns that are stepped. */
  readonly order: number;
  /** The number of steps. */
  readonly steps: number;
  /** The POD modes that stand for the velocity, and their relative error over all times. */
  readonly velocityModes?: { readonly count: number; readonly error: number };
  /** Steps every load, all at once. A step costs one factorization, unless the flow is steady. */
  simulate(
    loads: readonly ArrayLike<number>[],
    options?: TransportRunOptions,
  ): Promise<TransportRun[]>;
  /**
   * The readings as a function of the load, from one adjoint sweep with a column for each of them.
   * The function takes no time step, and skips the load's zeros. Its result is `outputs.data`.
   */
  sourceResponse(options?: ReleaseOptions): Promise<(load: ArrayLike<number>) => Float64Array>;
  /** The model whose velocity is its time mean plus the leading POD modes of the rest. */
  withVelocityModes(options?: PodOptions): TransportModel;
  /**
   * The Galerkin projection onto orthonormal columns. Its steps cost nothing of the full size only
   * if the flow is steady or has been given velocity modes.
   */
  project(basis: MatrixLike): TransportModel;
}

interface Parts extends Equations {
  readonly flow: Flow;
  readonly basis?: DenseMatrix;
  readonly velocityModes?: TransportModel["velocityModes"];
}

interface Flow {
  readonly diffusion: RealMatrix;
  readonly velocities: readonly Float64Array[];
  convection(velocity: Float64Array): RealMatrix;
}

const TOLERATED_NONLINEARITY = 1e-8;

/**
 * The model M·c′ + (K + C(u(t)))·c = g(t)·f of something carried by a known flow u, stepped by the
 * Crank–Nicolson rule. `project(V)` reduces its state, and `withVelocityModes().project(V)` also its
 * velocity, after which a step costs O(m³) for m modes (Nguyen, Khoo and Willcox, 2014).
 */
export function transportModel(input: TransportInput): TransportModel {
  checkGiven(input, "mass", "diffusion", "convection", "velocities", "outputs", "timeStep");
  const mass = finiteMatrix("mass", input.mass), outputs = finiteMatrix("outputs", input.outputs);
  checkSquare("mass", mass);
  checkSameColumns("outputs", outputs, "mass", mass);
  function likeMass(name: string, given: MatrixLike): RealMatrix {
    const matrix = finiteMatrix(name, given);
    checkSameShape(name, matrix, "mass", mass);
    return matrix;
  }
  const velocities = Array.from(
    input.velocities,
    (u, k) => checkedVector(`velocities[${k}]`, u, input.velocities[0]?.length),
  );
  const steady = velocities.length === 1;
  const steps = checkInteger(
    "steps",
    input.steps ?? (steady ? undefined! : velocities.length - 1),
    1,
  );
  if (!steady && velocities.length !== steps + 1) {
    throw new InputError(
      "shape_mismatch",
      `${steps} steps need ${steps + 1} velocities, or one, but there are ${velocities.length}.`,
    );
  }
  const diffusion = likeMass("diffusion", input.diffusion);
  const convection = (u: Float64Array) => likeMass("convection(u)", input.convection(u.slice()));
  const at = (step: number) => add(diffusion, convection(velocities[step]));
  return modelOf({
    mass,
    outputs,
    steps,
    timeStep: checkPositive("timeStep", input.timeStep),
    operator: steady ? affineOperator(at(0)) : assembledOperator(at),
    flow: { diffusion, velocities, convection },
  });
}

function modelOf(parts: Parts): TransportModel {
  return {
    order: parts.mass.rows,
    steps: parts.steps,
    velocityModes: parts.velocityModes,
    simulate: (loads, options = {}) => simulate(parts, loads, options),
    sourceResponse: (options = {}) => sourceResponse(parts, options),
    withVelocityModes: (options = {}) => modelOf(withVelocityModes(parts, options)),
    project: (basis) => modelOf(projected(parts, basis)),
  };
}

function projected(parts: Parts, given: MatrixLike): Parts {
  checkGiven({ basis: given }, "basis");
  const V = checkedBasis(given)!;
  checkSameRows("basis", V, "the model", parts.mass);
  checkInteger("The number of columns of basis", V.columns, 1);
  return {
    ...parts,
    mass: galerkin(parts.mass, V),
    operator: parts.operator.project(V),
    outputs: multiply(parts.outputs, V),
    basis: parts.basis ? multiply(parts.basis, V) : V,
  };
}

function checkLinear({ convection, velocities }: Flow): void {
  const [u, w] = [velocities[velocities.length >> 1], velocities.at(-1)!];
  const expected = add(convection(u), convection(w), -2.5);
  const gap = frobeniusNorm(subtract(convection(addVectors(u, w, -2.5)), expected));
  if (gap <= TOLERATED_NONLINEARITY * frobeniusNorm(expected)) return;
  throw new InputError(
    "unsupported",
    "Velocity modes need a convection that is linear in the velocity, and this one is not. " +
      "Upwinding is the usual cause: upwind along a fixed flow, as part of diffusion.",
  );
}

function withVelocityModes(parts: Parts, options: PodOptions): Parts {
  const { diffusion, velocities, convection } = parts.flow, mean = meanOf(velocities);
  if (velocities.length === 1) return { ...parts, velocityModes: { count: 0, error: 0 } };
  checkLinear(parts.flow);
  const changes = fromColumns(velocities.map((u) => subtractVectors(u, mean)));
  const { basis: modes } = pod(changes, options), weight = options.innerProduct;
  const amplitudes = innerProduct(weight ? multiply(weight, modes) : modes, changes);
  const lost = frobeniusNorm(subtract(changes, multiply(modes, amplitudes)));
  const constant = add(diffusion, convection(mean));
  const operator = affineOperator(constant, columnsOf(modes).map(convection), amplitudes);
  return {
    ...parts,
    operator: parts.basis ? operator.project(parts.basis) : operator,
    velocityModes: {
      count: modes.columns,
      error: lost && lost / frobeniusNorm(fromColumns(velocities)),
    },
  };
}

function reducedStart({ basis, flow }: Parts, { initialState }: ReleaseOptions): Float64Array {
  const size = flow.diffusion.rows;
  const start = checkedVector("initialState", initialState ?? new Float64Array(size), size);
  return basis ? multiplyVector(basis, start, { transposed: true }) : start;
}

async function simulate(
  parts: Parts,
  loads: readonly ArrayLike<number>[],
  options: TransportRunOptions,
): Promise<TransportRun[]> {
  const { basis, outputs, flow } = parts, start = reducedStart(parts, options);
  checkInteger("The number of loads", loads?.length, 1);
  const F = fromColumns(
    Array.from(loads, (load, j) => checkedVector(`loads[${j}]`, load, flow.diffusion.rows)),
  );
  const readings = await forwardSweep(
    parts,
    basis ? innerProduct(basis, F) : F,
    fromColumns(loads.map(() => start)),
    options,
    (X) => ({ outputs: multiply(outputs, X), states: options.states ? X : undefined }),
  );
  return loads.map((_, j) => {
    const history = (name: keyof TransportRun) =>
      fromColumns(readings.map((reading) => columnOf(reading[name]!, j)));
    const states = options.states ? history("states") : undefined;
    return {
      outputs: history("outputs"),
      states: states && basis ? multiply(basis, states) : states,
    };
  });
}

/** A·load. A local source touches few columns. */
function timesLoad({ rows, columns, data }: DenseMatrix, load: ArrayLike<number>): Float64Array {
  if (load?.length !== columns) checkedVector("load", load, columns);
  const sum = new Float64Array(rows);
  for (let j = 0; j < columns; j++) {
    const entry = load[j];
    if (entry === 0) continue;
    if (!Number.isFinite(entry)) checkedVector("load", load);
    for (let i = 0, p = j * rows; i < rows; i++) sum[i] += data[p++] * entry;
  }
  return sum;
}

async function sourceResponse(
  parts: Parts,
  options: ReleaseOptions,
): Promise<(load: ArrayLike<number>) => Float64Array> {
  const start = reducedStart(parts, options);
  const { byLoad, byStart } = await adjointSweep(parts, options), W = transpose(byLoad);
  const unforced = multiplyVector(byStart, start, { transposed: true });
  const restriction = parts.basis && transpose(parts.basis);
  return (load) =>
    addVectors(unforced, timesLoad(W, restriction ? timesLoad(restriction, load) : load));
}
