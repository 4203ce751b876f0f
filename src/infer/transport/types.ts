import type { TaskOptions } from "../../core/mod.ts";
import type { DenseMatrix, MatrixLike } from "../../linalg/mod.ts";

/** M·c′ + (K + C(u(t)))·c = g(t)·f, read as y = outputs·c. */
export interface TransportInput {
  /** M. */
  readonly mass: MatrixLike;
  /** K, with all else that does not depend on the flow, such as decay. */
  readonly diffusion: MatrixLike;
  /** C(u), for a velocity in any layout. It must be linear in u for `withVelocityModes`. */
  convection(velocity: Float64Array): MatrixLike;
  /** The velocity at each of the times 0, 1, …, `steps`, or a list of one if it is steady. */
  readonly velocities: readonly ArrayLike<number>[];
  /** A row for each sensor. */
  readonly outputs: MatrixLike;
  /** The length of a step. */
  readonly timeStep: number;
  /** Their number. Default: one less than the number of velocities. */
  readonly steps?: number;
}

/** The course of a release, and when it is read. */
export interface ReleaseOptions extends TaskOptions {
  /** The factor g(t) of the load. Default: 1. */
  readonly release?: (time: number) => number;
  /** The full state at time 0. Default: zero. */
  readonly initialState?: ArrayLike<number>;
  /** The steps that are read, rising, with 0 for the start. Default: all. */
  readonly readings?: ArrayLike<number>;
}

/** Options of a transport simulation. */
export interface TransportRunOptions extends ReleaseOptions {
  /** Whether to return the states too. Default: false. */
  readonly states?: boolean;
}

/** What one load leads to. Each matrix has a column for each reading. */
export interface TransportRun {
  /** The sensors. Its `data` lists all sensors of one reading, then the next's. */
  readonly outputs: DenseMatrix;
  /** The full states, if they were asked for. */
  readonly states?: DenseMatrix;
}
