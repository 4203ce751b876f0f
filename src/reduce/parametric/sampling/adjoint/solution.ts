import { DenseMatrix, type RealMatrix, scale } from "../../../../linalg/mod.ts";
import { accumulate } from "../../../../optimize/mod.ts";
import { BlockSlopes } from "./block_slopes.ts";
import { type Block, type Equations, product, type Solver, sumOf } from "./equations.ts";

/** The derivatives of ⟨W, output⟩ in the parameters. */
export interface OutputDerivatives {
  readonly gradient: Float64Array;
  /** One tangent solve gives the output's change along v, and one adjoint solve the gradient's. */
  along(v: Float64Array): {
    readonly outputChange: DenseMatrix;
    gradientChange(weightChange: DenseMatrix): Float64Array;
  };
}

/** Equations solved at one point. It keeps the factorization for the derivatives. */
export class Solution implements Disposable {
  readonly state: DenseMatrix | undefined;
  readonly output: DenseMatrix;
  readonly #equations: Equations;
  readonly #point: Float64Array;
  readonly #solver: Solver | undefined;
  readonly #assembled = new Map<Block, RealMatrix>();

  constructor(equations: Equations, point: Float64Array) {
    const { input, balance, output } = equations;
    this.#equations = equations;
    this.#point = point;
    this.#solver = equations.solver(point);
    const loads = balance.filter(({ of }) => of === "input");
    this.state = this.#solver?.solve(sumOf(loads.map((block) => this.#apply(block, input))), false);
    this.output = sumOf(output.map((block) => this.#apply(block, this.#argument(block))));
  }

  /** Costs one adjoint solve. */
  derivatives(W: DenseMatrix): OutputDerivatives {
    const solver = this.#solver, { length } = this.#point;
    const sensors = this.#equations.output.filter(({ of }) => of === "state");
    const adjointFor = (weight: DenseMatrix, more: readonly DenseMatrix[]) =>
      solver?.solve(sumOf([...sensors.map((C) => this.#apply(C, weight, true)), ...more]), true);
    const slopesOf = (blocks: readonly Block[], weight?: DenseMatrix) =>
      blocks.filter(({ matrix }) => matrix.terms.some((term) => term.coefficient.variables.length))
        .map((block) => new BlockSlopes(block, this.#point, this.#argument(block), weight!));
    const total = (parts: readonly Float64Array[]) => {
      const sum = new Float64Array(length);
      for (const part of parts) accumulate(sum, part, 1);
      return sum;
    };
    const balance = slopesOf(this.#equations.balance, adjointFor(W, []));
    const output = slopesOf(this.#equations.output, W), all = [...balance, ...output];
    return {
      gradient: total(all.map(({ gradient }) => gradient)),
      along: (v) => {
        const loads = balance.map((slopes) => slopes.along(v));
        const change = loads.length > 0 ? solver?.solve(sumOf(loads), false) : undefined;
        return {
          outputChange: sumOf([
            new DenseMatrix(W.rows, W.columns),
            ...output.map((slopes) => slopes.along(v)),
            ...change ? sensors.map((C) => this.#apply(C, change)) : [],
          ]),
          gradientChange(weightChange) {
            const moving = all.filter(({ block }) => block.of === "state");
            const adjointChange = adjointFor(weightChange, moving.map((x) => x.transposedAlong(v)));
            return total([
              ...balance.map((slopes) => slopes.gradientChange(v, change, adjointChange!)),
              ...output.map((slopes) => slopes.gradientChange(v, change, weightChange)),
            ]);
          },
        };
      },
    };
  }

  #argument({ of }: Block): DenseMatrix {
    return of === "input" ? this.#equations.input : this.state!;
  }

  #apply(block: Block, X: DenseMatrix, transposed = false): DenseMatrix {
    const { matrix, sign, map = (same: DenseMatrix) => same } = block;
    if (!this.#assembled.has(block)) {
      this.#assembled.set(block, matrix.at(this.#point) as RealMatrix);
    }
    const M = this.#assembled.get(block)!;
    const image = transposed ? map(product(M, X, true), true) : product(M, map(X, false));
    return sign === 1 ? image : scale(image, sign);
  }

  [Symbol.dispose](): void {
    this.#solver?.[Symbol.dispose]();
  }
}
