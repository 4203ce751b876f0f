// A model that starts at rest and has given moments has no free amplitudes: its transient is
// −H·exp(F·t)·P·ω(0), and P follows from the poles. So only the poles are fitted.
import { type TaskOptions, throwIfCancelled } from "../../../core/mod.ts";
import {
  columnVector,
  complex,
  complexAbs,
  type DenseMatrix,
  eigenvalues,
  multiply,
  multiplyVector,
  scale,
  scaleVector,
  solve,
  solveSylvester,
  transpose,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { minimizeLevenbergMarquardt } from "../../../optimize/mod.ts";
import { type Poles, stateMatrix, unitInput, upperHalf } from "../poles/modal_form.ts";
import { ExponentialSum } from "./exponential_sum.ts";
import type { FreeResponseFit } from "./fit_free_response.ts";
import { boundsOf } from "./refine_exponentials.ts";
import type { SignalGenerator } from "./signal_generator.ts";

export interface RestProblem extends TaskOptions {
  readonly times: Float64Array;
  readonly transient: Float64Array;
  readonly generator: SignalGenerator;
  readonly moments: Float64Array;
  readonly stable: boolean;
  readonly maxIterations: number;
}

/** F, H and −P·ω(0), as `imposeMoments` finds them, but without its checks. */
function restingModel({ generator: { S, L, initialState }, moments }: RestProblem, poles: Poles) {
  const F = stateMatrix(poles), H = Float64Array.from(unitInput(poles));
  const steadyState = (A: DenseMatrix, B: DenseMatrix) =>
    solveSylvester(A, scale(S, -1), multiply(B, [L]));
  const G = solve(transpose(steadyState(transpose(F), columnVector(H))), columnVector(moments));
  return { F, H, start: scaleVector(multiplyVector(steadyState(F, G), initialState), -1) };
}

async function search(problem: RestProblem, poles: Poles): Promise<FreeResponseFit> {
  const { times, transient, stable, maxIterations, signal } = problem;
  const sum = new ExponentialSum(times, poles, stable),
    size = vectorNorm(transient),
    bounds = boundsOf(sum);
  const { x, value, status } = await minimizeLevenbergMarquardt({
    x0: bounds.upper.map(() => 0),
    bounds,
    residuals(x) {
      const { H, start } = restingModel(problem, sum.poles(x));
      return scaleVector(
        sum.errors(x, start.map((entry, k) => H[k] ? entry : -entry), transient),
        1 / size,
      );
    },
  }, { maxIterations, signal });
  throwIfCancelled(signal);
  const { F, H, start } = restingModel(problem, sum.poles(x)), error = Math.sqrt(value);
  const ending = status === "max_iterations" ? status : "converged";
  return { F, H, initialStates: columnVector(start), loss: error * size, error, status: ending };
}

/** Searches from the poles of a free fit, and from lightly damped ones at the generator's points. */
export async function fitFromRest(
  problem: RestProblem,
  free: FreeResponseFit,
): Promise<FreeResponseFit> {
  const slowest = 10 / problem.times.at(-1)!;
  const atPoints = upperHalf(eigenvalues(problem.generator.S))
    .map((point, k) => complex(-(0.03 * complexAbs(point) || slowest) * (1 + k / 100), point.im));
  const first = await search(problem, upperHalf(eigenvalues(free.F)));
  const second = await search(problem, atPoints);
  return { ...first.error <= second.error ? first : second, values: free.values };
}
