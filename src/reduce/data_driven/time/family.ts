// Models of each order, from a fit to a time series.
import { hasCode, NumericalError, type TaskOptions } from "../../../core/mod.ts";
import {
  columnOf,
  DenseMatrix,
  joinColumns,
  multiply,
  scale,
  scaleDiagonally,
  sliceColumns,
  subtract,
  transpose,
} from "../../../linalg/mod.ts";
import { FirstOrderModel } from "../../../systems/mod.ts";
import { balancedTruncation } from "../../linear/balanced/balanced_truncation.ts";
import { eigenmodes, type Mode } from "../../linear/pole_residue.ts";
import type { Candidate, Family } from "../candidate.ts";
import type { Reference } from "../poles/grow_poles.ts";
import { modalMatrices, modesOfPole, orderOf, statesOfPoles } from "../poles/modal_form.ts";
import type { PoleFit } from "../poles/pole_fit.ts";
import { RidgeSolver } from "../poles/ridge_solver.ts";
import type { PoleFinder } from "../poles/vector_fitting.ts";
import type { TimeRegression } from "./regression.ts";

/** At most `rank` modes for each pole. An unknown initial state counts as a last input. */
function modesOf({ groups }: TimeRegression, { poles, coefficients }: PoleFit, rank = Infinity) {
  const order = orderOf(poles), shape = [coefficients.columns, groups];
  return statesOfPoles(poles).flatMap((states, k) =>
    modesOfPole(poles[k], shape, (i, j, state) => coefficients.get(j * order + states[state], i))
      .slice(0, rank)
  );
}

/** The states of the modes at the sample times. */
function trajectory(problem: TimeRegression, modes: readonly Mode[], B: DenseMatrix): DenseMatrix {
  const poles = modes.map(({ pole }) => pole),
    states = new DenseMatrix(problem.targets.rows, B.rows);
  const { data, rows } = states;
  problem.responses(poles).forEach(({ data: unit }, input) => {
    for (const [first, second] of statesOfPoles(poles)) {
      const re = B.get(first, input), im = second === undefined ? 0 : B.get(second, input);
      for (let i = first * rows; i < (first + 1) * rows; i++) {
        data[i] += re * unit[i];
        if (second === undefined) continue;
        data[i] -= im * unit[i + rows];
        data[i + rows] += re * unit[i + rows] + im * unit[i];
      }
    }
  });
  return states;
}

/** Keeps the poles and the input side of the modes, and fits the output side to the samples. */
function candidateOf(problem: TimeRegression, modes: readonly Mode[], fit: PoleFit): Candidate {
  const { targets, groups, inputUnits, outputUnits, assumptions } = problem;
  const { A, B } = modalMatrices(modes, [targets.columns, groups]), inputs = inputUnits.length;
  const regressors = joinColumns([trajectory(problem, modes, B), problem.direct]);
  const solution = new RidgeSolver(regressors, fit.weighting.ridge).solve(targets);
  const residual = subtract(targets, multiply(regressors, solution));
  const map = scaleDiagonally(transpose(solution), { rows: outputUnits });
  const perInput = (X: DenseMatrix, start: number) =>
    scaleDiagonally(sliceColumns(X, start, start + inputs), {
      columns: inputUnits.map((unit) => 1 / unit),
    });
  const start = scale(sliceColumns(B, inputs), problem.stateUnit), C = sliceColumns(map, 0, A.rows);
  return {
    model: new FirstOrderModel(
      inputs > 0 ? { A, B: perInput(B, 0), C, D: perInput(map, A.rows) } : { A, B: start, C },
    ),
    residual,
    error: problem.errorOf(residual),
    gap: problem.errorOf(subtract(residual, fit.residual)),
    initialState: assumptions.initialState && inputs > 0 ? start.data : undefined,
    offsets: assumptions.offsets ? columnOf(map, map.columns - 1) : undefined,
  };
}

export function timeFamily(
  problem: TimeRegression,
  reference: Reference,
  find: PoleFinder,
  { signal }: TaskOptions,
): Family {
  const { fit } = reference, modes = modesOf(problem, fit);
  const whole = new FirstOrderModel(
    modalMatrices(modes, [problem.targets.columns, problem.groups]),
  );

  async function truncated(order: number): Promise<Candidate[]> {
    try {
      const { model } = await balancedTruncation(whole, { order, signal });
      const kept = eigenmodes(model).map((mode) => ({ ...mode, pole: problem.admit(mode.pole) }));
      return model.order <= order ? [candidateOf(problem, kept, fit)] : [];
    } catch (error) {
      // The order is below the number of poles that are unstable or on the axis.
      if (error instanceof NumericalError || hasCode(error, "invalid_argument")) return [];
      throw error;
    }
  }

  return {
    problem,
    reference,
    full: candidateOf(problem, modes, fit),
    async at(order) {
      const direct = order < orderOf(fit.poles) ? await find(order, fit, fit.weighting) : fit;
      return [candidateOf(problem, modesOf(problem, direct, 1), fit), ...await truncated(order)];
    },
  };
}
