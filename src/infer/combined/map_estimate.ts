import { short, type TaskOptions } from "../../core/mod.ts";
import {
  addVectors,
  type DenseMatrix,
  dot,
  multiplyVector,
  scaleVector,
} from "../../linalg/mod.ts";
import { minimizeLbfgs, type OptimizationStatus } from "../../optimize/mod.ts";
import { checkGiven } from "../linear/problem.ts";
import { misfit } from "./misfit.ts";
import { applied, checkedProblem, type ParameterProblem, whitenedPrior } from "./problem.ts";

/** Options of {@link mapEstimate}. An aborted `signal` ends the search with its best point. */
export interface MapOptions extends TaskOptions {
  /** As for `minimize`. Default: 1e-4. */
  readonly tolerance?: number;
  /** Default: 5000. */
  readonly maxIterations?: number;
}

/** The most probable parameters. */
export interface MapEstimate {
  /** The full parameters, also from a reduced model. */
  readonly parameters: Float64Array;
  /** The outputs there, of the model that was given. */
  readonly outputs: DenseMatrix;
  /** The minimized value. With a good model and the right noise it is near half the number of data. */
  readonly value: number;
  /** Why the search stopped. */
  readonly status: OptimizationStatus;
  /** The simulations, each with one adjoint sweep. */
  readonly evaluations: number;
  /** What the user should know. */
  readonly warnings: readonly string[];
}

/**
 * A local minimum of ½‖y(θ) − data‖² + ½‖θ − mean‖², in the norms of the inverse covariances of the
 * noise and the prior, by L-BFGS with adjoint gradients from the prior's mean. For a model with a
 * parameter basis, θ ranges over its span, and no iteration costs anything of the full size.
 */
export async function mapEstimate(
  problem: ParameterProblem & { readonly data: ArrayLike<number> },
  options: MapOptions = {},
): Promise<MapEstimate> {
  checkGiven(problem, "data");
  const checked = checkedProblem(problem), { model, noise, data } = checked;
  const P = model.parameterBasis, { centre, root, offset } = whitenedPrior(checked, P);
  const parametersAt = (z: Float64Array) => addVectors(centre, applied(root.apply, z));
  function objective(z: Float64Array): { value: number; gradient: Float64Array } {
    const run = model.simulate(parametersAt(z)), fit = misfit(run.outputs.data, data!, noise);
    const slope = applied(root.adjoint, run.gradient(scaleVector(fit.gradient, 1 / 2)));
    return { value: (fit.value + dot(z, z) + offset) / 2, gradient: addVectors(z, slope) };
  }
  const { signal, onProgress, tolerance = 1e-4, maxIterations = 5000 } = options;
  const { x, value, status, message, evaluations, warnings } = await minimizeLbfgs(
    { objective, x0: new Float64Array(root.columns) },
    { signal, onProgress, tolerance, maxIterations, memory: 50 },
  );
  const found = parametersAt(x), { outputs } = model.simulate(found);
  const excess = misfit(outputs.data, data!, noise).value / model.dataCount;
  const notes = status === "converged" ? [...warnings] : [message, ...warnings];
  // Pure noise gives χ²/n a standard deviation of √(2/n).
  if (excess > 1 + 5 * Math.sqrt(2 / model.dataCount)) {
    notes.push(
      `The misfit is ${short(Math.sqrt(excess))} times what the noise explains. The model or its ` +
        "bases are too poor, or the noise is larger than stated.",
    );
  }
  return {
    parameters: P ? multiplyVector(P, found) : found,
    outputs,
    value,
    status,
    evaluations,
    warnings: notes,
  };
}
