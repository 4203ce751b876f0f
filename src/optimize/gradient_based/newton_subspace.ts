import {
  addVectors,
  dot,
  multiplyVector,
  scaleVector,
  symmetricEigen,
  vectorNorm,
} from "../../linalg/mod.ts";
import { diagonalMinimumInBall } from "../trust_region/minimum_in_ball.ts";

/** A vector s with M·s, so that combining such vectors costs no further product with M. */
export interface Mapped {
  readonly vector: Float64Array;
  readonly image: Float64Array;
}

/** a + factor·b. */
export function addMapped(a: Mapped, b: Mapped, factor: number): Mapped {
  return {
    vector: addVectors(a.vector, b.vector, factor),
    image: addVectors(a.image, b.image, factor),
  };
}

export function scaleMapped({ vector, image }: Mapped, factor: number): Mapped {
  return { vector: scaleVector(vector, factor), image: scaleVector(image, factor) };
}

/**
 * An orthonormal basis of the plane of the gradient and an inexact Newton step. Conjugate gradients
 * on M·s = −gradient stop at a relative residual of `forcing`, beyond the radius, or at a direction
 * of negative curvature, which then takes the step's place. The first vector is steepest descent.
 */
export async function newtonSubspace(
  map: (vector: Float64Array) => Promise<Mapped>,
  gradient: Float64Array,
  forcing: number,
  radius: number,
): Promise<Mapped[]> {
  const norm = vectorNorm(gradient), descent = await map(scaleVector(gradient, -1 / norm));
  let step = scaleMapped(descent, 0), direction = descent, residual = descent.vector;
  for (let k = 1; k <= 2 * gradient.length; k++) {
    const curvature = dot(direction.vector, direction.image), before = dot(residual, residual);
    if (!(curvature > 0)) {
      step = direction;
      break;
    }
    step = addMapped(step, direction, before / curvature);
    residual = addVectors(residual, direction.image, -before / curvature);
    const after = dot(residual, residual), done = k === 2 * gradient.length;
    if (done || after <= forcing ** 2 || norm * vectorNorm(step.vector) > radius) break;
    direction = await map(addVectors(residual, direction.vector, after / before));
  }
  const across = addMapped(step, descent, -dot(step.vector, descent.vector));
  const length = vectorNorm(across.vector);
  return length > 1e-8 * vectorNorm(step.vector)
    ? [descent, scaleMapped(across, 1 / length)]
    : [descent];
}

/** The exact minimum of gradient·s + ½ sᵀM s in the span of the basis, within the radius. */
export function minimumInSubspace(
  basis: readonly Mapped[],
  gradient: Float64Array,
  radius: number,
): Mapped {
  const projected = basis.map((a) =>
    basis.map((b) => (dot(a.vector, b.image) + dot(b.vector, a.image)) / 2)
  );
  const { values, vectors } = symmetricEigen(projected);
  const slopes = multiplyVector(vectors, basis.map(({ vector }) => dot(vector, gradient)), {
    transposed: true,
  });
  const weights = multiplyVector(vectors, diagonalMinimumInBall(values, slopes, radius));
  return basis.reduce(
    (sum, column, k) => addMapped(sum, column, weights[k]),
    scaleMapped(basis[0], 0),
  );
}
