// Vector fitting (Gustavsen and Semlyen, 1999), relaxed (Gustavsen, 2006), and with each channel's
// residues eliminated first. On time series it is the iteration of Steiglitz and McBride (1965).
import { checkpoint, type TaskOptions } from "../../../core/mod.ts";
import {
  columnOf,
  columnVector,
  complexAbs,
  DenseMatrix,
  dot,
  joinColumns,
  joinRows,
  multiply,
  multiplyVector,
  qr,
  scaleDiagonally,
  sliceColumns,
  subtract,
  tabulate,
} from "../../../linalg/mod.ts";
import { randomStream } from "../../../random/mod.ts";
import { orderOf, type Poles } from "./modal_form.ts";
import { byImportance, fitResidues, type PoleFit, type Weighting } from "./pole_fit.ts";
import type { Regression } from "./regression.ts";
import { RidgeSolver } from "./ridge_solver.ts";

/** Finds a fit with about `order` poles, and may start from an earlier one. */
export type PoleFinder = (order: number, from: PoleFit, weighting: Weighting) => Promise<PoleFit>;

const MOST_CHANNELS = 9;
const MOST_ITERATIONS = 12;
// An iteration that leaves more of the misfit than this has stalled.
const STALLED = 0.97;

/** The channels, or a few random sums of them, which have the same poles. */
export function mixedChannels({ targets }: Regression): DenseMatrix {
  if (targets.columns <= MOST_CHANNELS) return targets;
  const random = randomStream();
  return multiply(targets, tabulate(targets.columns, MOST_CHANNELS, () => random.normal()));
}

/** Poles that are allowed, the fastest first: eigenvalues of a matrix graded so keep their digits. */
export function admitted(problem: Regression, poles: Poles): Poles {
  return poles.map((pole) => problem.admit(pole)).sort((a, b) => complexAbs(b) - complexAbs(a));
}

/** The zeros of the σ for which σ·data is closest to a response with the present poles. */
function relocated(problem: Regression, channels: DenseMatrix, fit: PoleFit): Poles {
  const { poles, solver, weighting: { weights } } = fit, { probe } = problem;
  const order = orderOf(poles);
  const R = joinRows(Array.from({ length: channels.columns }, (_, j) => {
    const signal = columnOf(channels, j);
    const terms = joinColumns([problem.filtered(poles, signal), columnVector(signal)]);
    return qr(solver.remainder(scaleDiagonally(terms, { rows: weights }))).R;
  }));
  // The mean of σ = d + Σ cₖ·(filter k) is held at 1, which leaves d = 1 − means·c.
  const means = multiplyVector(problem.filtered(poles, probe), probe, { transposed: true })
    .map((sum) => sum / dot(probe, probe));
  const constant = sliceColumns(R, order);
  const A = subtract(
    multiply(constant, new DenseMatrix(1, order, means)),
    sliceColumns(R, 0, order),
  );
  const c = new RidgeSolver(A, 1e-13).solve(constant).data, d = 1 - dot(means, c);
  const divisor = Math.abs(d) > 1e-8 ? d : 1e-8;
  return admitted(problem, problem.zeros(poles, c.map((value) => value / divisor)));
}

/** Drops the least needed poles, a few at a time, until at most `order` are left. */
function thinned(problem: Regression, from: PoleFit, order: number): PoleFit {
  let fit = from;
  while (orderOf(fit.poles) > order) {
    const drop = Math.ceil((orderOf(fit.poles) - order) / 4);
    fit = fitResidues(problem, byImportance(problem, fit).slice(0, -drop), fit.weighting);
  }
  return fit;
}

export function vectorFitting(problem: Regression, task: TaskOptions): PoleFinder {
  const channels = mixedChannels(problem);
  return async (order, from, weighting) => {
    const kept = thinned(problem, from, order), missing = order - orderOf(kept.poles);
    const weighted = scaleDiagonally(kept.residual, { rows: weighting.weights });
    const added = missing > 0 ? problem.propose(weighted, missing, kept.poles) : [];
    let fit = fitResidues(problem, admitted(problem, [...kept.poles, ...added]), weighting);
    let best = fit;
    for (let k = 0, stalls = 0; order > 0 && k < MOST_ITERATIONS && stalls < 2; k++) {
      await checkpoint(task);
      fit = fitResidues(problem, relocated(problem, channels, fit), weighting);
      stalls = fit.misfit < STALLED * best.misfit ? 0 : stalls + 1;
      if (fit.misfit < best.misfit) best = fit;
    }
    return best;
  };
}
