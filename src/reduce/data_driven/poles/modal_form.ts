// Real block-diagonal models. A pole above the real axis stands for its conjugate too, and owns two
// states: the real and imaginary parts of x′ = λx + u.
import {
  blockDiagonal,
  type Complex,
  complex,
  ComplexMatrix,
  conjugate,
  DenseMatrix,
  eigenvalues,
  joinRows,
  scale,
  sliceColumns,
  svd,
  tabulate,
  toDense,
  transpose,
} from "../../../linalg/mod.ts";
import { type Mode, statesOf } from "../../linear/pole_residue.ts";

export type Poles = readonly Complex[];

export function orderOf(poles: Poles): number {
  return poles.reduce((sum, pole) => sum + statesOf({ pole }), 0);
}

/** The indices of each pole's states. */
export function statesOfPoles(poles: Poles): number[][] {
  let next = 0;
  return poles.map(({ im }) => im === 0 ? [next++] : [next++, next++]);
}

/** One of each conjugate pair, without the infinite ones. */
export function upperHalf(values: Poles): Complex[] {
  return values.filter(({ re, im }) => im >= 0 && Number.isFinite(re + im));
}

export function stateMatrix(poles: Poles): DenseMatrix {
  if (poles.length === 0) return new DenseMatrix(0, 0);
  return blockDiagonal(poles.map(({ re, im }) => im === 0 ? [[re]] : [[re, -im], [im, re]]));
}

/** The entries of the B that drives the real part of every pole's state. */
export function unitInput(poles: Poles): number[] {
  return poles.flatMap(({ im }) => im === 0 ? [1] : [1, 0]);
}

/** The zeros of 1 + c·(sI − A)⁻¹b, for the modal A and b of the poles. */
export function zerosOf(poles: Poles, c: ArrayLike<number>): Complex[] {
  const A = stateMatrix(poles), b = unitInput(poles);
  return upperHalf(eigenvalues(tabulate(A.rows, A.rows, (i, j) => A.get(i, j) - b[i] * c[j])));
}

/**
 * Splits the response Re(G·x) of one pole into terms of rank one, the strongest first.
 * `gain(i, j, state)` is what output i takes from the real (0) or imaginary (1) state of input j.
 */
export function modesOfPole(
  pole: Complex,
  [outputs, inputs]: readonly number[],
  gain: (output: number, input: number, state: number) => number,
): Mode[] {
  const G = new ComplexMatrix(outputs, inputs);
  for (let i = 0; i < outputs; i++) {
    for (let j = 0; j < inputs; j++) {
      G.set(i, j, complex(gain(i, j, 0), pole.im === 0 ? 0 : -gain(i, j, 1)));
    }
  }
  const { U, values, V } = svd(pole.im === 0 ? G.real() : G);
  return [...values].filter((value) => value > 1e-14 * values[0]).map((value, k) => ({
    pole,
    output: scale(sliceColumns(U, k, k + 1), Math.sqrt(value) / statesOf({ pole })),
    input: scale(conjugate(sliceColumns(V, k, k + 1)), Math.sqrt(value)),
  }));
}

/** A, B and C of a sum of modes. */
export function modalMatrices(modes: readonly Mode[], [outputs, inputs]: readonly number[]) {
  const rows = (side: Mode["input"], [real, imaginary]: readonly number[]) =>
    side instanceof ComplexMatrix
      ? [transpose(scale(side.real(), real)), transpose(scale(side.imaginary(), imaginary))]
      : [transpose(toDense(side))];
  const stacked = (blocks: DenseMatrix[], width: number) =>
    joinRows([new DenseMatrix(0, width), ...blocks]);
  return {
    A: stateMatrix(modes.map(({ pole }) => pole)),
    B: stacked(modes.flatMap(({ input }) => rows(input, [1, 1])), inputs),
    C: transpose(stacked(modes.flatMap(({ output }) => rows(output, [2, -2])), outputs)),
  };
}
