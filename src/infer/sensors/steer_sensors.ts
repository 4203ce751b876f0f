import { checkInteger, checkpoint, type Job, LimitError } from "../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  indexRange,
  type MatrixLike,
  multiplyVector,
} from "../../linalg/mod.ts";
import { rowSquares } from "../linear/blocks.ts";
import { toCovariance } from "../linear/covariance/to_covariance.ts";
import type { CovarianceInput } from "../linear/covariance/types.ts";
import type { LinearMap } from "../linear/linear_map.ts";
import { checkedMean, checkGiven } from "../linear/problem.ts";
import { type Instruments, noiseLevels, readingColumns } from "./criterion.ts";
import {
  checkedInstruments,
  covarianceOfRoot,
  designOf,
  goalMap,
  type SensorSetup,
} from "./design.ts";
import { checkedBasis, checkedSteps, type Readout } from "./dynamics.ts";
import {
  checkedPositions,
  type Placement,
  type PositionSearchOptions,
  searchPositions,
} from "./search_positions.ts";
import { advance, assimilate, type Filter, startFilter } from "./state_filter.ts";

/** Mobile sensors that watch a moving state. Steps are counted from the start of each cycle. */
export interface SteeringProblem extends SensorSetup {
  /** The map from a state to the next, or a function that gives it for each cycle as winds change. */
  readonly step: LinearMap | Job<[cycle: number], LinearMap>;
  /** The orthonormal V, if the steps are those of a reduced model. */
  readonly basis?: MatrixLike;
  /** The number of steps in a cycle. */
  readonly cycleSteps: number;
  /** The steps at which the sensors are read. Default: 1, 2, …, `cycleSteps`. */
  readonly steps?: ArrayLike<number>;
  /** The covariance of the full initial state. */
  readonly prior: CovarianceInput;
  /** Its mean. Default: 0. */
  readonly priorMean?: number | ArrayLike<number>;
  /** What is to be predicted, or a function that picks it from the estimate at the cycle's start. */
  readonly goal: Readout | Job<[cycle: number, state: Float64Array], Readout>;
  /** Where the sensors stand in cycle 0. */
  readonly start: readonly ArrayLike<number>[];
  /** Takes a cycle's readings: all sensors at the first of `steps`, then all at the next. */
  readonly measure: Job<[positions: Float64Array[], cycle: number], ArrayLike<number>>;
}

/** Options of {@link steerSensors}. */
export interface SteeringOptions extends PositionSearchOptions {
  /** The number of cycles. */
  readonly cycles: number;
  /** Gives the positions for each cycle after the first, in place of the search. */
  readonly route?: Job<[cycle: number, last: Float64Array[]], readonly ArrayLike<number>[]>;
  /** Called at the end of each cycle. */
  readonly onCycle?: (cycle: SteeringCycle) => void;
}

/** What is known at the end of one cycle, from its readings and all earlier ones. */
export interface SteeringCycle extends Placement {
  /** The mean of the goal's predictions. */
  readonly prediction: Float64Array;
  /** The variance of each. */
  readonly predictionVariances: Float64Array;
  /** The mean of the full state. */
  readonly state: Float64Array;
}

/** The result of {@link steerSensors}. */
export interface Steering {
  /** Each cycle, in order. */
  readonly cycles: SteeringCycle[];
  /** The mean of the full initial state, given all readings. */
  readonly initialState: Float64Array;
  /** The variance of each of its entries. What the basis cannot see keeps the prior's. */
  readonly initialVariances: Float64Array;
}

const MOST_STATES = 2000;

/**
 * Measures, inverts, optimizes and moves, cycle after cycle (Wogrin, 2008). A Kalman filter keeps
 * every reading, and each move is the best for the next cycle's goal. The dynamics are taken to be
 * exact. It holds dense matrices of the step's order, which may be 2000 at most: reduce first.
 */
export async function steerSensors(
  problem: SteeringProblem,
  options: SteeringOptions,
): Promise<Steering> {
  checkGiven(problem, "step", "sensor", "noise", "bounds", "prior", "goal", "start", "measure");
  const count = checkInteger("cycles", options?.cycles, 1), cycles: SteeringCycle[] = [];
  const cycleSteps = checkInteger("cycleSteps", problem.cycleSteps, 1);
  const steps = checkedSteps(problem.steps ?? indexRange(1, cycleSteps + 1));
  checkInteger("The last of steps", steps.at(-1)!, 0, cycleSteps);
  const basis = checkedBasis(problem.basis), { route } = options;
  const stateOf = ({ present: { mean: { data } } }: Filter) =>
    basis ? multiplyVector(basis, data) : data.slice();
  let positions = checkedPositions("start", problem.start, problem), filter: Filter | undefined;
  const copies = () => positions.map((position) => position.slice());

  for (let cycle = 0; cycle < count; cycle++) {
    const step = typeof problem.step === "function" ? await problem.step(cycle) : problem.step;
    const instruments = await checkedInstruments(problem, { step, basis }, steps, options);
    filter ??= await firstFilter(problem, instruments, options);
    const goal = goalMap(
      instruments,
      typeof problem.goal === "function"
        ? await problem.goal(cycle, stateOf(filter))
        : problem.goal,
    );
    const design = await designOf(
      instruments,
      covarianceOfRoot(filter.present.root),
      goal,
      options,
    );
    if (route && cycle > 0) {
      positions = checkedPositions("The route", await route(cycle, copies()), problem);
    }
    const search = route || cycle === 0 ? { maxMove: 0 } : { ...options, onProgress: undefined };
    const placement = await searchPositions(design, problem, positions, search);
    positions = placement.positions;

    filter = await withReadings(
      filter,
      instruments,
      positions,
      await problem.measure(copies(), cycle),
    );
    const prediction = (await goal.apply(filter.present.mean)).data;
    const predictionVariances = rowSquares(await goal.apply(filter.present.root));
    filter = await advance(filter, instruments.step, cycleSteps);
    const state = stateOf(filter);
    cycles.push({ ...placement, positions: copies(), prediction, predictionVariances, state });
    options.onCycle?.(cycles[cycle]);
    await checkpoint(options, { stage: "Steering sensors", fraction: (cycle + 1) / count });
  }
  const { initial: { mean, root }, unseen } = filter!;
  return {
    cycles,
    initialState: mean.data,
    initialVariances: addVectors(unseen, rowSquares(root)),
  };
}

function firstFilter(
  { prior, priorMean }: SteeringProblem,
  { step, size, basis }: Instruments,
  options: SteeringOptions,
): Promise<Filter> {
  if (step.rows > MOST_STATES) {
    throw new LimitError(
      "limit_exceeded",
      `Steering takes at most ${MOST_STATES} states, not ${step.rows}. Reduce with hessianBasis.`,
    );
  }
  const covariance = toCovariance(prior, { size, name: "prior" });
  return startFilter(covariance, checkedMean(priorMean, size), basis, options);
}

async function withReadings(
  filter: Filter,
  instruments: Instruments,
  positions: readonly Float64Array[],
  readings: ArrayLike<number>,
): Promise<Filter> {
  const B = await readingColumns(instruments, positions), count = positions.length;
  const levels = noiseLevels(instruments, count);
  const checked = checkedVector("The result of measure", readings, B.columns);
  return await assimilate(filter, B, checked.map((reading, k) => reading / levels[k % count]));
}
