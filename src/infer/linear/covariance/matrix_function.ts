// Roots and inverses of a covariance that is known only by its products.
import { NumericalError } from "../../../core/mod.ts";
import {
  columnVector,
  distance,
  fromColumns,
  lanczos,
  multiplyVector,
  sliceColumns,
  sliceRows,
  symmetricEigen,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { columnsOf } from "../blocks.ts";
import { checkSemidefinite, notInvertible } from "./failures.ts";
import type { BlockFunction } from "./types.ts";

const FIRST_STEPS = 32;
const MOST_STEPS = 1024;
/** The change between doublings at which to stop. The error left is nearer to its square. */
const SETTLED = 1e-6;
const LEAST_INVERTIBLE = 1e-14;

/** Γ^power·x in the Krylov space of that many steps, after checking the Ritz values. */
export function krylovPower(
  name: string,
  multiply: BlockFunction,
  power: number,
  x: Float64Array,
  steps: number,
): { image: Float64Array; exact: boolean } {
  const { V, H, R, breakdown } = lanczos(multiply, columnVector(x), { steps });
  if (H.columns === 0) return { image: x, exact: true };
  const { values, vectors } = symmetricEigen(sliceRows(H, 0, H.columns));
  checkSemidefinite(name, values);
  if (power < 0 && values[0] <= LEAST_INVERTIBLE * values.at(-1)!) throw notInvertible(name);
  const weights = values.map((value, k) =>
    Math.max(value, 0) ** power * vectors.get(0, k) * R.get(0, 0)
  );
  const image = multiplyVector(sliceColumns(V, 0, H.columns), multiplyVector(vectors, weights));
  return { image, exact: breakdown };
}

/** X ↦ Γ^power·X by Lanczos's method (Chow and Saad, 2014). */
export function matrixPower(name: string, multiply: BlockFunction, power: number): BlockFunction {
  function onVector(x: Float64Array): Float64Array {
    let last: Float64Array | undefined;
    for (let steps = FIRST_STEPS; steps <= MOST_STEPS; steps *= 2) {
      const { image, exact } = krylovPower(name, multiply, power, x, steps);
      if (exact || last && distance(image, last) <= SETTLED * vectorNorm(image)) return image;
      last = image;
    }
    throw new NumericalError(
      "no_convergence",
      `${name} is too ill-conditioned to be ${power > 0 ? "sampled" : "inverted"} from its ` +
        `products in ${MOST_STEPS} steps. State it by a matrix, a precision or a factor.`,
    );
  }
  return (X) => fromColumns(columnsOf(X).map(onVector), X.rows);
}
