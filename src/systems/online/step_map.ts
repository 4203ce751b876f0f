import { InputError } from "../../core/mod.ts";
import { type Dense, DenseMatrix, identity, toComplex } from "../../linalg/mod.ts";
import { plainExponential, plainSolve } from "./arithmetic.ts";
import type { TermList } from "./terms.ts";

// A projection of a singular matrix is singular only up to rounding.
const LARGEST_CONDITION = 1e14;

/**
 * The matrix [A, B; C, D] that takes the state and the input to the next state and the output. K(s)
 * is a polynomial of this degree, and the state is x and its lower derivatives. A continuous model
 * is sampled at `holdTime` with its input held (Van Loan, 1978).
 */
export function stepMap(list: TermList, degree: number, holdTime?: number): DenseMatrix {
  const { order: n, inputs, outputs } = list, states = degree * n;
  const place = (target: DenseMatrix, row: number, column: number, block: Dense, factor = 1) => {
    if (!(block instanceof DenseMatrix)) {
      throw new InputError("unsupported", "A complex model cannot be stepped.");
    }
    block.data.forEach((entry, k) =>
      target.set(row + k % block.rows, column + Math.floor(k / block.rows), factor * entry)
    );
  };
  const forces = new DenseMatrix(n, states + inputs);
  for (let k = 0; k < degree; k++) place(forces, 0, k * n, list.ofPower("K", k), -1);
  place(forces, 0, states, list.ofPower("B", 0));
  const leading = list.ofPower("K", degree), inverse = plainSolve(leading, identity(n))?.real();
  const condition = inverse &&
    inverse.norm("frobenius") * toComplex(leading).real().norm("frobenius");
  if (!(condition! < LARGEST_CONDITION)) {
    throw new InputError(
      "unsupported",
      `${degree === 1 ? "E" : "M"} is singular. Step this model with createStepper from ` +
        "@abridge/mor, or save what toDiscrete makes of it.",
    );
  }
  let rates = new DenseMatrix(states + inputs, states + inputs);
  for (let i = 0; i < states - n; i++) rates.set(i, i + n, holdTime ?? 1);
  place(rates, states - n, 0, plainSolve(leading, forces)!.real(), holdTime);
  if (holdTime !== undefined) rates = plainExponential(rates);
  const map = new DenseMatrix(states + outputs, states + inputs);
  for (let j = 0; j < map.columns; j++) {
    map.data.set(rates.data.subarray(j * rates.rows, j * rates.rows + states), j * map.rows);
  }
  for (let k = 0; k < degree; k++) place(map, states, k * n, list.ofPower("C", k));
  place(map, states, states, list.ofPower("D", 0));
  return map;
}
