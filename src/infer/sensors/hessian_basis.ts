import {
  checkInteger,
  checkpoint,
  checkPositive,
  InputError,
  type TaskOptions,
} from "../../core/mod.ts";
import {
  columnOf,
  type DenseMatrix,
  fromColumns,
  IncrementalPod,
  joinColumns,
  type Pod,
  pod,
  scaleDiagonally,
  sliceColumns,
} from "../../linalg/mod.ts";
import { checkAdjoint } from "../linear/adjoint_mismatch.ts";
import { toCovariance } from "../linear/covariance/to_covariance.ts";
import type { BlockMap, LinearMap } from "../linear/linear_map.ts";
import { checkGiven, spectrumWarnings } from "../linear/problem.ts";
import { leadingSpectrum } from "../linear/spectrum/leading_spectrum.ts";
import type { InversionStatus, Spectrum, SpectrumOptions } from "../linear/spectrum/types.ts";
import {
  checkedDynamics,
  checkedSteps,
  type Readout,
  steppedOutputs,
  sweep,
  trajectoryMap,
} from "./dynamics.ts";

/** Dynamics whose initial state is unknown, and the outputs that a reduced model must keep. */
export interface HessianProblem extends Readout {
  /** The map from a state to the next. */
  readonly step?: LinearMap;
  /** In place of `step`, several that one basis must serve: a parametric model at sample points. */
  readonly variants?: readonly LinearMap[];
}

/** Options of {@link hessianBasis}. `maxRank` limits the seeds of each variant. */
export interface HessianBasisOptions extends SpectrumOptions {
  /** Eigenvectors of GᵀG are simulated down to this fraction of the top eigenvalue. Default: 0.01. */
  readonly seedTolerance?: number;
  /** Modes are kept down to this fraction of the top squared singular value. Default: 1e-6. */
  readonly modeTolerance?: number;
  /** The most modes to keep. */
  readonly order?: number;
}

/** The result of {@link hessianBasis}. */
export interface HessianBasis {
  /** Orthonormal columns, the most important first. */
  readonly basis: DenseMatrix;
  /** The singular value of each. */
  readonly values: Float64Array;
  /** For each variant, the eigenvalues of GᵀG whose eigenvectors were simulated. */
  readonly eigenvalues: readonly Float64Array[];
  /** Whether every eigenvector above the tolerance was found. */
  readonly status: InversionStatus;
  /** What the status means for the result. */
  readonly warnings: readonly string[];
}

/** Seeds only start simulations, and need be no more accurate than this fraction of the least. */
const SEED_ACCURACY = 1e-2;
const SEEDS_AT_A_TIME = 4;
const COLUMNS_AT_A_TIME = 500;
/** The share of the modes' cutoff that compressing one trajectory may lose. */
const LOST_EARLY = 0.1;

interface Seeded {
  readonly step: BlockMap;
  readonly seeds: Spectrum;
}

/**
 * A basis for all initial states that the outputs can tell apart (Bashir and others, 2008): the POD
 * of the trajectories of the leading eigenvectors of GᵀG, where G is the `observationMap`. Project
 * with `model.project(basis)` or `projectStep`. The basis is blind to what these outputs do not see,
 * so cover every place that a sensor may visit. It costs a few simulations for each seed.
 *
 * @example
 * ```ts
 * import { hessianBasis } from "@abridge/mor/infer";
 *
 * const step = [[0.9, 0.1, 0], [0.1, 0.5, 0], [0, 0, 0.8]];
 * const { basis } = await hessianBasis({ step, outputs: [[1, 0, 0]], steps: 10 }); // two columns
 * ```
 */
