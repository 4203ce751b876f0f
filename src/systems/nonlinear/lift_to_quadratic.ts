import { InputError } from "../../core/mod.ts";
import { sparseBlockMatrix, SparseMatrix, SparseTensor, toDense } from "../../linalg/mod.ts";
import { polynomialize } from "./lifting/polynomialize.ts";
import { inputSymbol, PolynomialSystem } from "./lifting/polynomial_system.ts";
import { type QuadraticEntry, quadratize } from "./lifting/quadratize.ts";
import { NonlinearModel, type OperatingConditions } from "./nonlinear_model.ts";
import { QuadraticBilinearModel } from "./quadratic_bilinear_model.ts";
import { FORMULAS_OF } from "./terms/entrywise_terms.ts";

/**
 * A quadratic-bilinear model with exactly the outputs of one whose nonlinear term is given by
 * formulas (after Gu, 2011). Each function gets a state: z = exp(x) has z′ = z·x′. So do products:
 * z = x² turns x³ into x·z. What that leaves above degree 2 gets algebraic states, 0 = x·y − z.
 *
 * The original states come first. The initial state and the parameters are fixed in the result.
 */
export function liftToQuadratic(
  model: NonlinearModel,
  { parameters }: Pick<OperatingConditions, "parameters"> = {},
): QuadraticBilinearModel {
  const formulas = model instanceof NonlinearModel ? FORMULAS_OF.get(model.nonlinear) : undefined;
  if (model instanceof QuadraticBilinearModel) return model;
  if (!formulas) {
    throw new InputError(
      "unsupported",
      'Lifting needs a nonlinear model whose term is given by formulas, such as { formula: "x^3" }.',
    );
  }
  const conditions = model.conditions({ parameters });
  const system = new PolynomialSystem(model, conditions);
  polynomialize(system, formulas, conditions.parameters);
  const entries = quadratize(system, model.order), order = system.equations.length;
  const masses = system.equations.flatMap(({ mass }, equation) =>
    [...mass].map(([state, value]) => ({ equation, factors: [state], value }))
  );
  const select = (degree: number, first: (symbol: number) => boolean) =>
    entries.filter(({ factors }) => factors.length === degree && first(factors[0]));
  const matrix = (
    chosen: QuadraticEntry[],
    columns: number,
    column: (f: readonly number[]) => number,
  ) =>
    SparseMatrix.fromTriplets(
      order,
      columns,
      chosen.map(({ equation }) => equation),
      chosen.map(({ factors }) => column(factors)),
      chosen.map(({ value }) => value),
    );
  const quadratic = select(2, (symbol) => symbol >= 0);
  return new QuadraticBilinearModel({
    ...model,
    order,
    E: matrix(masses, order, ([state]) => state),
    A: matrix(select(1, (symbol) => symbol >= 0), order, ([state]) => state),
    B: matrix(select(1, (symbol) => symbol < 0), model.inputs, ([symbol]) => -1 - symbol),
    C: sparseBlockMatrix([[model.C, new SparseMatrix(model.outputs, order - model.order)]]),
    H: new SparseTensor(order, order, {
      i: quadratic.map(({ equation }) => equation),
      j: quadratic.map(({ factors }) => factors[0]),
      k: quadratic.map(({ factors }) => factors[1]),
      values: quadratic.map(({ value }) => value),
    }),
    N: Array.from(
      { length: model.inputs },
      (_, k) =>
        matrix(select(2, (symbol) => symbol === inputSymbol(k)), order, ([, state]) => state),
    ),
    constant: toDense(matrix(select(0, () => true), 1, () => 0)).data,
    initialState: system.equations.map(({ start }) => start),
  });
}
