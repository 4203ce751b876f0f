import { InputError } from "../../../core/mod.ts";
import {
  checkSameShape,
  type RealMatrix,
  SparseMatrix,
  toMatrix,
  toSparse,
} from "../../../linalg/mod.ts";
import { columnGroups, denseDifferences, groupedDifferences } from "./differences.ts";
import { EntrywiseFunction } from "./entrywise_function.ts";
import { entrywiseFunction, type TermSetting } from "./entrywise_terms.ts";
import type { Conditions, NonlinearTerm, VectorTerm } from "./types.ts";

/** A nonlinear term as a model holds it, in whichever form it was given. */
export interface DifferentiableTerm extends VectorTerm {
  /** ∂g/∂x, as given or by differences. */
  jacobian(state: Float64Array, conditions: Conditions): RealMatrix;
}

// A dense Jacobian of this order takes 200 MB, and as many evaluations as it has columns.
const LARGEST_DENSE_JACOBIAN = 5000;

export function checkedTerm(given: NonlinearTerm, setting: TermSetting): DifferentiableTerm {
  const { order } = setting;
  if (given === undefined || given === null) {
    throw new InputError("missing_variable", "The model needs its term `nonlinear`.");
  }
  if (given instanceof EntrywiseFunction) {
    const shape = { rows: given.parts.F.rows, columns: given.parts.G.columns };
    checkSameShape("The nonlinear term", shape, "A", { rows: order, columns: order });
    return given;
  }
  if (typeof given === "function") return vectorTerm({ evaluate: given }, order);
  if (typeof given === "object" && "evaluate" in given) return vectorTerm(given, order);
  const terms = [given].flat();
  if (terms.length > 0) return entrywiseFunction(terms, setting);
  return {
    evaluate: () => new Float64Array(order),
    jacobian: () => new SparseMatrix(order, order),
  };
}

function vectorTerm(term: VectorTerm, order: number): DifferentiableTerm {
  const shape = { rows: order, columns: order };
  const pattern = term.pattern && toSparse(term.pattern, "pattern").clone();
  if (pattern) checkSameShape("pattern", pattern, "A", shape);
  if (!pattern && !term.jacobian && order > LARGEST_DENSE_JACOBIAN) {
    throw new InputError(
      "missing_variable",
      `With ${order} states, the nonlinear term needs a jacobian or its pattern.`,
    );
  }
  const groups = pattern && !term.jacobian ? columnGroups(pattern) : [];
  function evaluate(state: Float64Array, conditions: Conditions): ArrayLike<number> {
    const value = term.evaluate(state, conditions);
    if (value?.length === order) return value;
    const found = value?.length === undefined ? value : `${value.length} entries`;
    throw new InputError(
      "shape_mismatch",
      `The nonlinear term must return a list of ${order} numbers, but returned ${found}.`,
    );
  }
  function jacobian(state: Float64Array, conditions: Conditions): RealMatrix {
    if (term.jacobian) {
      const J = toMatrix(term.jacobian(state, conditions), "The Jacobian");
      checkSameShape("The Jacobian", J, "A", shape);
      return J;
    }
    const at = (moved: Float64Array) => evaluate(moved, conditions);
    return pattern ? groupedDifferences(at, state, pattern, groups) : denseDifferences(at, state);
  }
  return { evaluate, jacobian };
}
