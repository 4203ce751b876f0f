// Small models in which everything varies and nothing is symmetric.
import { add, identity, scale, toSparse } from "../../../src/linalg/mod.ts";
import { ParametricModel } from "../../../src/systems/mod.ts";
import { randomReal } from "../../support/matrices.ts";

export const PARAMETERS = [
  { name: "a", lower: 0.5, upper: 2, scale: "log" },
  { name: "b", lower: -1, upper: 1 },
  { name: "c", lower: 1, upper: 3 },
];

/** Two inputs and three outputs. Each square matrix is near ±1 times the identity. */
export function tangled(kind: string, n = 12, seed = 0) {
  const random = (rows: number, columns: number) => randomReal(rows, columns, ++seed);
  const square = (factor: number, ...coefficients: string[]) =>
    coefficients.map((coefficient, k) => ({
      matrix: toSparse(add(scale(random(n, n), 0.15 / Math.sqrt(n)), identity(n), k ? 0 : 1)),
      coefficient,
      factor,
    }));
  const ports = (rows: number, columns: number, coefficient: string) => [
    { matrix: random(rows, columns) },
    { matrix: random(rows, columns), coefficient, factor: -0.5 },
  ];
  const matrices = {
    "steady": () => ({
      K: square(2, "1 + a", "b * c", "sin(a * b)"),
      feedthrough: ports(3, 2, "c"),
    }),
    "first-order": () => ({ A: square(-1, "1 + a", "b * c"), E: square(1, "sqrt(c)", "a * b") }),
    "second-order": () => ({
      K: square(3, "1 + a", "b * c"),
      D: square(1, "c", "b ^ 2"),
      M: square(1, "sqrt(c)", "a * b"),
      Cv: ports(3, n, "a * c"),
    }),
  }[kind]();
  const [B, C] = [ports(n, 2, "a ^ 2 * b"), ports(3, n, "exp(b) / c")];
  return new ParametricModel({ kind, parameters: PARAMETERS, ...matrices, B, C });
}
