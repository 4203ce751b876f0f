export * from "./collect_snapshots.ts";
export * from "./deim_indices.ts";
export * from "./multimoment_matching.ts";
export * from "./piecewise_linear_reduction.ts";
export * from "./pod_deim.ts";
export * from "./pod_galerkin.ts";
export type { ColumnData, Snapshots, Trajectory } from "./snapshots.ts";
export type { SnapshotBasisOptions, SnapshotReduction } from "./snapshot_basis.ts";
export * from "./stencil/mod.ts";
