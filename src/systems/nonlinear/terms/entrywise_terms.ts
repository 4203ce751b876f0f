// Checks entry and formula terms, and joins them into one function.
import { checkInteger, InputError } from "../../../core/mod.ts";
import {
  checkSameRows,
  checkSameShape,
  indexRange,
  type MatrixLike,
  sparseBlockMatrix,
  sparseIdentity,
  SparseMatrix,
  submatrix,
  toSparse,
} from "../../../linalg/mod.ts";
import { checkedMatrix } from "../../models/checked_matrix.ts";
import { EntrywiseFunction, type EntrywiseParts } from "./entrywise_function.ts";
import { compile, compileSlope, type Formula, parseFormula } from "./formula.ts";
import type { Conditions, EntryTerm, FormulaTerm } from "./types.ts";

/** What a term must know of its model. */
export interface TermSetting {
  readonly order: number;
  readonly inputs: number;
  readonly parameters: Conditions["parameters"];
}

export interface CheckedFormula {
  readonly text: string;
  readonly formula: Formula;
  readonly variables: readonly SparseMatrix[];
  readonly F: SparseMatrix;
}

/** The formulas of each function that consists of nothing else. Lifting needs them. */
export const FORMULAS_OF: WeakMap<object, readonly CheckedFormula[]> = new WeakMap();

export function entrywiseFunction(
  terms: readonly (EntryTerm | FormulaTerm)[],
  setting: TermSetting,
): EntrywiseFunction {
  const formulas: CheckedFormula[] = [];
  const parts = terms.map((term) => {
    if (isFormula(term)) {
      formulas.push(checkedFormula(term, setting));
      return formulaParts(formulas[formulas.length - 1]);
    }
    if (typeof term?.entry === "function" && typeof term.dependencies === "function") {
      return entryParts(term, setting.order);
    }
    throw new InputError(
      "invalid_argument",
      "A nonlinear term needs a formula, or the functions dependencies and entry. A term that is " +
        "not in a list may instead be a function of the state, or have the function evaluate.",
    );
  });
  const sum = new EntrywiseFunction(parts.length === 1 ? parts[0] : joined(parts));
  if (formulas.length === terms.length) FORMULAS_OF.set(sum, formulas);
  return sum;
}

function isFormula(term: EntryTerm | FormulaTerm): term is FormulaTerm {
  return typeof (term as FormulaTerm)?.formula === "string";
}

function checkedSpread(given: MatrixLike | undefined, order: number): SparseMatrix {
  const F = given ? toSparse(checkedMatrix("F", given)) : sparseIdentity(order);
  checkSameRows("F", F, "A", { rows: order, columns: order });
  return F;
}

function entryParts(term: EntryTerm, order: number): EntrywiseParts {
  const F = checkedSpread(term.F, order), states: number[] = [], starts = [0];
  for (let i = 0; i < F.columns; i++) {
    for (const state of Array.from(term.dependencies(i))) {
      states.push(checkInteger(`A dependency of entry ${i}`, state, 0, order - 1));
    }
    starts.push(states.length);
  }
  const { length } = states, ones = new Float64Array(length).fill(1);
  return {
    F,
    G: SparseMatrix.fromTriplets(length, order, indexRange(0, length), states, ones),
    starts: Int32Array.from(starts),
    entry: term.entry.bind(term),
    gradient: term.gradient?.bind(term) ?? (() => undefined),
  };
}

function checkedFormula(term: FormulaTerm, setting: TermSetting): CheckedFormula {
  const { order, inputs, parameters } = setting, F = checkedSpread(term.F, order);
  const given = term.variables ?? { x: sparseIdentity(order) }, text = term.formula;
  const variables = Object.keys(given).map((name) => {
    const label = `The variable ${name}`, matrix = toSparse(checkedMatrix(label, given[name]));
    checkSameShape(label, matrix, "the transpose of F", { rows: F.columns, columns: order });
    return matrix;
  });
  const formula = parseFormula(text, Object.keys(given), Object.keys(parameters), inputs);
  return { text, formula, variables, F };
}

function formulaParts({ formula, variables, F }: CheckedFormula): EntrywiseParts {
  const count = variables.length, size = F.columns, value = compile(formula);
  const slopes = variables.map((_, k) => compileSlope(formula, k));
  const blocks = [new SparseMatrix(0, F.rows), ...variables];
  const rows = indexRange(0, count * size).map((row) =>
    row % count * size + Math.floor(row / count)
  );
  return {
    F,
    G: submatrix(sparseBlockMatrix(blocks.map((block) => [block])), { rows }),
    starts: indexRange(0, size + 1).map((i) => i * count),
    entry: (values, _, at) => value(values, at),
    gradient(values, _, at) {
      const exact = slopes.map((slope) => slope?.(values, at) ?? 0);
      // A root has no slope at zero, but its difference quotient serves Newton's method.
      return exact.every(Number.isFinite) ? exact : undefined;
    },
  };
}

function joined(all: readonly EntrywiseParts[]): EntrywiseParts {
  const owners: EntrywiseParts[] = [], places: number[] = [], starts = [0];
  for (const parts of all) {
    const first = starts[starts.length - 1];
    for (let i = 0; i < parts.F.columns; i++) {
      owners.push(parts);
      places.push(i);
      starts.push(first + parts.starts[i + 1]);
    }
  }
  return {
    F: sparseBlockMatrix([all.map(({ F }) => F)]),
    G: sparseBlockMatrix(all.map(({ G }) => [G])),
    starts: Int32Array.from(starts),
    entry: (values, index, at) => owners[index].entry(values, places[index], at),
    gradient: (values, index, at) => owners[index].gradient(values, places[index], at),
  };
}
