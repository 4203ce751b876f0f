// The best residues for given poles.
import {
  type DenseMatrix,
  frobeniusNorm,
  leastSquares,
  multiply,
  scaleDiagonally,
  submatrix,
  subtract,
} from "../../../linalg/mod.ts";
import { orderOf, type Poles, statesOfPoles } from "./modal_form.ts";
import type { Regression } from "./regression.ts";
import { RidgeSolver } from "./ridge_solver.ts";

/** How a least-squares problem is posed. */
export interface Weighting {
  /** One for each row. */
  readonly weights: Float64Array;
  readonly ridge: number;
}

export interface PoleFit {
  readonly poles: Poles;
  readonly weighting: Weighting;
  readonly solver: RidgeSolver;
  /** A row for each regressor, and a column for each channel. */
  readonly coefficients: DenseMatrix;
  /** The targets less the fit, without weights. */
  readonly residual: DenseMatrix;
  /** The norm of the weighted residual. */
  readonly misfit: number;
  readonly error: number;
  /** The unknowns of one channel: its coefficients and the poles. */
  readonly unknowns: number;
}

export function fitResidues(problem: Regression, poles: Poles, weighting: Weighting): PoleFit {
  const weighted = (X: DenseMatrix) => scaleDiagonally(X, { rows: weighting.weights });
  const regressors = problem.regressors(poles);
  const solver = new RidgeSolver(weighted(regressors), weighting.ridge);
  const coefficients = solver.solve(weighted(problem.targets));
  const residual = subtract(problem.targets, multiply(regressors, coefficients));
  return {
    poles,
    weighting,
    solver,
    coefficients,
    residual,
    misfit: frobeniusNorm(weighted(residual)),
    error: problem.errorOf(residual),
    unknowns: regressors.columns + orderOf(poles),
  };
}

/** The poles in the order of what the fit would lose without each, the least needed last. */
export function byImportance({ groups }: Regression, fit: PoleFit): Poles {
  const { poles, coefficients } = fit, factor = fit.solver.covarianceFactor();
  const order = orderOf(poles);
  const losses = statesOfPoles(poles).map((states) => {
    const rows = Array.from({ length: groups }, (_, g) => states.map((k) => k + g * order)).flat();
    const [F, x] = [factor, coefficients].map((X) => submatrix(X, { rows }));
    return frobeniusNorm(leastSquares(F, x)) / Math.sqrt(states.length);
  });
  return [...poles.keys()].sort((i, j) => losses[j] - losses[i]).map((k) => poles[k]);
}
