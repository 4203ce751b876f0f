// One pass from time 0 to the last reported time.
import { checkpoint, LimitError, type TaskOptions } from "../../../core/mod.ts";
import { DenseMatrix } from "../../../linalg/mod.ts";
import type { Segment } from "../../simulation/signal.ts";
import { TIME_ROUNDING } from "../../simulation/time_grid.ts";
import type { Conditions } from "../terms/types.ts";
import type { ImplicitSystem } from "./implicit_system.ts";
import type { Pacing } from "./pacing.ts";
import type { Sweep } from "./sweep.ts";

/** A stretch of time on which the input is smooth. */
export interface Piece {
  readonly start: number;
  readonly input: Segment["value"];
  /** The times that no step may cross. The last is the end. */
  readonly stops: readonly number[];
}

export interface NonlinearProblem {
  readonly system: ImplicitSystem;
  readonly times: Float64Array;
  readonly duration: number;
  readonly pieces: readonly Piece[];
  readonly parameters: Conditions["parameters"];
  /** Whether E is singular. */
  readonly algebraic: boolean;
  readonly states: boolean;
  readonly maxSteps: number;
  readonly task: TaskOptions;
}

export interface Run {
  readonly outputs: DenseMatrix;
  readonly inputs: DenseMatrix;
  readonly states: DenseMatrix | undefined;
  readonly steps: number;
  /** The largest modulus of any state. */
  readonly peak: number;
  readonly warnings: readonly string[];
}

export async function run(problem: NonlinearProblem, start: Sweep, pacing: Pacing): Promise<Run> {
  using sweep = start;
  const { system: { model }, times, duration, parameters, maxSteps } = problem;
  const [outputs, inputs] = [model.outputs, model.inputs]
    .map((rows) => new DenseMatrix(rows, times.length));
  const states = problem.states ? new DenseMatrix(model.order, times.length) : undefined;
  let reported = 0, steps = 0;
  const reportUpTo = (limit: number) => {
    for (; times[reported] <= limit; reported++) {
      const state = sweep.stateAt(times[reported]), { input } = sweep.conditionsAt(times[reported]);
      outputs.data.set(model.output(state, input), reported * outputs.rows);
      inputs.data.set(input, reported * inputs.rows);
      states?.data.set(state, reported * states.rows);
    }
  };
  for (const { start, input, stops } of problem.pieces) {
    // A time on a break belongs to the next piece, which has the values after the jump.
    const end = stops[stops.length - 1], slack = 2 * TIME_ROUNDING * duration;
    const last = end === duration ? end : end - slack;
    // The term may jump at a break too, so it is asked only on this side.
    const earliest = start * (1 + TIME_ROUNDING), latest = end * (1 - TIME_ROUNDING);
    sweep.conditionsAt = (asked) => {
      const time = Math.min(Math.max(asked, earliest), latest);
      return { time, input: input(time), parameters };
    };
    if (problem.algebraic) sweep.makeConsistent(duration);
    reportUpTo(start);
    for (const stop of stops) {
      while (sweep.time < stop) {
        if (++steps > maxSteps) throw tooManySteps(sweep, problem);
        pacing.advance(sweep, stop);
        reportUpTo(Math.min(sweep.time, last));
        await checkpoint(problem.task, { stage: "time stepping", fraction: sweep.time / duration });
      }
    }
  }
  return { outputs, inputs, states, steps, peak: sweep.peak, warnings: pacing.warnings };
}

function tooManySteps({ time, peak }: Sweep, { maxSteps, duration }: NonlinearProblem): LimitError {
  return new LimitError(
    "limit_exceeded",
    `After maxSteps = ${maxSteps} steps the simulation is at t = ${time.toPrecision(4)} of ` +
      `${duration}, and the state has reached ${
        peak.toPrecision(2)
      }. Unless the model blows up or ` +
      "chatters on a discontinuity, raise maxSteps or loosen the tolerance.",
  );
}
