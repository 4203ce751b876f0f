import type { ComplexSparseMatrix, Dense, Scalar, SparseMatrix } from "../../linalg/mod.ts";
import type { FirstOrderModel, ModelLabels, SecondOrderModel } from "../models/mod.ts";
import type { Certificate } from "./certificate.ts";
import type { Parameter, RangeOptions } from "./parameter_space.ts";
import type { ParametricMatrix, ParametricMatrixInput } from "./parametric_matrix.ts";

/** The equation of a parametric model. */
export type ParametricKind = "steady" | "first-order" | "second-order";

/** The names of the matrices that each kind of model has, whether given or by default. */
export interface ParametricRoles {
  /** K·x = B·u, y = C·x + feedthrough·u */
  readonly "steady": "K" | "B" | "C" | "feedthrough";
  /** E·x′ = A·x + B·u, y = C·x + D·u */
  readonly "first-order": "A" | "E" | "B" | "C" | "D";
  /** M·q″ + D·q′ + K·q = B·u, y = C·q + Cv·q′ + feedthrough·u */
  readonly "second-order": "K" | "D" | "M" | "B" | "C" | "feedthrough";
}

/** The name of any matrix of a parametric model. */
export type ParametricRole = ParametricRoles[ParametricKind] | "Cv";

/** The matrices of a model of some kind, by name. */
export type ParametricMatrices<Kind extends ParametricKind> =
  & { readonly [Role in ParametricRole]?: ParametricMatrix }
  & (Kind extends unknown ? { readonly [Role in ParametricRoles[Kind]]: ParametricMatrix } : never);

/** Matrices by name, each constant or a list of terms. */
export type ParametricMatrixInputs = { readonly [Role in ParametricRole]?: ParametricMatrixInput };

/**
 * What makes a `ParametricModel`: the matrices of its kind. E defaults to the identity, and D and
 * the feedthrough to zeros.
 */
export interface ParametricInput<Kind extends ParametricKind = ParametricKind>
  extends ParametricMatrixInputs, ModelLabels {
  /** The equation. */
  readonly kind: Kind;
  /** The parameters. */
  readonly parameters: readonly Parameter[];
  /** Set by `certifiedReducedBasis` on its result. */
  readonly certificate?: Certificate;
}

/** A steady model at one point: K·x = B·u, y = C·x + feedthrough·u. */
export interface SteadySystem {
  /** The square matrix. */
  readonly K: Dense | SparseMatrix | ComplexSparseMatrix;
  /** The loads, one in each column. */
  readonly B: Dense;
  /** The output matrix. */
  readonly C: Dense;
  /** The direct path from input to output. */
  readonly feedthrough: Dense;
}

/** What each kind of parametric model is at one point. */
export interface ModelAtPoint {
  /** Its matrices. */
  readonly "steady": SteadySystem;
  /** An ordinary model. */
  readonly "first-order": FirstOrderModel;
  /** An ordinary model. */
  readonly "second-order": SecondOrderModel;
}

/** Options of a solve at one point. */
export interface PointSolveOptions extends RangeOptions {
  /** The Laplace variable of a dynamic model. Default: 0. */
  readonly s?: Scalar;
  /** Gives K⁻ᵀCᵀ, without conjugation, in place of K⁻¹B. */
  readonly dual?: boolean;
}
