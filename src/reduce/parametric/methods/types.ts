import type { TaskOptions } from "../../../core/mod.ts";
import type { DenseMatrix, MatrixLike, Scalar } from "../../../linalg/mod.ts";
import type {
  LinearModel,
  ParameterValues,
  ParametricModel,
  TrajectoryOptions,
} from "../../../systems/mod.ts";

/** Where in the parameters' box a method works. */
export interface ParameterPointOptions extends TaskOptions {
  /**
   * The points, or their number. One parameter then gets equal steps on its scale, and several get
   * corners and a Latin hypercube. Default: 5 for each parameter.
   */
  readonly points?: number | readonly ParameterValues[];
}

/** How far a basis is cut. With both `order` and `tolerance`, the smaller basis is taken. */
export interface BasisSizeOptions {
  /** The most vectors. */
  readonly order?: number;
  /** The most that the result's `error` may be. */
  readonly tolerance?: number;
}

/** The options of the methods that learn from trajectories. */
export interface TrajectoryBasisOptions
  extends ParameterPointOptions, BasisSizeOptions, TrajectoryOptions {
  /** The states of these same runs, if they are at hand: a matrix for each point. */
  readonly snapshots?: readonly MatrixLike[];
}

/** A reduced parametric model, and where it was made. */
export interface TrainedParametricModel<M extends ParametricModel = ParametricModel> {
  /** The reduced model. */
  readonly model: M;
  /** The training points. */
  readonly points: readonly Float64Array[];
  /** Whether no pole lies beyond the imaginary axis at those points, the centre and 16 corners. */
  readonly stable: boolean;
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
}

/** A projection on bases that serve all parameters. */
export interface GlobalProjection<M extends ParametricModel = ParametricModel>
  extends TrainedParametricModel<M> {
  /** The orthonormal basis of the states: x ≈ V·xr. */
  readonly V: DenseMatrix;
  /** The basis that the equations were tested with; V itself for a one-sided projection. */
  readonly W: DenseMatrix;
}

/** A projection on leading singular vectors. */
export interface TruncatedProjection<M extends ParametricModel = ParametricModel>
  extends GlobalProjection<M> {
  /** The singular values, including those of vectors left out. */
  readonly singularValues: Float64Array;
  /** The share of them that was left out, in the 2-norm. It is not the error of a simulation. */
  readonly error: number;
}

/** A reduction of the model at one point, as `irka` or `modalTruncation` gives it. */
export interface LocalReduction {
  /** The reduced model. */
  readonly model: LinearModel;
  /** Its basis, which only transfer function interpolation can do without. */
  readonly V?: DenseMatrix;
  /** Its left basis. Default: V. */
  readonly W?: DenseMatrix;
  /** The values of s at which it interpolates, if it does. */
  readonly points?: readonly Scalar[];
  /** They are passed on. */
  readonly warnings?: readonly string[];
}

/** The options of the methods that combine local reductions. */
export interface LocalReductionOptions extends TaskOptions {
  /** The order of each local model. */
  readonly localOrder: number;
  /** Reduces the model at one point, in place of the method's own choice. */
  reducer?(
    local: LinearModel,
    options: TaskOptions & { readonly order: number; readonly point: Float64Array },
  ): LocalReduction | Promise<LocalReduction>;
}

/** The options of the methods that interpolate between local reductions. */
export interface GridInterpolationOptions extends LocalReductionOptions {
  /**
   * The nodes of a tensor grid: their number, for equal steps on each scale, or for each parameter
   * by name a number or the values. The result's range is that of the nodes. Default: 4.
   */
  readonly grid?: number | Readonly<Record<string, number | ArrayLike<number>>>;
}
