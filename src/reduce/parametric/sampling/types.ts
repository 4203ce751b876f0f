import type { TaskOptions } from "../../../core/mod.ts";
import type { DenseMatrix, MatrixLike } from "../../../linalg/mod.ts";
import type { SeedOptions } from "../../../random/mod.ts";
import type { ParametricKind, ParametricModel } from "../../../systems/mod.ts";
import type { GreedyResult } from "../../greedy.ts";

/** A reduced parametric model with its basis. */
export interface ProjectedParametric<Kind extends ParametricKind = ParametricKind> {
  /** It can be saved, and nothing in it has the full size. */
  readonly model: ParametricModel<Kind>;
  /** The basis: x ≈ V·xr. */
  readonly V: DenseMatrix;
}

/** How the samples of a steady model become a reduced model. */
export interface SteadyProjectionOptions {
  /**
   * `"minimum-residual"` is regular wherever the full model is. `"galerkin"` is cheaper, and as a
   * rule more accurate if K + Kᵀ is definite. Default: `"galerkin"`.
   */
  readonly projection?: "galerkin" | "minimum-residual";
  /** Adds each sample's dual states too, which makes the output's gradient exact there by Galerkin. */
  readonly duals?: boolean;
}

/** When a greedy sampling stops. */
export interface SamplingLimits extends TaskOptions, SeedOptions {
  /** The error that is small enough, as a share of the largest without a basis. Default: 1e-4. */
  readonly tolerance?: number;
  /** The largest order. Default: 200. */
  readonly maxOrder?: number;
}

/** The options that the greedy methods for steady models share. */
export interface SteadyGreedyOptions extends SamplingLimits, SteadyProjectionOptions {
  /**
   * What is made small: ‖y − yr‖, or ‖B − K·V·xr‖, which needs a full solve only for each sample but
   * does not say how accurate the output is. Default: `"error"`.
   */
  readonly objective?: "error" | "residual";
  /** A basis to go on from, such as an earlier result's. */
  readonly V?: MatrixLike;
}

/** How a continuous search looks for the worst point. */
export interface ClimbOptions extends TaskOptions, SeedOptions {
  /** Each climb starts from the worst of this many random points. Default: 3; for a residual, 20. */
  readonly draws?: number;
  /**
   * How many climbs must all end within the tolerance for it to count as met. The second starts from
   * the worst of up to 32 corners. Default: 5.
   */
  readonly starts?: number;
  /** The most Newton iterations of a climb. Default: 30. */
  readonly maxIterations?: number;
}

/** A reduced model from greedy sampling, and how the search went. */
export interface GreedySampling<Kind extends ParametricKind = ParametricKind>
  extends ProjectedParametric<Kind>, GreedyResult<Float64Array> {
  /** The largest error that the last search found, as a share of `scale`. It is not a bound. */
  readonly error: number;
  /** The largest norm of the output, or of the load, that a search without a basis found. */
  readonly scale: number;
  /** `"missed"` if the error is above the tolerance. */
  readonly status: "met" | "missed";
  /** The number of factorizations of the full model. */
  readonly factorizations: number;
}
