import { checkInteger, checkPositive, hasCode, NumericalError } from "../../core/mod.ts";
import {
  add,
  checkedVector,
  checkSameColumns,
  checkSameRows,
  checkSameShape,
  checkSquare,
  DenseMatrix,
  innerProduct,
  type MatrixLike,
  maxNorm,
  multiply,
  multiplyVector,
  type RealMatrix,
  scale,
  scaleVector,
  sparseIdentity,
  SparseMatrix,
} from "../../linalg/mod.ts";
import { type InputSignal, sampleInput } from "../../systems/mod.ts";
import { finiteMatrix } from "../linear/linear_map.ts";
import { checkGiven } from "../linear/problem.ts";
import { checkedBasis } from "../sensors/dynamics.ts";
import { galerkin } from "../transport/flow_operator.ts";
import { implicitEuler } from "./implicit_euler.ts";
import {
  checkedTerms,
  type Terms,
  termsInBothBases,
  termsInStateBasis,
  type UnknownTerm,
} from "./terms.ts";

/** One experiment on E·x′ = (A + Σ θᵢ·Aᵢ)·x + B·u, y = C·x. */
export interface AffineDynamicsInput {
  /** The part that is known. Default: zero. */
  readonly A?: MatrixLike;
  /** The Aᵢ. Default: every entry, row after row. */
  readonly unknowns?: readonly UnknownTerm[];
  /** The input matrix. */
  readonly B: MatrixLike;
  /** The output matrix. */
  readonly C: MatrixLike;
  /** Default: the identity. */
  readonly E?: MatrixLike;
  /** u, as for `simulate`. It is read at the end of each step. Default: zero. */
  readonly input?: InputSignal;
  /** Default: zero. */
  readonly initialState?: ArrayLike<number>;
  /** The length of a step. */
  readonly timeStep: number;
  /** Their number. */
  readonly steps: number;
  /** The outputs are read after every so many steps. Default: 1. */
  readonly readEvery?: number;
}

/** A simulation at one θ. */
export interface AffineRun {
  /** A column for each reading. Its `data` lists all outputs of one reading, then the next's. */
  readonly outputs: DenseMatrix;
  /** A column for the end of each step, in the model's own coordinates. */
  readonly states: DenseMatrix;
  /** The gradient by θ of Σ weightsₖ·outputs.dataₖ, from one adjoint sweep. */
  gradient(weights: ArrayLike<number>): Float64Array;
  /** The states of that sweep, with a column for each step. */
  adjoint(weights: ArrayLike<number>): DenseMatrix;
}

/** A linear system with unknown parameters under one experiment, full or reduced. */
export interface AffineDynamics {
  /** The number of states. */
  readonly order: number;
  /** The number of parameters that `simulate` takes. */
  readonly parameterCount: number;
  /** The number of outputs times that of readings. */
  readonly dataCount: number;
  /** If the parameters are reduced, the P for which the full ones are P·θ. */
  readonly parameterBasis?: DenseMatrix;
  /** Steps the system by backward Euler. It throws `unstable` if the state overflows. */
  simulate(parameters: ArrayLike<number>): AffineRun;
  /** The Galerkin projection onto orthonormal bases of the states and, if given, the parameters. */
  project(stateBasis: MatrixLike, parameterBasis?: MatrixLike): AffineDynamics;
}

interface Parts {
  readonly E: RealMatrix;
  readonly A: RealMatrix;
  readonly terms: Terms;
  readonly C: RealMatrix;
  /** Δt·B·u for each step. */
  readonly forcing: DenseMatrix;
  readonly start: Float64Array;
  /** It picks the columns of the steps that are read. */
  readonly readings: SparseMatrix;
  readonly timeStep: number;
  readonly parameterBasis?: DenseMatrix;
}

const OVERFLOW = 1e100;

/**
 * A system whose matrix is linear in many unknown parameters, for {@link combinedReduction} and
 * {@link mapEstimate}. A simulation costs one factorization and a solve a step; so does a gradient,
 * whatever the number of parameters.
 */
