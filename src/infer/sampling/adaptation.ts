// The warm-up that learns a random walk: a length for each variable, a covariance, and its scale.
import { hasCode } from "../../core/mod.ts";
import {
  add,
  cholesky,
  type DenseMatrix,
  diagonal,
  fromColumns,
  meanOf,
  outerProduct,
  scale,
  subtractVectors,
  symmetricPart,
} from "../../linalg/mod.ts";
import type { Chain, Draw } from "./chain.ts";
import type { Ensemble } from "./ensemble.ts";
import { coordinateMove, randomWalk } from "./moves.ts";
import { rescueStragglers } from "./stragglers.ts";

const STAGE = "warming up";
const SWEEPS = 80, LEAST_BLOCK = 20, BLOCK_GROWTH = 0.1, SHARE_FOR_SCALE = 0.15;

/** The best step for a Gaussian is this times its covariance (Gelman, Roberts and Gilks, 1996). */
const stepPerVariance = (size: number) => 2.38 ** 2 / size;
/** Its acceptance rate falls from 0.44 in one variable to 0.234 in many. */
const bestAcceptance = (size: number) => 0.234 + 0.206 / size;

const median = (values: ArrayLike<number>) => Float64Array.from(values).sort()[values.length >> 1];

function guessedLogLengths({ x, bounds: { lower, upper } }: Chain): Float64Array {
  return x.map((entry, i) => Math.log(0.1 * Math.min(upper[i] - lower[i], Math.abs(entry) || 1)));
}

/** Moves one variable at a time. Runs of like outcomes speed up the change, to cross many decades. */
async function learnLengths(ensemble: Ensemble, sweeps: number): Promise<DenseMatrix> {
  const { chains } = ensemble, size = chains[0].x.length, settled = sweeps >> 1;
  const logLengths = chains.map(guessedLogLengths), runs = chains.map(() => new Int32Array(size));
  const averages = logLengths.map((guess) => guess.slice());
  await ensemble.advance(STAGE, sweeps * size, async (chain, c, step) => {
    const i = step % size, sweep = (step - i) / size, run = runs[c];
    const moved = await chain.step(coordinateMove(i, Math.exp(logLengths[c][i]))) > 0;
    run[i] = moved ? Math.max(run[i], 0) + 1 : Math.min(run[i], 0) - 1;
    logLengths[c][i] += moved ? 0.6 * Math.min(run[i], 4) : 0.3 * Math.max(run[i], -7);
    averages[c][i] += (logLengths[c][i] - averages[c][i]) / Math.max(1, sweep - settled + 1);
  });
  const lengths = averages[0].map((_, i) => Math.exp(median(averages.map((logs) => logs[i]))));
  return diagonal(lengths.map((length) => length / Math.sqrt(size)));
}

/** The step that the later half of each path suggests, leaning on the old one while moves are few. */
function updatedStep(step: DenseMatrix, paths: readonly Draw[][]): DenseMatrix {
  const recent = paths.map((path) => path.slice(path.length >> 1).map(({ x }) => x)),
    size = step.rows;
  const moves = recent.flatMap((path) => path.filter((x, k) => k > 0 && x !== path[k - 1])).length;
  const deviations = fromColumns(recent.flatMap((path) => {
    const mean = meanOf(path);
    return path.map((x) => subtractVectors(x, mean));
  }));
  // A random walk needs some moves a variable for each independent draw.
  const trust = moves / (moves + 5 + size * size / 2);
  const weight = trust * stepPerVariance(size) / deviations.columns;
  return symmetricPart(add(scale(step, 1 - trust), outerProduct(deviations, deviations), weight));
}

function rootOf(step: DenseMatrix): DenseMatrix | undefined {
  try {
    return cholesky(step).L;
  } catch (error) {
    if (hasCode(error, "not_positive_definite") || hasCode(error, "not_finite")) return undefined;
    throw error;
  }
}

/**
 * Runs the warm-up, and gives a root of the covariance of the step. The chains pool what they learn
 * at fixed steps, so the order in which their calls return plays no part.
 */
export async function learnWalk(
  ensemble: Ensemble,
  warmup: number,
  given: DenseMatrix | undefined,
): Promise<DenseMatrix> {
  const { chains } = ensemble, size = chains[0].x.length, target = bestAcceptance(size);
  const sweeps = given ? 0 : Math.min(SWEEPS, Math.floor(warmup / 4 / size));
  let root = given ?? await learnLengths(ensemble, sweeps);
  const last = Math.ceil(SHARE_FOR_SCALE * warmup), middle = warmup - sweeps * size - last;
  const paths = chains.map((): Draw[] => []), logScales = new Float64Array(chains.length);
  const walk = (steps: number, gainAt: (step: number) => number) =>
    ensemble.advance(STAGE, steps, async (chain, c, step) => {
      const accepted = await chain.step(randomWalk(root, Math.exp(logScales[c])));
      logScales[c] += gainAt(step) * (accepted - target);
      paths[c].push(chain.state);
    });
  for (let done = 0; done < middle;) {
    const block = Math.min(middle - done, Math.max(LEAST_BLOCK, Math.ceil(BLOCK_GROWTH * done)));
    await walk(block, (step) => Math.max(0.1, 1 / Math.sqrt(1 + (done + step) / 10)));
    if (done < middle / 2 && done + block >= middle / 2) rescueStragglers(chains, paths);
    root = rootOf(updatedStep(outerProduct(root, root), paths)) ?? root;
    done += block;
  }
  await walk(last, (step) => 3 / (step + 15));
  return scale(root, Math.exp(median(logScales)));
}
