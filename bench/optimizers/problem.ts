import type { OptimizationProblem } from "../../src/optimize/public.ts";
import { compile } from "./formula.ts";

/** A classical test problem, as formulas in x1, x2, … */
export interface ClassicalProblem {
  readonly name: string;
  readonly x0: readonly number[];
  /** The published minimum, and then any published local ones. */
  readonly minima: readonly number[];
  readonly objective?: string;
  readonly residuals?: readonly string[];
  /** Formulas that must be at least zero, as Hock and Schittkowski print them. */
  readonly nonNegative?: readonly string[];
  readonly zero?: readonly string[];
  /** A number stands for every variable. */
  readonly lower?: number | readonly number[];
  readonly upper?: number | readonly number[];
}

/** How a problem is put to an optimizer. */
export interface Form {
  readonly derivatives: boolean;
  /** As residuals, and not as their sum of squares. */
  readonly residuals?: boolean;
}

export function isConstrained({ nonNegative, zero }: ClassicalProblem): boolean {
  return Boolean(nonNegative ?? zero);
}

export function pose(source: ClassicalProblem, form: Form): OptimizationProblem {
  const { x0, lower = -Infinity, upper = Infinity, residuals = [] } = source;
  const each = (bound: number | readonly number[]): readonly number[] =>
    typeof bound === "number" ? x0.map(() => bound) : bound;
  const problem = { x0, bounds: { lower: each(lower), upper: each(upper) } };
  function add(name: string, derivative: string, formulas: readonly string[] | undefined): void {
    if (!formulas) return;
    const { values, jacobian } = compile(formulas), scalar = name === "objective";
    Object.assign(problem, { [name]: scalar ? (x: Float64Array) => values(x)[0] : values });
    if (!form.derivatives) return;
    Object.assign(problem, {
      [derivative]: scalar ? (x: Float64Array) => jacobian(x)[0] : jacobian,
    });
  }
  if (form.residuals) add("residuals", "residualJacobian", residuals);
  else {add("objective", "gradient", [
      source.objective ?? residuals.map((r) => `(${r})^2`).join("+"),
    ]);}
  add("inequalities", "inequalityJacobian", source.nonNegative?.map((formula) => `-(${formula})`));
  add("equalities", "equalityJacobian", source.zero);
  return problem;
}

/**
 * Whether x violates nothing by more than 1e-5, and its value is within 1e-5·max(|f*|, 0.1) of a
 * published minimum f*, which has about six digits.
 */
export function isSolvedAt(source: ClassicalProblem, point: ArrayLike<number>): boolean {
  const { objective, inequalities, equalities, bounds } = pose(source, { derivatives: false });
  const x = Float64Array.from(point), value = objective!(x) as number;
  const violations = [
    ...(inequalities?.(x) ?? []) as number[],
    ...((equalities?.(x) ?? []) as number[]).map(Math.abs),
    ...x.map((entry, i) => Math.max(bounds!.lower[i] - entry, entry - bounds!.upper[i])),
  ];
  return violations.every((violation) => violation <= 1e-5) &&
    source.minima.some((least) => Math.abs(value - least) <= 1e-5 * Math.max(Math.abs(least), 0.1));
}

/** [term(1), …, term(count)]. */
export function listOf<T>(count: number, term: (i: number) => T): T[] {
  return Array.from({ length: count }, (_, i) => term(i + 1));
}

/** The formula term(1) + … + term(count). */
export function sumOf(count: number, term: (i: number) => string): string {
  return `(${listOf(count, term).join(" + ")})`;
}