export async function hessianBasis(
  problem: HessianProblem,
  options: HessianBasisOptions = {},
): Promise<HessianBasis> {
  checkGiven(problem, "outputs", "steps");
  const { step, variants = step === undefined ? [] : [step] } = problem;
  if (!(variants.length > 0) || step !== undefined && problem.variants) {
    throw new InputError("invalid_argument", "Give either step, or a list of variants.");
  }
  const seedCutoff = Math.sqrt(checkPositive("seedTolerance", options.seedTolerance ?? 0.01));
  const modeCutoff = Math.sqrt(checkPositive("modeTolerance", options.modeTolerance ?? 1e-6));
  const most = options.order === undefined ? Infinity : checkInteger("order", options.order, 1);
  const steps = checkedSteps(problem.steps), seeded: Seeded[] = [];
  for (const variant of variants) {
    const dynamics = checkedDynamics(variant, undefined, options), { step } = dynamics;
    const G = trajectoryMap(step, steppedOutputs(dynamics, problem.outputs), steps);
    await checkAdjoint(step, options);
    seeded.push({ step, seeds: await findSeeds(G, seedCutoff, options) });
  }
  if (seeded.every(({ seeds }) => seeds.values.length === 0)) {
    throw new InputError(
      "invalid_argument",
      "There is no seed: the outputs see nothing of the state, or seedTolerance is 1 or more.",
    );
  }

  const { basis, values } = await poolTrajectories(seeded, steps.at(-1)!, modeCutoff, options);
  const above = values.filter((value) => value > modeCutoff * values[0]).length;
  const order = Math.max(1, Math.min(most, basis.columns, above));
  const short = seeded.find(({ seeds }) => seeds.status !== "converged")?.seeds;
  return {
    basis: sliceColumns(basis, 0, order),
    values: values.slice(0, order),
    eigenvalues: seeded.map(({ seeds }) => seeds.values.map((value) => value * value)),
    status: short?.status ?? "converged",
    warnings: short ? spectrumWarnings(short, "the basis misses states that the outputs see") : [],
  };
}

async function findSeeds(G: BlockMap, cutoff: number, options: SpectrumOptions): Promise<Spectrum> {
  const { columns } = G, plain = toCovariance(1, { size: columns });
  const leading = (map: BlockMap, relative: number) =>
    leadingSpectrum(map, plain, { relative, accuracy: SEED_ACCURACY * relative }, options);
  if (G.rows <= 4 * columns) return await leading(G, cutoff);
  // With outputs everywhere, a basis of G's range would dwarf the states themselves.
  const hessian = async (X: DenseMatrix) => await G.adjoint(await G.apply(X));
  const H = { ...G, rows: columns, apply: hessian, adjoint: hessian };
  const { values, neglected, ...rest } = await leading(H, cutoff ** 2);
  return { ...rest, values: values.map(Math.sqrt), neglected: Math.sqrt(neglected) };
}

async function poolTrajectories(
  seeded: readonly Seeded[],
  lastStep: number,
  cutoff: number,
  options: TaskOptions,
): Promise<Pod> {
  const count = seeded.reduce((sum, { seeds }) => sum + seeds.values.length, 0);
  // The tolerance is relative to all snapshots, which weigh about √count times the first mode.
  const pooled = new IncrementalPod({ tolerance: cutoff / Math.sqrt(count) });
  const pending: DenseMatrix[] = [];
  let done = 0;
  for (const { step, seeds: { directions } } of seeded) {
    for (let first = 0; first < directions.columns; first += SEEDS_AT_A_TIME) {
      const end = Math.min(first + SEEDS_AT_A_TIME, directions.columns);
      const starts = sliceColumns(directions, first, end);
      const states = await sweep(step.apply, starts, checkedSteps(lastStep), (X) => X);
      // One trajectory has few modes, and finding them first spares the pool most of its work.
      for (let j = 0; j < starts.columns; j++) {
        const trajectory = fromColumns(states.map((X) => columnOf(X, j)));
        const { basis, values } = pod(trajectory, { tolerance: LOST_EARLY * cutoff });
        pending.push(scaleDiagonally(basis, { columns: values.slice(0, basis.columns) }));
      }
      done += starts.columns;
      const waiting = pending.reduce((sum, { columns }) => sum + columns, 0);
      if (waiting >= COLUMNS_AT_A_TIME || done === count) {
        pooled.add(joinColumns(pending.splice(0)));
      }
      await checkpoint(options, { stage: "Simulating the seeds", fraction: done / count });
    }
  }
  return pooled.result();
}
