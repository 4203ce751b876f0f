// Time stepping of a corrected model.
import {
  checkNumber,
  checkpoint,
  checkPositive,
  InputError,
  NumericalError,
  short,
  type TaskOptions,
} from "../../../core/mod.ts";
import {
  add,
  addVectors,
  checkedVector,
  columnVector,
  type DenseMatrix,
  fromColumns,
  lu,
  multiplyVector,
  scale,
  sparseIdentity,
  sparseLu,
  SparseMatrix,
  toDense,
  vectorNorm,
} from "../../../linalg/mod.ts";
import type { InputSignal } from "../../../systems/mod.ts";
import type { CorrectedModel } from "./corrected_model.ts";
import { excursionWarnings, NO_EXCURSION } from "./local_law.ts";
import { type Frame, framesOf, inputsAt, type Layout } from "./runs.ts";
import { NEWTON_DEFAULTS, solveCorrected } from "./solve_corrected.ts";
import type { StencilConditions } from "./types.ts";

/** Options of a stencil model's `simulate`. A parameter that never varied may be left out. */
export interface StencilSimulateOptions extends StencilConditions, TaskOptions {
  /** How long to simulate. It is rounded to whole steps. */
  readonly duration: number;
  /** The first time. Default: 0. */
  readonly start?: number;
  /** Read at the times of the steps. Default: zero. */
  readonly input?: InputSignal;
  /** The first state, on the grid. Default: zero. */
  readonly initialState?: ArrayLike<number>;
  /** The first coordinates, in its place. This saves a projection of the full size. */
  readonly initialCoordinates?: ArrayLike<number>;
}

/** The response of a stencil model. */
export interface StencilSimulation {
  /** The start, and the end of each step. */
  readonly times: Float64Array;
  /** A column of coordinates for each time. */
  readonly coordinates: DenseMatrix;
  /** The states on the grid. They are computed when first read, at a cost of the full size. */
  readonly states: DenseMatrix;
  /** How far a feature went outside the range of the samples, as a fraction of that range. */
  readonly extrapolation: number;
  /** What the caller should know. An `extrapolation` above 0.05 is among them. */
  readonly warnings: readonly string[];
}

export interface Scheme {
  readonly model: CorrectedModel;
  readonly layout: Layout;
  readonly step: number;
  readonly implicit: boolean;
  readonly fixed: Readonly<Record<string, number>>;
}

/** A state this many times the largest snapshot, or the first state, has run away. */
const RUNAWAY = 1e4;
/** An implicit step that is less sure than this, beside the largest snapshot, has failed. */
const UNSOLVED = 1e-2;

export async function rollout(
  scheme: Scheme,
  options: StencilSimulateOptions,
): Promise<StencilSimulation> {
  const { model, implicit } = scheme, frames = checkedFrames(scheme, options);
  const path = [firstCoordinates(scheme, options)];
  const limit = RUNAWAY * Math.max(model.scale, vectorNorm(path[0]));
  using stepper = stepperOf(scheme);
  let furthest = NO_EXCURSION, doubt = 0;
  for (let k = 1; k < frames.length; k++) {
    await checkpoint(options, { stage: "time steps", fraction: (k - 1) / (frames.length - 1) });
    const { z, step } = stepper.advance(path[k - 1], frames[k - 1], frames[k]);
    const when = `at t = ${short(frames[k].time)}`;
    if (!(vectorNorm(z) <= limit)) {
      const advice = "Try more weight decay or smoothing, fewer features, or a better known part.";
      throw new NumericalError("unstable", `The learnt model blows up ${when}. ${advice}`);
    }
    if (!(step <= UNSOLVED)) {
      const message = `The implicit step ${when} finds no solution. The learnt model may blow up.`;
      throw new NumericalError("no_convergence", message);
    }
    path.push(z);
    doubt = Math.max(doubt, step);
    const read = implicit ? k : k - 1,
      { size, describe } = model.excursion(path[read], frames[read]);
    if (size > furthest.size) {
      furthest = { size, describe: () => `at t = ${short(frames[read].time)}, ${describe()}` };
    }
  }
  const rough = `Some implicit steps are solved only to ${short(doubt, 2)} of the largest ` +
    "snapshot. The regressor may not be continuous.";
  let states: DenseMatrix | undefined;
  return {
    times: Float64Array.from(frames, ({ time }) => time),
    coordinates: fromColumns(path),
    get states() {
      return states ??= fromColumns(path.map(model.projection.expand));
    },
    extrapolation: furthest.size,
    warnings: [...excursionWarnings(furthest), ...doubt > NEWTON_DEFAULTS.tolerance ? [rough] : []],
  };
}

function checkedFrames({ layout, step, fixed }: Scheme, options: StencilSimulateOptions): Frame[] {
  const steps = Math.max(Math.round(checkPositive("duration", options?.duration) / step), 1);
  const start = checkNumber("start", options.start ?? 0), { input, fields } = options;
  const times = Float64Array.from({ length: steps + 1 }, (_, k) => start + k * step);
  return framesOf(
    { fields, parameters: { ...fixed, ...options.parameters } },
    "the simulation",
    layout,
    times,
    inputsAt(times, layout, input),
  );
}

function firstCoordinates(
  { model, layout: { nodes } }: Scheme,
  { initialState, initialCoordinates }: StencilSimulateOptions,
): Float64Array {
  if (initialState && initialCoordinates) {
    throw new InputError("ambiguous", "Give initialState or initialCoordinates, but not both.");
  }
  if (initialState) {
    return model.projection.compress(checkedVector("initialState", initialState, nodes));
  }
  const given = initialCoordinates ?? model.projection.origin;
  return checkedVector("initialCoordinates", given, model.summary.order);
}

interface Stepper extends Disposable {
  advance(z: Float64Array, from: Frame, to: Frame): { z: Float64Array; step: number };
}

/** Each step solves (A − I/Δt)·z + B·u + constant + (the last z)/Δt + correction = 0. */
function stepperOf({ model, step, implicit }: Scheme): Stepper {
  const { A, B, constant } = model.projection;
  const shifted = add(A, sparseIdentity(A.rows), -1 / step);
  if (implicit) {
    return {
      advance(z, _, to) {
        const linear = { A: shifted, B, constant: addVectors(constant, z, 1 / step) };
        return solveCorrected(model, linear, to, z);
      },
      [Symbol.dispose]() {},
    };
  }
  const M = scale(shifted, -1), factors = M instanceof SparseMatrix ? sparseLu(M) : lu(toDense(M));
  return {
    advance(z, from, to) {
      const known = addVectors(addVectors(constant, z, 1 / step), multiplyVector(B, to.input));
      const right = addVectors(known, model.correction(z, from));
      const finite = Number.isFinite(vectorNorm(right));
      return { z: finite ? factors.solve(columnVector(right)).data : right, step: 0 };
    },
    [Symbol.dispose]: () => factors[Symbol.dispose](),
  };
}
