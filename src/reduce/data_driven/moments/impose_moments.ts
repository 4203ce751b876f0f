import { InputError, NumericalError, unlessSingular } from "../../../core/mod.ts";
import {
  checkedVector,
  columnNorms,
  columnVector,
  type DenseMatrix,
  distance,
  type MatrixLike,
  outerProduct,
  scaleDiagonally,
  singularValues,
  solve,
  subtract,
  transpose,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { FirstOrderModel } from "../../../systems/mod.ts";
import { generatorMoments } from "./generator_moments.ts";
import { checkedGenerator, type SignalGenerator } from "./signal_generator.ts";

/** A model with given moments. */
export interface ImposedMoments {
  /** ξ′ = F·ξ + G·u, y = H·ξ. */
  readonly model: FirstOrderModel;
  /** The P with F·P + G·L = P·S and H·P = m. */
  readonly steadyState: DenseMatrix;
  /** ‖H·P − m‖ / ‖m‖, which is rounding. */
  readonly momentError: number;
  /** The same model as (S − Ĝ·L, Ĝ, m), in the states P⁻¹ξ. It exists if G reaches every state. */
  readonly canonical?: FirstOrderModel;
}

/** X⁻¹b, unless X is singular to working precision once its rows are scaled. */
function solveRegular(X: DenseMatrix, b: DenseMatrix): DenseMatrix | undefined {
  const rows = columnNorms(transpose(X)).map((norm) => 1 / (norm || 1));
  const scaled = scaleDiagonally(X, { rows }), values = singularValues(scaled);
  if (!(values.at(-1)! > 1e-14 * values[0])) return undefined;
  return unlessSingular(() => solve(scaled, scaleDiagonally(b, { rows })));
}

/**
 * The one input vector G with which ξ′ = F·ξ + G·u, y = H·ξ has the given moments (Scarciotti, Jiang
 * and Astolfi, 2019). The moments are linear in G, through the steady state of the transposed model,
 * so this takes two small Sylvester equations and one solve.
 *
 * @throws {NumericalError} `"unsolvable"` if (F, H) is not observable, or F and S share an eigenvalue.
 */
export async function imposeMoments(
  { F, H }: { readonly F: MatrixLike; readonly H: ArrayLike<number> },
  generator: SignalGenerator,
  moments: ArrayLike<number>,
): Promise<ImposedMoments> {
  const { S, L } = checkedGenerator(generator), order = S.rows, A = transpose(F);
  if (A.rows !== order) {
    throw new InputError(
      "shape_mismatch",
      `F has order ${A.rows}, but the generator has ${order}.`,
    );
  }
  const m = checkedVector("moments", moments, order);
  const output = columnVector(checkedVector("H", H, order)), C = transpose(output);
  const dual = await generatorMoments(new FirstOrderModel({ A, B: output, C }), generator);
  const G = solveRegular(transpose(dual.steadyState), columnVector(m));
  if (!G) {
    const problem = "No input vector gives these moments: (F, H) or (S, L) is not observable.";
    throw new NumericalError("unsolvable", problem);
  }
  const model = new FirstOrderModel({ A: F, B: G, C });
  const { moments: reached, steadyState } = await generatorMoments(model, generator);
  const B = solveRegular(steadyState, G);
  return {
    model,
    steadyState,
    momentError: distance(reached, m) / (vectorNorm(m) || 1),
    canonical: B &&
      new FirstOrderModel({ A: subtract(S, outerProduct(B, columnVector(L))), B, C: [m] }),
  };
}
