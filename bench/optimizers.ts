// Each optimizer against its counterpart in SciPy, on classical problems. Both call the same
// functions, through the same counter.
import {
  minimize,
  type MinimizeOptions,
  type OptimizationMethod,
  type OptimizationProblem,
} from "../src/optimize/public.ts";
import { report } from "./measure.ts";
import { GLOBAL_PROBLEMS } from "./optimizers/global_problems.ts";
import { HOCK_SCHITTKOWSKI } from "./optimizers/hock_schittkowski.ts";
import { MORE_GARBOW_HILLSTROM } from "./optimizers/more_garbow_hillstrom.ts";
import { type ClassicalProblem, isConstrained, isSolvedAt, pose } from "./optimizers/problem.ts";
import { type SciPy, startSciPy } from "./optimizers/scipy.ts";

interface Match {
  readonly method: OptimizationMethod;
  readonly peer: string;
  /** SciPy keeps its default tolerances, but gets as many iterations as it needs. */
  readonly peerOptions: object;
  readonly takes: (problem: ClassicalProblem) => boolean;
  /** Whether derivatives are given, in each of the rounds. */
  readonly derivatives: readonly boolean[];
  readonly residuals?: boolean;
  /** The most calls for each variable, on both sides. */
  readonly budget?: number;
  /** Whether it searches the global problems, until it is within GLOBAL_ACCURACY of the minimum. */
  readonly global?: boolean;
}

const unconstrained = (problem: ClassicalProblem): boolean => !isConstrained(problem);
const bounded = ({ lower, upper }: ClassicalProblem): boolean => (lower ?? upper) !== undefined;
const BOTH = [true, false], MANY = { maxiter: 3000 };
const GLOBAL_ACCURACY = 1e-4;
/** What the peers call their budget of calls, if not "maxfev". */
const BUDGET_NAMES: Readonly<Record<string, string>> = { COBYLA: "maxiter", direct: "maxfun" };

const MATCHES: readonly Match[] = [
  { method: "lbfgs", peer: "L-BFGS-B", peerOptions: {}, takes: unconstrained, derivatives: BOTH },
  // Newton-CG takes no bounds, and must be given the gradient.
  {
    method: "newton-cg",
    peer: "Newton-CG",
    peerOptions: MANY,
    takes: (problem) => unconstrained(problem) && !bounded(problem),
    derivatives: [true],
  },
  {
    method: "newton-cg",
    peer: "trust-constr",
    peerOptions: MANY,
    takes: unconstrained,
    derivatives: BOTH,
  },
  {
    method: "levenberg-marquardt",
    peer: "least_squares",
    peerOptions: { max_nfev: 3000 },
    takes: (problem) => unconstrained(problem) && problem.residuals !== undefined,
    derivatives: BOTH,
    residuals: true,
  },
  { method: "sqp", peer: "SLSQP", peerOptions: MANY, takes: isConstrained, derivatives: BOTH },
  ...["COBYQA", "COBYLA"].map((peer): Match => ({
    method: "derivative-free",
    peer,
    // COBYLA's default is coarser than the test of a solution, so it gets COBYQA's and ours.
    peerOptions: peer === "COBYLA" ? { tol: 1e-6 } : {},
    takes: () => true,
    derivatives: [false],
    budget: 500,
  })),
  {
    method: "nelder-mead",
    peer: "Nelder-Mead",
    peerOptions: { adaptive: true, xatol: 1e-6, fatol: 1e-8, maxiter: 1e6 },
    takes: unconstrained,
    derivatives: [false],
    budget: 2000,
  },
  {
    method: "direct",
    peer: "direct",
    peerOptions: { vol_tol: 0, len_tol: 0, maxiter: 1e5, f_min_rtol: GLOBAL_ACCURACY },
    takes: () => true,
    derivatives: [false],
    budget: 2000,
    global: true,
  },
];

interface Score {
  readonly solved: boolean;
  readonly calls: number;
}

/** A call is one of the objective or residuals, or of their derivative. */
async function score(
  source: ClassicalProblem,
  problem: OptimizationProblem,
  solve: (problem: OptimizationProblem) => Promise<ArrayLike<number> | undefined>,
  target?: number,
): Promise<Score> {
  let calls = 0;
  const counted = { ...problem };
  for (const name of ["objective", "gradient", "residuals", "residualJacobian"] as const) {
    const f = problem[name];
    if (f) Object.assign(counted, { [name]: (x: Float64Array) => (calls++, f(x)) });
  }
  const x = await solve(counted);
  if (x === undefined) return { solved: false, calls };
  if (target === undefined) return { solved: isSolvedAt(source, x), calls };
  return { solved: problem.objective!(Float64Array.from(x)) as number <= target, calls };
}

/** Our options and the peer's, for one problem. */
function optionsFor(
  match: Match,
  { x0, minima: [least] }: ClassicalProblem,
): [MinimizeOptions, object] {
  const { method, peer, peerOptions, budget, global } = match;
  if (!budget) return [{ method }, peerOptions];
  const maxEvaluations = budget * x0.length;
  const target = global ? least + GLOBAL_ACCURACY * (Math.abs(least) || 1) : undefined;
  const limit = { [BUDGET_NAMES[peer] ?? "maxfev"]: maxEvaluations };
  return [{ method, maxEvaluations, target }, {
    ...peerOptions,
    ...limit,
    ...global && { f_min: least },
  }];
}

async function play(match: Match, derivatives: boolean, scipy: SciPy | undefined): Promise<void> {
  const { method, peer, residuals, global } = match;
  const problems = (global ? GLOBAL_PROBLEMS : [...HOCK_SCHITTKOWSKI, ...MORE_GARBOW_HILLSTROM])
    .filter(match.takes);
  const ourMisses: string[] = [], peerMisses: string[] = [], logRatios: number[] = [];
  for (const source of problems) {
    const problem = pose(source, { derivatives, residuals });
    const [options, peerOptions] = optionsFor(match, source), { target } = options;
    const ours = await score(source, problem, async (p) => (await minimize(p, options)).x, target);
    const theirs = scipy &&
      await score(source, problem, (p) => scipy.solve(peer, p, peerOptions), target);
    if (!ours.solved) ourMisses.push(source.name);
    if (!theirs?.solved) peerMisses.push(source.name);
    if (ours.solved && theirs?.solved) logRatios.push(Math.log(ours.calls / theirs.calls));
  }
  const tally = (misses: string[]): string =>
    `${problems.length - misses.length} of ${problems.length}` +
    (misses.length > 0 ? ` (not ${misses.join(", ")})` : "");
  const ratio = Math.exp(logRatios.reduce((a, b) => a + b, 0) / logRatios.length);
  report(
    `${method}, ${derivatives ? "with" : "without"} derivatives`,
    `solves ${tally(ourMisses)}`,
    ...scipy
      ? [`${peer} ${tally(peerMisses)}`, `we make ${ratio.toFixed(2)}× its calls`]
      : ["SciPy is not installed"],
  );
}

export async function benchOptimizers(methods?: readonly string[]): Promise<void> {
  console.log("Optimizers (calls: the geometric mean over the problems that both solve)");
  using scipy = await startSciPy();
  for (const match of MATCHES.filter(({ method }) => methods?.includes(method) ?? true)) {
    for (const derivatives of match.derivatives) await play(match, derivatives, scipy);
  }
}

if (import.meta.main) await benchOptimizers(Deno.args.length > 0 ? Deno.args : undefined);
