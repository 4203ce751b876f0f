import type { MatrixLike } from "../../../linalg/mod.ts";

/** What a nonlinear term may depend on beside the state. */
export interface Conditions {
  /** The time. */
  readonly time: number;
  /** The value of each input. */
  readonly input: Float64Array;
  /** The model's parameters, by name. */
  readonly parameters: Readonly<Record<string, number>>;
}

/** A nonlinear term g(x) that is computed as a whole. It must not change or keep `state`. */
export interface VectorTerm {
  /** g(x), with an entry for each state. */
  evaluate(state: Float64Array, conditions: Conditions): ArrayLike<number>;
  /** ∂g/∂x. Default: by differences. */
  jacobian?(state: Float64Array, conditions: Conditions): MatrixLike;
  /**
   * A matrix with a nonzero wherever ∂g/∂x may have one. Differences then take one evaluation for
   * each group of columns without a common row. Default: dense.
   */
  readonly pattern?: MatrixLike;
}

/** A nonlinear term F·f(x), in which each entry of f depends on a few states. */
export interface EntryTerm {
  /** The states that an entry depends on. Entries and states count from 0. */
  dependencies(index: number): ArrayLike<number>;
  /** An entry of f, from the values of its dependencies, in their order. It must not keep them. */
  entry(values: Float64Array, index: number, conditions: Conditions): number;
  /** The derivatives of that entry by those values. Default: by differences. */
  gradient?(values: Float64Array, index: number, conditions: Conditions): ArrayLike<number>;
  /** How the entries enter the equations, order × entries. Default: the identity. */
  readonly F?: MatrixLike;
}

/** A nonlinear term F·f(x), in which one formula gives every entry of f. */
export interface FormulaTerm {
  /**
   * Such as `"x^3 - k*exp(-1/x)"`. It is an expression as in a parametric model, of the
   * variables, the model's parameters, the time `t` and the inputs `u1`, `u2`, … (`u` is `u1`).
   */
  readonly formula: string;
  /**
   * For each variable a matrix, entries × order: in entry i of f, the variable is row i times the
   * state. Default: `x` with the identity, so that `x` is state i.
   */
  readonly variables?: Readonly<Record<string, MatrixLike>>;
  /** How the entries enter the equations, order × entries. Default: the identity. */
  readonly F?: MatrixLike;
}

/** The nonlinear part of a model. A function stands for `{ evaluate }`, and a list for its sum. */
export type NonlinearTerm =
  | VectorTerm["evaluate"]
  | VectorTerm
  | EntryTerm
  | FormulaTerm
  | readonly (EntryTerm | FormulaTerm)[];
