import { NumericalError } from "../../../../core/mod.ts";
import { addVectors, type DenseMatrix, dot, scale, subtract } from "../../../../linalg/mod.ts";
import type { Equations } from "./equations.ts";
import { type OutputDerivatives, Solution } from "./solution.ts";

/** Two outputs whose difference is to be made small. One that is left out counts as zero. */
export interface Comparison {
  readonly full?: Equations;
  readonly reduced?: Equations;
}

/** The solution, or nothing where the equations are singular. */
export function solutionIfRegular(equations: Equations, point: Float64Array): Solution | undefined {
  try {
    return new Solution(equations, point);
  } catch (error) {
    if (error instanceof NumericalError) return undefined;
    throw error;
  }
}

function difference(parts: readonly DenseMatrix[]): DenseMatrix {
  return parts.reduce((first, second) => subtract(first, second));
}

/**
 * G = ½‖y − yr‖² at one point, with its exact gradient and Hessian products. They need no further
 * factorization. G is infinite where the reduced model is singular or overflows.
 */
export class Mismatch implements Disposable {
  readonly value: number;
  readonly #solutions: readonly Solution[];
  readonly #error: DenseMatrix | undefined;
  #known: readonly OutputDerivatives[] | undefined;

  constructor({ full, reduced }: Comparison, point: Float64Array) {
    const exact = full && new Solution(full, point);
    const approximate = reduced && solutionIfRegular(reduced, point);
    this.#solutions = [exact, approximate].filter((solution) => solution !== undefined);
    if (approximate || !reduced) this.#error = difference(this.#solutions.map((x) => x.output));
    const value = this.#error ? dot(this.#error.data, this.#error.data) / 2 : NaN;
    this.value = Number.isNaN(value) ? Infinity : value;
  }

  gradient(): Float64Array {
    return this.#derivatives.map(({ gradient }) => gradient).reduce((a, b) => addVectors(a, b));
  }

  hessianProduct(v: Float64Array): Float64Array {
    const tangents = this.#derivatives.map((derivatives) => derivatives.along(v));
    const change = difference(tangents.map(({ outputChange }) => outputChange));
    return tangents.map((tangent, k) => tangent.gradientChange(scale(change, (-1) ** k)))
      .reduce((a, b) => addVectors(a, b));
  }

  get #derivatives(): readonly OutputDerivatives[] {
    return this.#known ??= this.#solutions.map((solution, k) =>
      solution.derivatives(scale(this.#error!, (-1) ** k))
    );
  }

  [Symbol.dispose](): void {
    for (const solution of this.#solutions) solution[Symbol.dispose]();
  }
}
