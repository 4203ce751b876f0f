import {
  add,
  analyzeSparse,
  type DenseMatrix,
  type Factorization,
  factorSparse,
  innerProduct,
  lu,
  multiply,
  type RealMatrix,
  scale,
  type SparseAnalysis,
  SparseMatrix,
  subtract,
} from "../../linalg/mod.ts";
import type { FlowOperator } from "./flow_operator.ts";

interface StepMatrices {
  readonly step: number;
  readonly A: RealMatrix;
  factors?: Factorization<DenseMatrix>;
}

const equal = (a: Int32Array, b: Int32Array) =>
  a.length === b.length && a.every((entry, k) => entry === b[k]);

/**
 * The two sides of (2M/Δt + Aₖ₊₁)·cₖ₊₁ = (2M/Δt − Aₖ)·cₖ + …. It holds those of one step at a time,
 * so a sweep in either direction builds and factors each matrix once.
 */
export class CrankNicolson implements Disposable {
  readonly #inertia: RealMatrix;
  readonly #operator: FlowOperator;
  #held: StepMatrices | undefined;
  #analysed: { pattern: SparseMatrix; analysis: SparseAnalysis } | undefined;

  constructor(mass: RealMatrix, operator: FlowOperator, timeStep: number) {
    this.#inertia = scale(mass, 2 / timeStep);
    this.#operator = operator;
  }

  /** (2M/Δt − Aₖ)·X, or with its transpose. */
  explicit(step: number, X: DenseMatrix, transposed = false): DenseMatrix {
    const right = subtract(this.#inertia, this.#at(step).A);
    return transposed ? innerProduct(right, X) : multiply(right, X);
  }

  /** (2M/Δt + Aₖ)⁻¹·X, or with its transpose. */
  implicit(step: number, X: DenseMatrix, transposed = false): DenseMatrix {
    const held = this.#at(step);
    held.factors ??= this.#factor(add(this.#inertia, held.A));
    return held.factors.solve(X, { operation: transposed ? "transpose" : "plain" });
  }

  [Symbol.dispose](): void {
    this.#held?.factors?.[Symbol.dispose]();
    this.#held = undefined;
  }

  #at(step: number): StepMatrices {
    if (this.#held && (this.#operator.steady || this.#held.step === step)) return this.#held;
    this[Symbol.dispose]();
    return this.#held = { step, A: this.#operator.at(step) };
  }

  #factor(left: RealMatrix): Factorization<DenseMatrix> {
    if (!(left instanceof SparseMatrix)) return lu(left);
    const known = this.#analysed?.pattern;
    if (
      !(known && equal(known.columnStarts, left.columnStarts) &&
        equal(known.rowIndices, left.rowIndices))
    ) {
      this.#analysed = { pattern: left, analysis: analyzeSparse(left) };
    }
    return factorSparse(left, { analysis: this.#analysed!.analysis });
  }
}
