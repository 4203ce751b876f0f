import type { DenseMatrix, MatrixLike } from "../../../linalg/mod.ts";
import type { SeedOptions } from "../../../random/mod.ts";
import type { Surrogate } from "../../../surrogate/mod.ts";
import type { DeimSelection } from "../deim_indices.ts";
import type { SnapshotBasisOptions } from "../snapshot_basis.ts";
import type { ColumnData } from "../snapshots.ts";
import type { Stencil } from "./grid_stencil.ts";

/** A known quantity at the nodes: one vector for all times, a column for each, or a function. */
export type NodeField =
  | ArrayLike<number>
  | ColumnData
  | MatrixLike
  | ((node: number, time: number) => number);

/** What a solution depends on, beside the inputs. */
export interface StencilConditions {
  /** Numbers that hold for the whole grid. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** Quantities that differ from node to node, such as a conductivity. */
  readonly fields?: Readonly<Record<string, NodeField>>;
}

/** What the black box gave in one run. A simulation with `states: true` is one. */
export interface StencilRun extends StencilConditions {
  /** A row for each node and a column for each snapshot, or a single snapshot. */
  readonly states?: ColumnData | MatrixLike | ArrayLike<number>;
  /** The time of each snapshot. An evolution needs them, equally spaced. */
  readonly times?: ArrayLike<number>;
  /** The inputs u, in a column for each snapshot. */
  readonly inputs?: ColumnData | MatrixLike | ArrayLike<number>;
}

/** What is known around one node. Beyond the boundary, a field has its value at the node. */
export interface Neighborhood {
  /** The state at the points of the node's stencil, in their order. */
  readonly state: Float64Array;
  /** Each field at those points. */
  readonly fields: Readonly<Record<string, Float64Array>>;
  /** The inputs. */
  readonly input: Float64Array;
  /** The parameters. */
  readonly parameters: Readonly<Record<string, number>>;
}

/** Options that both forms of stencil interpolation take. */
export interface StencilOptions extends SnapshotBasisOptions, SeedOptions {
  /** The points around each node, as from `gridStencil`. */
  readonly stencil: Stencil;
  /** Fits the correction: `fitPolynomial`, say, or a function that calls a fit with options. */
  readonly regressor: (
    points: Float64Array[],
    values: Float64Array,
  ) => Surrogate | Promise<Surrogate>;
  /** The known part of the physics is A·y + B·u + `constant`. */
  readonly A?: MatrixLike;
  /** How the inputs enter the known part. Default: they do not. */
  readonly B?: MatrixLike;
  /** The constant of the known part. Default: zero. */
  readonly constant?: ArrayLike<number>;
  /**
   * What the regressor sees. Default: the state, the fields and the parameters, and the inputs too
   * if neither B nor the stencil uses them.
   */
  readonly features?: (around: Neighborhood) => ArrayLike<number>;
  /** A whole number for each node. Those with the same share a regressor. Default: all do. */
  readonly groups?: ArrayLike<number>;
  /** The most stencils to fit a regressor to, drawn at random. Default: 2000. */
  readonly samples?: number;
  /** Whether they come from all nodes, or only from those that are evaluated. Default: `"all"`. */
  readonly sampleNodes?: "all" | "evaluated";
  /** With `false`, the corrected model is solved on the whole grid. Default: true. */
  readonly reduced?: boolean;
  /** The most modes of the correction, each with a node at which it is evaluated. */
  readonly entries?: number;
  /** How `deimIndices` chooses those nodes. Default: `"qr"`. */
  readonly selection?: DeimSelection;
}

/** What both forms of stencil interpolation tell of their model. */
export interface StencilModel {
  /** The number of coordinates. */
  readonly order: number;
  /** The orthonormal basis, with y ≈ offset + V·z. On the whole grid there is none, and y = z. */
  readonly V?: DenseMatrix;
  /** The mean of the snapshots with `center`, and otherwise zero. */
  readonly offset: Float64Array;
  /** The nodes at which the correction is evaluated. */
  readonly indices: Int32Array;
  /** The share of the snapshots that V misses, in the Frobenius norm. */
  readonly projectionError: number;
  /** The share of the correction's snapshots that its modes miss. */
  readonly entryError: number;
  /** The regressors' relative error in the 2-norm, on the stencils that they were fitted to. */
  readonly fitError: number;
  /** The same on other stencils of the runs, or NaN if none was left. It bounds no solution. */
  readonly testError: number;
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
}
