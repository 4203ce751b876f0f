import {
  checkInteger,
  checkNonNegative,
  checkpoint,
  InputError,
  LimitError,
  NumericalError,
  type TaskOptions,
} from "../../../core/mod.ts";
import { columnOf, type DenseMatrix, frobeniusNorm, subtract } from "../../../linalg/mod.ts";
import { FirstOrderModel, QuadraticBilinearModel, simulate } from "../../../systems/mod.ts";
import { operatorRegression } from "./operator_regression.ts";
import {
  type ProjectedTrajectory,
  projectTrajectories,
  type StateTrajectory,
} from "./trajectories.ts";

/** Options of {@link operatorInference}. Give `order` or `tolerance`; with both, the smaller wins. */
export interface OperatorInferenceOptions extends TaskOptions {
  /** The number of POD modes. */
  readonly order?: number;
  /** The share of the snapshots' norm that the basis may leave out. */
  readonly tolerance?: number;
  /** Whether the model has the term H(x⊗x). Default: false. */
  readonly quadratic?: boolean;
  /** Whether it has the terms uₖ·Nₖ·x. Default: false. */
  readonly bilinear?: boolean;
  /** Whether it has a constant source. Default: false. */
  readonly constant?: boolean;
  /**
   * Tikhonov's λ, relative to the largest singular value of the scaled data. Default: the largest
   * power of ten whose model follows the trajectories about as well as any.
   */
  readonly regularization?: number;
}

/** A model whose operators were learnt from snapshots. */
export interface InferredModel<M = FirstOrderModel | QuadraticBilinearModel> {
  /** Its C is the basis, so its outputs are full states. A state x corresponds to basisᵀ·x. */
  readonly model: M;
  /** The POD modes, as orthonormal columns. */
  readonly basis: DenseMatrix;
  /** The model's state at the start of the first trajectory. */
  readonly initialState: Float64Array;
  /** The relative Frobenius error of simulating the given trajectories. Others may err more. */
  readonly error: number;
  /** The part of it that the basis alone causes. */
  readonly projectionError: number;
  /** The λ that was used. */
  readonly regularization: number;
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
}

const REGULARIZATIONS = [0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10, 1e-12];
const ABOUT_AS_WELL = 1.05, FAR_WORSE = 10;

/** The relative error of the model's own states. A simulation that breaks down has no finite one. */
async function trajectoryError(
  model: QuadraticBilinearModel,
  trajectories: readonly ProjectedTrajectory[],
  signal?: AbortSignal,
): Promise<number> {
  let misses = 0, total = 0;
  for (const { times, states, inputs } of trajectories) {
    const input = inputs.rows > 0 ? { times, values: inputs } : undefined;
    const settings = { tolerance: 1e-7, check: false, maxSteps: 20 * times.length + 1000, signal };
    try {
      const { outputs } = await simulate(model, {
        times,
        input,
        initialState: columnOf(states, 0),
        ...settings,
      });
      misses = Math.hypot(misses, frobeniusNorm(subtract(outputs, states)));
      total = Math.hypot(total, frobeniusNorm(states));
    } catch (error) {
      if (error instanceof NumericalError || error instanceof LimitError) return Infinity;
      throw error;
    }
  }
  return misses / total;
}

/**
 * Operator inference (Peherstorfer and Willcox, 2016): the x′ = A·x + H(x⊗x) + Σ uₖ·Nₖ·x + B·u + c on
 * the snapshots' POD basis that fits their derivatives best, with a penalty on the operators' size.
 * It needs no matrices of the full model, and tends to their projection as the basis grows and the
 * steps shrink. Stability is not guaranteed. The cost is one SVD, with about r²/2 columns for a
 * quadratic model of order r, and ten simulations to choose the penalty.
 */
export function operatorInference(
  data: StateTrajectory | readonly StateTrajectory[],
  options: OperatorInferenceOptions & { quadratic?: false; bilinear?: false; constant?: false },
): Promise<InferredModel<FirstOrderModel>>;
/** With any term beside A·x and B·u, the model is quadratic-bilinear. */
export function operatorInference(
  data: StateTrajectory | readonly StateTrajectory[],
  options:
    & OperatorInferenceOptions
    & ({ quadratic: true } | { bilinear: true } | { constant: true }),
): Promise<InferredModel<QuadraticBilinearModel>>;
/** Where the terms are not known until the program runs, it may be either. */
export function operatorInference(
  data: StateTrajectory | readonly StateTrajectory[],
  options: OperatorInferenceOptions,
): Promise<InferredModel>;
export async function operatorInference(
  data: StateTrajectory | readonly StateTrajectory[],
  options: OperatorInferenceOptions,
): Promise<InferredModel> {
  const { order, tolerance, quadratic = false, bilinear = false, constant = false } = options ?? {};
  if (order === undefined && tolerance === undefined) {
    throw new InputError("invalid_argument", "Give an order or a tolerance for the basis.");
  }
  if (order !== undefined) checkInteger("order", order, 1);
  const choices = options.regularization === undefined
    ? REGULARIZATIONS
    : [checkNonNegative("regularization", options.regularization)];
  const { basis, projectionError, trajectories } = projectTrajectories([data].flat(), {
    order,
    tolerance,
  });
  const { operators, unknowns, determined } = operatorRegression(trajectories, {
    quadratic,
    bilinear,
    constant,
  });

  const errors: number[] = [];
  for (const choice of choices) {
    await checkpoint(options, {
      stage: "trying a regularization",
      fraction: errors.length / choices.length,
    });
    const within = await trajectoryError(
      new QuadraticBilinearModel(operators(choice)),
      trajectories,
      options.signal,
    );
    errors.push(Math.hypot(projectionError, within * Math.sqrt(1 - projectionError ** 2)));
  }
  const best = errors.findIndex((error) => error <= ABOUT_AS_WELL * Math.min(...errors));
  const parts = { ...operators(choices[best]), C: basis },
    initialState = columnOf(trajectories[0].states, 0);
  return {
    model: quadratic || bilinear || constant
      ? new QuadraticBilinearModel({ ...parts, initialState })
      : new FirstOrderModel(parts),
    basis,
    initialState,
    error: errors[best],
    projectionError,
    regularization: choices[best],
    warnings: [
      errors[best] === Infinity &&
      "The model blows up on the given trajectories. Regularize more, or lower the order.",
      errors[best] < Infinity && errors[best] > FAR_WORSE * projectionError + 1e-3 &&
      "The model is far worse than its basis allows. Sample more finely, give derivatives, or add terms.",
      determined < unknowns &&
      `The data determines only ${determined} of the ${unknowns} unknowns of each equation. Add trajectories.`,
    ].filter((warning) => warning !== false),
  };
}