export function affineDynamics(input: AffineDynamicsInput): AffineDynamics {
  checkGiven(input, "B", "C", "timeStep", "steps");
  const B = finiteMatrix("B", input.B), C = finiteMatrix("C", input.C), size = B.rows;
  const A = finiteMatrix("A", input.A ?? new SparseMatrix(size, size));
  const E = finiteMatrix("E", input.E ?? sparseIdentity(size));
  checkSquare("A", A);
  checkSameRows("B", B, "A", A);
  checkSameColumns("C", C, "A", A);
  checkSameShape("E", E, "A", A);
  const timeStep = checkPositive("timeStep", input.timeStep);
  const steps = checkInteger("steps", input.steps, 1);
  const every = checkInteger("readEvery", input.readEvery ?? 1, 1, steps);
  const times = Array.from({ length: steps }, (_, k) => (k + 1) * timeStep);
  const U = sampleInput(input.input ?? new Float64Array(B.columns), B.columns, times);
  const read = Array.from({ length: Math.floor(steps / every) }, (_, j) => j);
  const picked = read.map((j) => (j + 1) * every - 1);
  return dynamicsOf({
    E,
    A,
    terms: checkedTerms(input.unknowns, A),
    C,
    forcing: scale(multiply(B, U), timeStep),
    start: checkedVector("initialState", input.initialState ?? new Float64Array(size), size),
    readings: SparseMatrix.fromTriplets(steps, read.length, picked, read, read.map(() => 1)),
    timeStep,
  });
}

function dynamicsOf(parts: Parts): AffineDynamics {
  return {
    order: parts.A.rows,
    parameterCount: parts.terms.count,
    dataCount: parts.C.rows * parts.readings.columns,
    parameterBasis: parts.parameterBasis,
    simulate: (parameters) => simulate(parts, parameters),
    project: (V, P) => dynamicsOf(projected(parts, V, P)),
  };
}

function withoutOverflow(sweep: () => DenseMatrix): DenseMatrix {
  try {
    const X = sweep();
    if (maxNorm(X.data) < OVERFLOW) return X;
  } catch (error) {
    if (!hasCode(error, "not_finite")) throw error;
  }
  throw new NumericalError("unstable", "The state overflows at these parameters.");
}

function simulate(parts: Parts, parameters: ArrayLike<number>): AffineRun {
  const { E, C, terms, readings, timeStep } = parts;
  const A = add(parts.A, terms.combine(checkedVector("parameters", parameters, terms.count)));
  using recurrence = implicitEuler(E, A, timeStep);
  const states = withoutOverflow(() => recurrence.forward(parts.start, parts.forcing));
  const outputs = multiply(multiply(C, states), readings);
  function adjoint(weights: ArrayLike<number>): DenseMatrix {
    const checked = checkedVector("weights", weights, outputs.data.length);
    const W = new DenseMatrix(outputs.rows, outputs.columns, checked);
    const forcing = innerProduct(C, multiply(W, readings, { right: "transpose" }));
    using recurrence = implicitEuler(E, A, timeStep);
    return withoutOverflow(() => recurrence.backward(forcing));
  }
  return {
    outputs,
    states,
    adjoint,
    gradient: (weights) => scaleVector(terms.contract(adjoint(weights), states), timeStep),
  };
}

function projected(parts: Parts, stateBasis: MatrixLike, parameterBasis?: MatrixLike): Parts {
  checkGiven({ stateBasis }, "stateBasis");
  const V = checkedBasis(stateBasis)!, P = checkedBasis(parameterBasis), { terms } = parts;
  checkSameRows("stateBasis", V, "A", parts.A);
  if (P) checkSameRows("parameterBasis", P, "θ", { rows: terms.count, columns: 1 });
  const earlier = parts.parameterBasis;
  return {
    ...parts,
    E: galerkin(parts.E, V),
    A: galerkin(parts.A, V),
    terms: P ? termsInBothBases(terms, V, P) : termsInStateBasis(terms, V),
    C: multiply(parts.C, V),
    forcing: innerProduct(V, parts.forcing),
    start: multiplyVector(V, parts.start, { transposed: true }),
    parameterBasis: P && earlier ? multiply(earlier, P) : P ?? earlier,
  };
}
