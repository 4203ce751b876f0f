import { InputError, NumericalError } from "../../../core/mod.ts";
import {
  type DenseMatrix,
  identity,
  innerProduct,
  inverse,
  joinColumns,
  lu,
  multiply,
  orthonormalize,
  pod,
  type RealMatrix,
  singularValues,
  solveLyapunov,
  toDense,
} from "../../../linalg/mod.ts";
import {
  FirstOrderModel,
  isDissipative,
  type LinearModel,
  type ParameterValues,
  ParametricMatrix,
  type ParametricMatrixInputs,
  ParametricModel,
  type SecondOrderModel,
  stability,
} from "../../../systems/mod.ts";
import { basesOf, irkaReducer, localReductions } from "./local_reductions.ts";
import { parameterGrid } from "./parameter_grid.ts";
import { checkKind, pointText, trainedModel } from "./training.ts";
import type { GridInterpolationOptions, LocalReduction, TrainedParametricModel } from "./types.ts";

/** Options of {@link matrixInterpolation}. */
export interface MatrixInterpolationOptions extends GridInterpolationOptions {
  /**
   * Makes each local model dissipative, so that every interpolant is stable. The local models must
   * be stable; second-order ones must be dissipative already. Default: true.
   */
  readonly stabilize?: boolean;
}

/** The result of {@link matrixInterpolation}. */
export interface MatrixInterpolation<M extends ParametricModel = ParametricModel>
  extends TrainedParametricModel<M> {
  /** The basis at a point: x ≈ basisAt(p)·xr. */
  basisAt(values: ParameterValues): DenseMatrix;
}

/** A local model with orthonormal bases. */
interface Node {
  readonly model: LinearModel;
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
  readonly where: string;
}

// Cosines of the widest angle between a local basis and the common one. Definiteness feels the square.
const POOR_COSINE = 1e-2, LEAST_COSINE = 1e-7;

/**
 * Reduces a first- or second-order model by IRKA at each node of a grid, brings the local models to
 * common coordinates, and interpolates their matrices linearly (Panzer, Mohring, Eid and Lohmann,
 * 2010). The order stays `localOrder`, and the result equals the local model at each node.
 *
 * The common states are Rᵀ·x, where R holds the leading singular vectors of all local bases. With
 * `stabilize`, a Lyapunov equation at each node makes E definite and A + Aᵀ negative, which
 * interpolation keeps (Geuss, Panzer, Wolf and Lohmann, 2014). Between nodes the result is good
 * only if the local bases span nearly the same space.
 */
export async function matrixInterpolation<M extends ParametricModel>(
  model: M,
  options: MatrixInterpolationOptions,
): Promise<MatrixInterpolation<M>> {
  checkKind("matrixInterpolation", model);
  const given = { ...options }, { stabilize = true } = given;
  const { parameters, points, weights } = parameterGrid(model.space, given.grid, "linear");
  const reducer = irkaReducer(stabilize ? false : undefined);
  const locals = await localReductions(model, points, given, reducer);
  const nodes = locals.map((local, j) =>
    orthonormalNode(model, local, given.localOrder, pointText(model.space, points[j]))
  );
  const R = pod(joinColumns(nodes.map(({ V }) => V)), { order: given.localOrder }).basis;
  const warnings = locals.flatMap(({ warnings }) => warnings);
  const aligned = nodes.map((node) => {
    const toLocal = checkedInverse(innerProduct(R, node.V), node.where, warnings);
    const local = stabilize
      ? dissipativeForm(node).project(toLocal)
      : node.model.project(toLocal, checkedInverse(innerProduct(R, node.W), node.where, warnings));
    return { local, basis: multiply(node.V, toLocal) };
  });

  const { kind, inputNames, outputNames } = model;
  const matrices = weightedTerms(aligned.map(({ local }) => local), weights);
  const reduced = new ParametricModel({
    kind,
    parameters,
    ...matrices,
    inputNames,
    outputNames,
  }) as M;
  const bases = new ParametricMatrix(
    aligned.map(({ basis }, j) => ({ matrix: basis, coefficient: weights[j] })),
    reduced.space,
  );
  return {
    ...await trainedModel(reduced, points, warnings, given),
    basisAt: (values) => bases.denseAt(reduced.space.point(values)) as DenseMatrix,
  };
}

function weightedTerms(
  locals: readonly LinearModel[],
  weights: readonly string[],
): ParametricMatrixInputs {
  const terms = locals.flatMap((local, j) =>
    Object.entries(matricesOf(local)).map(([role, matrix]) => ({
      role,
      matrix,
      coefficient: weights[j],
    }))
  );
  return Object.groupBy(terms, ({ role }) => role);
}

function matricesOf(model: LinearModel): Record<string, RealMatrix> {
  const { B, C, Cv, feedthrough } = model;
  if (model instanceof FirstOrderModel) return { A: model.A, E: model.E, B, C, D: feedthrough };
  const { M, D, K } = model as SecondOrderModel;
  return { M, D, K, B, C, feedthrough, ...Cv && { Cv } };
}

/** Orthonormal bases make all that follows independent of the reducer's choice of coordinates. */
function orthonormalNode(
  full: ParametricModel,
  local: LocalReduction,
  order: number,
  where: string,
): Node {
  const given = basesOf(full, local), V = orthonormalize(given.V), W = orthonormalize(given.W);
  if (local.model.kind !== full.kind) {
    throw new InputError("invalid_argument", `reducer must return a ${full.kind} model.`);
  }
  if ([local.model.order, given.V.columns, V.columns, W.columns].some((size) => size !== order)) {
    throw new NumericalError(
      "unsolvable",
      `The local model at ${where} has order ${local.model.order} and ${
        Math.min(V.columns, W.columns)
      } ` +
        `independent basis vectors, but all must have localOrder, ${order}. Choose a lower one.`,
    );
  }
  const [right, left] = [innerProduct(V, given.V), innerProduct(W, given.W)].map((X) => inverse(X));
  return { model: local.model.project(right, given.W === given.V ? right : left), V, W, where };
}

function checkedInverse(overlap: DenseMatrix, where: string, warnings: string[]): DenseMatrix {
  const cosine = singularValues(overlap).at(-1)!;
  if (cosine >= POOR_COSINE) return inverse(overlap);
  const problem = `The local basis at ${where} has a direction with a cosine of only ${
    cosine.toPrecision(2)
  } to the common basis`;
  if (cosine < LEAST_COSINE) {
    throw new NumericalError(
      "singular",
      `${problem}. Choose a lower localOrder, or a narrower grid.`,
    );
  }
  warnings.push(`${problem}, so the model may be poor between nodes.`);
  return inverse(overlap);
}

/** The same states, with the equations P·x′ = P·A·x + P·B·u, where AᵀP + P·A = −I. */
function dissipativeForm({ model, where }: Node): LinearModel {
  if (!(model instanceof FirstOrderModel)) {
    if (isDissipative(model)) return model;
    throw new InputError(
      "unsupported",
      `To be stabilized, a second-order model needs symmetric semidefinite M, K and D + Dᵀ, which ` +
        `the one at ${where} lacks. Set stabilize to false.`,
    );
  }
  if (stability(model) !== "stable") {
    throw new NumericalError(
      "unstable",
      `The local model at ${where} is not stable. Choose another localOrder, or set stabilize to false.`,
    );
  }
  const E = lu(toDense(model.E)), A = E.solve(toDense(model.A));
  const P = solveLyapunov(A, identity(model.order), { transpose: true });
  return model.withMatrices({ terms: [multiply(P, A), P], B: multiply(P, E.solve(model.B)) });
}
