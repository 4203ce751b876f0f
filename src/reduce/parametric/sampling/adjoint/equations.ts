// A linear problem as sums of affine blocks. A steady solve, a whole run in time and a residual all
// have this form, so one adjoint serves them.
import {
  add,
  DenseMatrix,
  type Factorization,
  identity,
  multiply,
  multiplyVector,
  type RealMatrix,
} from "../../../../linalg/mod.ts";
import type { ParametricMatrix, ParametricModel } from "../../../../systems/mod.ts";

/** A linear map that does not depend on the parameters. */
export type FixedMap = (X: DenseMatrix, transposed: boolean) => DenseMatrix;

/** sign·matrix(p)·map(X), where X is the state or the input. */
export interface Block {
  readonly matrix: ParametricMatrix;
  readonly sign: 1 | -1;
  readonly of: "state" | "input";
  readonly map?: FixedMap;
}

/** Solves with the negative of the state's blocks in a balance, or with its transpose. */
export interface Solver extends Disposable {
  solve(B: DenseMatrix, transposed: boolean): DenseMatrix;
}

export interface Equations {
  readonly input: DenseMatrix;
  /** Their sum is zero, which determines the state. */
  readonly balance: readonly Block[];
  /** Their sum is the output. */
  readonly output: readonly Block[];
  /** Nothing stands for a model without states. */
  solver(point: Float64Array): Solver | undefined;
}

/** M·X or Mᵀ·X. For one column, copying M to a kernel would cost more than the product. */
export function product(M: RealMatrix, X: DenseMatrix, transposed = false): DenseMatrix {
  if (X.columns > 1) return multiply(M, X, { left: transposed ? "transpose" : "plain" });
  const column = multiplyVector(M, X.data, { transposed });
  return new DenseMatrix(column.length, 1, column);
}

export function sumOf(parts: readonly DenseMatrix[]): DenseMatrix {
  return parts.reduce((sum, part) => add(sum, part));
}

export function solverOf(factors: Factorization): Solver {
  return {
    solve: (B, transposed) =>
      factors.solve(B, { operation: transposed ? "transpose" : "plain" }) as DenseMatrix,
    [Symbol.dispose]: () => factors[Symbol.dispose](),
  };
}

/** The output for each unit input. The feedthrough is left out, since reduction keeps it. */
export function steadyEquations(model: ParametricModel): Equations {
  const { K, B, C } = model.matrices;
  return {
    input: identity(model.inputs),
    balance: [{ matrix: B, sign: 1, of: "input" }, { matrix: K!, sign: -1, of: "state" }],
    output: [{ matrix: C, sign: 1, of: "state" }],
    solver: (point) => solverOf(model.factor(point)),
  };
}

/** The output B − K·V·xr, where xr is the reduced model's state. Without V it is B − K·xr. */
export function residualEquations(
  reduced: ParametricModel,
  { K, B }: { readonly K: ParametricMatrix; readonly B: ParametricMatrix },
  V?: DenseMatrix,
): Equations {
  const map: FixedMap | undefined = V && ((X, transposed) => product(V, X, transposed));
  return {
    ...steadyEquations(reduced),
    output: [{ matrix: B, sign: 1, of: "input" }, { matrix: K, sign: -1, of: "state", map }],
  };
}

/** The residual of an empty basis, which is the load. */
export function loadEquations(full: ParametricModel): Equations {
  return {
    input: identity(full.inputs),
    balance: [],
    output: [{ matrix: full.matrices.B, sign: 1, of: "input" }],
    solver: () => undefined,
  };
}
