// Taylor coefficients of the first two transfer functions, from their definitions and without
// Krylov bases, for the checks of multimoment matching.
import {
  add,
  columnVector,
  type Complex,
  type ComplexMatrix,
  complexMultiply,
  type Dense,
  type DenseMatrix,
  frobeniusNorm,
  multiply,
  sliceColumns,
  subtract,
  toComplex,
} from "../../src/linalg/mod.ts";
import type { QuadraticBilinearModel } from "../../src/systems/mod.ts";

/** For each total order below `count`, the multimoments of that order of one input. */
export interface Multimoments {
  readonly atPoint: Dense[][];
  readonly atDouble: Dense[][];
  readonly quadratic: Dense[][];
}

export function multimoments(
  model: QuadraticBilinearModel,
  point: Complex,
  count: number,
  input = 0,
): Multimoments {
  const { pencil } = model.linearize(0);
  using once = pencil.factor(point), twice = pencil.factor(complexMultiply(point, 2));
  const powers = (factors: typeof once, start: Dense, length: number) => {
    const vectors = [factors.solve(start)];
    while (vectors.length < length) vectors.push(factors.solve(multiply(model.E, vectors.at(-1)!)));
    return vectors;
  };
  const read = (x: Dense) => multiply(model.C, x), b = sliceColumns(model.B, input, input + 1);
  const p = powers(once, b, count).map((x) => toComplex(x)), quadratic = p.map((): Dense[] => []);
  const collect = (load: Dense, order: number) =>
    powers(twice, load, count - order).forEach((x, j) => quadratic[order + j].push(read(x)));
  p.forEach((first, k) => {
    collect(multiply(model.N[input], first), k);
    p.slice(0, count - k).forEach((second, l) => collect(pair(model, first, second), k + l));
  });
  const atDouble = powers(twice, b, count).map((x) => [read(x)]);
  return { atPoint: p.map((x) => [read(x)]), atDouble, quadratic };
}

function pair({ H }: QuadraticBilinearModel, x: ComplexMatrix, y: ComplexMatrix): Dense {
  const of = (a: DenseMatrix, b: DenseMatrix) => columnVector(H.apply(a.data, b.data));
  return toComplex(
    subtract(of(x.real(), y.real()), of(x.imaginary(), y.imaginary())),
    add(of(x.real(), y.imaginary()), of(x.imaginary(), y.real())),
  );
}

/** The largest relative error of a multimoment with an order below `count`. */
export function momentError(full: Dense[][], reduced: Dense[][], count = full.length): number {
  return Math.max(
    ...full.slice(0, count).flatMap((moments, order) =>
      moments.map((exact, k) =>
        frobeniusNorm(subtract(exact, reduced[order][k])) / frobeniusNorm(exact)
      )
    ),
  );
}
