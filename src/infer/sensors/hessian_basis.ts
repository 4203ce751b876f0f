import { checkInteger, checkpoint, checkPositive, InputError } from "../../core/mod.ts";
import { type DenseMatrix, IncrementalPod, joinColumns, sliceColumns } from "../../linalg/mod.ts";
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
const SNAPSHOTS_AT_A_TIME = 300;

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
  const steps = checkedSteps(problem.steps), seeded: { step: BlockMap; seeds: Spectrum }[] = [];
  for (const variant of variants) {
    const dynamics = checkedDynamics(variant, undefined, options), { step } = dynamics;
    const G = trajectoryMap(step, steppedOutputs(dynamics, problem.outputs), steps);
    await checkAdjoint(step, options);
    seeded.push({ step, seeds: await findSeeds(G, seedCutoff, options) });
  }
  const count = seeded.reduce((sum, { seeds }) => sum + seeds.values.length, 0);
  if (count === 0) {
    throw new InputError(
      "invalid_argument",
      "There is no seed: the outputs see nothing of the state, or seedTolerance is 1 or more.",
    );
  }

  // The tolerance is relative to all snapshots, which weigh about √count times the first mode.
  const pod = new IncrementalPod({ tolerance: modeCutoff / Math.sqrt(count) });
  const everyStep = checkedSteps(steps.at(-1)!);
  const group = Math.ceil(SNAPSHOTS_AT_A_TIME / everyStep.length);
  let done = 0;
  for (const { step, seeds: { directions } } of seeded) {
    for (let first = 0; first < directions.columns; first += group) {
      const starts = sliceColumns(directions, first, Math.min(first + group, directions.columns));
      pod.add(joinColumns(await sweep(step.apply, starts, everyStep, (states) => states)));
      done += starts.columns;
      await checkpoint(options, { stage: "Simulating the seeds", fraction: done / count });
    }
  }
  const { basis, values } = pod.result();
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
