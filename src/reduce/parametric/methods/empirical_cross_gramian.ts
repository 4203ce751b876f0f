import { checkpoint } from "../../../core/mod.ts";
import {
  add,
  type DenseMatrix,
  joinColumns,
  OrthonormalBasis,
  outerProduct,
  pod,
  scaleDiagonally,
  sliceColumns,
  transpose,
} from "../../../linalg/mod.ts";
import { parameterTrajectories, type ParametricModel } from "../../../systems/mod.ts";
import { checkSameRuns, snapshotsInTurn } from "./snapshots.ts";
import { checkedSize, checkKind, checkNotEmpty, chosenPoints, projectOnModes } from "./training.ts";
import type { TrajectoryBasisOptions, TruncatedProjection } from "./types.ts";

/** Options of {@link empiricalCrossGramian}. Without an `order`, the `tolerance` is 1e-8. */
export type CrossGramianOptions = Omit<TrajectoryBasisOptions, "excitation">;

const ROUNDING = 1e-14;

/**
 * Projects a first-order model on the leading left singular vectors of its cross Gramian
 * ∫ x(t)·z(t)ᵀ·E dt, averaged over the training points (Himpe and Ohlberger, 2014). x and z are the
 * impulse responses of the model and of its adjoint, so the outputs have a say in the basis.
 *
 * Input k is paired with output k. If their numbers differ, every input is paired with every output
 * (Himpe and Ohlberger, 2016). It costs twice as much as {@link globalPod}, since the Gramian is
 * kept as thin factors.
 */
export async function empiricalCrossGramian<M extends ParametricModel>(
  model: M,
  options: CrossGramianOptions,
): Promise<TruncatedProjection<M>> {
  checkKind("empiricalCrossGramian", model, ["first-order"]);
  const given = { ...options, excitation: "impulse" as const }, notes: string[] = [];
  const points = chosenPoints(model.space, given.points), limits = checkedSize(given, 1e-8);
  const duals = await parameterTrajectories(adjointModel(model), points, given);
  const { times } = duals[0], square = model.inputs === model.outputs;
  const paired = (X: DenseMatrix) => square ? X : sumOfRuns(X, times.length);
  const primals = (await Array.fromAsync(snapshotsInTurn(model, points, given, notes))).map(paired);
  const adjoints = duals.map(({ states }, k) => {
    const E = model.matrices.E!, Z = paired(states);
    checkSameRuns(primals[k], Z);
    const columns = quadrature(times, Z.columns, given.integrator).map((w) => w / points.length);
    const weighted = scaleDiagonally(Z, { columns });
    return E.apply(E.coefficients(points[k]), weighted, { transposed: true }) as DenseMatrix;
  });

  await checkpoint(given, { stage: "cross Gramian" });
  using left = new OrthonormalBasis(model.order, { tolerance: ROUNDING });
  using right = new OrthonormalBasis(model.order, { tolerance: ROUNDING });
  const core = outerProduct(
    left.append(joinColumns(primals)).coefficients,
    right.append(joinColumns(adjoints)).coefficients,
  );
  checkNotEmpty(core);
  const modes = pod(core, limits);
  notes.push(...duals.flatMap(({ warnings }) => warnings.map((text) => `In the adjoint: ${text}`)));
  return await projectOnModes(
    model,
    { ...modes, basis: left.combine(modes.basis) },
    points,
    notes,
    given,
  );
}

function adjointModel(model: ParametricModel): ParametricModel {
  const { A, E, B, C } = model.matrices;
  return model.withLabels({ inputNames: undefined, outputNames: undefined }).withMatrices({
    A: A!.map((X) => transpose(X)),
    E: E!.map((X) => transpose(X)),
    B: C.map((X) => transpose(X)),
    C: B.map((X) => transpose(X)),
    D: undefined,
  });
}

function sumOfRuns(X: DenseMatrix, length: number): DenseMatrix {
  return Array.from(
    { length: X.columns / length },
    (_, k) => sliceColumns(X, k * length, (k + 1) * length),
  )
    .reduce((sum, run) => add(sum, run));
}

/** The trapezoidal rule. Backward Euler's snapshots stand for the steps that end at them. */
function quadrature(times: Float64Array, count: number, integrator = "adaptive"): Float64Array {
  const isEnd = (k: number) => k === 0 || k === times.length - 1;
  return Float64Array.from(
    { length: count },
    (_, k) => integrator === "adaptive" && isEnd(k % times.length) ? times[1] / 2 : times[1],
  );
}
