import { addVectors, type DenseMatrix, dot, multiplyVector } from "../../linalg/mod.ts";

/** q(s) = value + gradientᵀs + ½ sᵀ·hessian·s. */
export interface Quadratic {
  readonly value: number;
  readonly gradient: Float64Array;
  readonly hessian: DenseMatrix;
}

/** The same function, expanded about s. */
export function movedTo({ value, gradient, hessian }: Quadratic, s: Float64Array): Quadratic {
  const change = multiplyVector(hessian, s);
  return {
    value: value + dot(gradient, s) + dot(change, s) / 2,
    gradient: addVectors(gradient, change),
    hessian,
  };
}

/** q(s) − q(0), which a large value would round away. */
export function changeOf({ gradient, hessian }: Quadratic, s: Float64Array): number {
  return dot(gradient, s) + dot(multiplyVector(hessian, s), s) / 2;
}
