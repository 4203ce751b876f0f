// One pass's search for the parameters at which to enrich the bases.
import type { TaskOptions } from "../../core/mod.ts";
import {
  addVectors,
  columnVector,
  type DenseMatrix,
  dot,
  identity,
  multiply,
  multiplyVector,
  OrthonormalBasis,
  scaleVector,
  subtractVectors,
  vectorNorm,
} from "../../linalg/mod.ts";
import { minimizeLbfgs } from "../../optimize/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import { matrixAction } from "../linear/covariance/explicit.ts";
import type { BlockAction } from "../linear/covariance/types.ts";
import type { AffineDynamics, AffineRun } from "./affine_dynamics.ts";
import { misfit } from "./misfit.ts";
import type { Settings } from "./options.ts";
import { applied, type CheckedProblem, whitenedPrior } from "./problem.ts";

/** A model as a function of the full parameters. */
type Simulation = (parameters: Float64Array) => AffineRun;
type Objective = (parameters: Float64Array) => { value: number; gradient: Float64Array };

/** The state of the reduction at the start of a pass. */
export interface Pass {
  readonly problem: CheckedProblem;
  readonly settings: Settings;
  readonly full: Simulation;
  readonly V: DenseMatrix;
  readonly P: DenseMatrix;
  readonly reduced: AffineDynamics;
}

/** The error's gradient vanishes where the last pass made the model exact, so starts are shaken. */
const SHAKE = 0.3, DEEPEST_START = 0.8;

export function reducedSimulation({ reduced, P }: Pass): Simulation {
  return (parameters) => {
    const run = reduced.simulate(multiplyVector(P, parameters, { transposed: true }));
    return { ...run, gradient: (weights) => multiplyVector(P, run.gradient(weights)) };
  };
}

/** −J and its gradient. */
export function greedyObjective(pass: Pass): Objective {
  const { problem: { model, prior, mean, noise, data }, settings, full, V, P } = pass;
  const { weights, norm, centred, search } = settings, reduced = reducedSimulation(pass);
  // Through projected parameters the data could never point out of the span of P.
  const fitted = weights.error === 0 || search === "growing" ? model.project(V).simulate : reduced;
  const projection = (x: Float64Array) =>
    multiplyVector(P, multiplyVector(P, x, { transposed: true }));
  return (parameters) => {
    const deviation = centred ? subtractVectors(parameters, mean) : projection(parameters);
    const pull = prior.solve(columnVector(deviation)).data;
    let value = weights.prior * dot(deviation, pull);
    let gradient = scaleVector(centred ? pull : projection(pull), 2 * weights.prior);
    if (weights.error > 0) {
      const exact = full(parameters), cheap = reduced(parameters);
      const gap = misfit(exact.outputs.data, cheap.outputs.data, noise, norm);
      const slope = subtractVectors(exact.gradient(gap.gradient), cheap.gradient(gap.gradient));
      value -= weights.error * gap.value;
      gradient = addVectors(gradient, slope, -weights.error);
    }
    if (weights.data > 0) {
      const run = fitted(parameters), gap = misfit(run.outputs.data, data!, noise, norm);
      value += weights.data * gap.value;
      gradient = addVectors(gradient, run.gradient(gap.gradient), weights.data);
    }
    return { value, gradient };
  };
}

/** The S of θ = mean + S·z, for the parameters that are searched. ‖z‖ is the prior's norm. */
function searchedDirections(pass: Pass, objective: Objective, from: Float64Array): BlockAction {
  const { problem, settings: { search }, P } = pass;
  if (search === "full") return whitenedPrior(problem).root;
  using basis = new OrthonormalBasis(P.rows);
  basis.append(P);
  if (search === "growing") {
    basis.append(problem.prior.multiply(columnVector(objective(from).gradient)));
  }
  const span = basis.vectors(), { root } = whitenedPrior(problem, span);
  return matrixAction(multiply(span, root.apply(identity(span.columns))));
}

/**
 * A local maximum of J, from the last one. The error grows exponentially with instability, so J is
 * searched within a ball, onto which z = w / √(1 + ‖w‖²/radius²) maps all of space.
 */
export async function searchParameters(
  pass: Pass,
  last: Float64Array,
  random: RandomStream,
  { signal }: TaskOptions,
): Promise<Float64Array> {
  const { problem: { prior, mean }, settings: { radius, weights, searchIterations } } = pass;
  const [draw] = prior.sample(1, { seed: random });
  const from = weights.error > 0 ? addVectors(last, draw, SHAKE / Math.sqrt(prior.size)) : last;
  const objective = greedyObjective(pass), S = searchedDirections(pass, objective, from);
  const shrinkage = (w: Float64Array) => 1 / Math.sqrt(1 + dot(w, w) / radius ** 2);
  const parametersAt = (w: Float64Array) => addVectors(mean, applied(S.apply, w), shrinkage(w));

  let start = S.adjoint(prior.solve(columnVector(subtractVectors(from, mean)))).data;
  const depth = vectorNorm(start) / radius, kept = Math.min(depth, DEEPEST_START);
  if (depth > 0) start = scaleVector(start, kept / depth / Math.sqrt(1 - kept * kept));

  const { x } = await minimizeLbfgs({
    x0: start,
    objective(w) {
      const { value, gradient } = objective(parametersAt(w)), factor = shrinkage(w);
      const slope = scaleVector(applied(S.adjoint, gradient), factor);
      return { value, gradient: addVectors(slope, w, -dot(slope, w) * (factor / radius) ** 2) };
    },
  }, { signal, maxIterations: searchIterations, scale: new Float64Array(S.columns).fill(1) });
  return parametersAt(x);
}
