// Fuel that flows along a tube and burns (Chen, 2012). Node i lies at x = (i + 1)/nodes.
import { checkInteger, checkPositive } from "../../core/mod.ts";
import {
  add,
  type DenseMatrix,
  fromColumns,
  multiplyVector,
  scale,
  sparseIdentity,
  type SparseMatrix,
  tabulate,
  transpose,
} from "../../linalg/mod.ts";
import { randomStream, type SeedOptions } from "../../random/mod.ts";
import { type EntryTerm, NonlinearModel } from "../../systems/mod.ts";
import { gaussianRoot } from "./gaussian_root.ts";
import { neighbours } from "./unit_interval.ts";

/** Options of {@link steadyReactorModel} and {@link transientReactorModel}. */
export interface ReactorOptions {
  /** The number of nodes. Default: 200 if steady, and otherwise 500. */
  readonly nodes?: number;
  /** μ₀ if steady, by default 0.5, and otherwise μ, by default 0.01. */
  readonly diffusivity?: number;
}

const REACTION = { formula: "-exp(logA) * x * (0.2 - x) * exp(-energy / (0.24 - x))" };
const PARAMETERS = { logA: 6, energy: 0.12 };

/** −speed·∂s/∂x by upwind differences, with nothing flowing in. */
function convection(n: number, speed: number): SparseMatrix {
  return scale(add(neighbours(n, -1, false), sparseIdentity(n), -1), speed * n);
}

/**
 * The reactor 0.2·s′ − (μ(s)·s′)′ + g(s) = 0 on (0, 1), with s(0) = 0.1, s′(1) = 0,
 * μ = μ₀/(1 + exp(−10s)) and g = exp(logA)·s·(0.2 − s)·exp(−energy/(0.24 − s)). The parameters are
 * `logA` = 6 and `energy` = 0.12. Solve it with `steadyState`. A and `constant` hold the convection.
 */
export function steadyReactorModel(options: ReactorOptions = {}): NonlinearModel {
  const n = checkInteger("nodes", options.nodes ?? 200, 2), speed = 0.2, inflow = 0.1;
  const diffusivity = checkPositive("diffusivity", options.diffusivity ?? 0.5);
  const flux = (from: number, to: number) =>
    diffusivity / (1 + Math.exp(-5 * (from + to))) * (from - to) * n * n;
  const diffusion: EntryTerm = {
    dependencies: (i) => i === 0 ? [0, 1] : i === n - 1 ? [i, i - 1] : [i, i - 1, i + 1],
    entry: ([s, first, second], i) =>
      flux(first, s) + (i === 0 ? flux(inflow, s) : i === n - 1 ? 0 : flux(second, s)),
  };
  return new NonlinearModel({
    A: convection(n, speed),
    constant: new Float64Array(n).with(0, speed * n * inflow),
    nonlinear: [diffusion, REACTION],
    parameters: PARAMETERS,
  });
}

const INJECTORS = [0.1, 0.3, 0.5, 0.7, 0.9];
const INJECTOR_WIDTH = 0.01;

/**
 * The reactor ∂s/∂t + s′ − μ·s″ = J − g(s) on (0, 1), with s(0) = 0, s′(1) = 0 and the g of
 * {@link steadyReactorModel}. It starts empty. J = B·u is the fuel from five injectors at x = 0.1,
 * 0.3, …, 0.9, each a Gaussian of height uₖ and deviation 0.01. A holds convection and diffusion.
 */
export function transientReactorModel(options: ReactorOptions = {}): NonlinearModel {
  const n = checkInteger("nodes", options.nodes ?? 500, 2);
  const diffusivity = checkPositive("diffusivity", options.diffusivity ?? 0.01);
  const curvature = add(add(neighbours(n, -1, false), neighbours(n, 1)), sparseIdentity(n), -2);
  const jet = (i: number, k: number) =>
    Math.exp(-0.5 * (((i + 1) / n - INJECTORS[k]) / INJECTOR_WIDTH) ** 2);
  return new NonlinearModel({
    A: add(convection(n, 1), curvature, diffusivity * n * n),
    B: tabulate(n, INJECTORS.length, jet),
    inputNames: INJECTORS.map((x) => `injection at ${x}`),
    nonlinear: REACTION,
    parameters: PARAMETERS,
  });
}

/**
 * A random input for {@link transientReactorModel}, sampled at 51 times from 0 to 1. Each rate is a
 * Gaussian process with the mean 5 and the covariance exp(−2·Δt²), drawn again if it goes negative.
 */
export function reactorInjection(
  { seed }: SeedOptions = {},
): { readonly times: Float64Array; readonly values: DenseMatrix } {
  const times = Float64Array.from({ length: 51 }, (_, k) => k / 50), random = randomStream(seed);
  const root = gaussianRoot(times.length, times[1], Math.SQRT1_2);
  const draw = (): Float64Array => {
    const rates = multiplyVector(root, random.normals(times.length)).map((rate) => 5 + rate);
    return rates.every((rate) => rate >= 0) ? rates : draw();
  };
  return { times, values: transpose(fromColumns(INJECTORS.map(draw))) };
}
