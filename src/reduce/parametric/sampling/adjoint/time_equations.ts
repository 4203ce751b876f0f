// A run from rest by BDF2, as one linear system for all steps. Its states stand side by side: for
// each step, one column for each input.
import { NumericalError } from "../../../../core/mod.ts";
import { DenseMatrix, maxNorm, type RealMatrix, tabulate } from "../../../../linalg/mod.ts";
import { accumulate } from "../../../../optimize/mod.ts";
import { type ParametricModel, pencilRoles } from "../../../../systems/mod.ts";
import {
  type Block,
  type Equations,
  type FixedMap,
  product,
  type Solver,
  solverOf,
} from "./equations.ts";

/** The weights of xₖ, xₖ₋₁, … in BDF2's difference, taken no, one and two times, for a unit step. */
const STENCILS = [[1], [1.5, -2, 0.5], [2.25, -6, 5.5, -2, 0.25]];

interface Grid {
  readonly step: number;
  readonly steps: number;
}

function stencil(power: number, { step }: Grid): number[] {
  return STENCILS[power].map((weight) => weight / step ** power);
}

function derivative(power: number, grid: Grid): FixedMap | undefined {
  if (power === 0) return undefined;
  return ({ rows, columns, data }, transposed) => {
    const rate = new DenseMatrix(rows, columns), size = data.length / grid.steps;
    stencil(power, grid).slice(0, grid.steps).forEach((weight, lag) => {
      const early = [0, data.length - lag * size], late = [lag * size];
      const [to, from] = transposed ? [early, late] : [late, early];
      accumulate(rate.data.subarray(...to), data.subarray(...from), weight);
    });
    return rate;
  };
}

/** Marches forwards, or backwards for the transpose, with one factorization for all steps. */
function marcher(model: ParametricModel, point: Float64Array, grid: Grid): Solver {
  const solver = solverOf(model.factor(point, { s: stencil(1, grid)[0] }));
  const { order, inputs } = model, size = order * inputs, { steps } = grid;
  const memory = pencilRoles(model.kind).slice(1).map((role, k) => ({
    matrix: model.matrices[role]!.at(point) as RealMatrix,
    weights: stencil(k + 1, grid),
  }));
  return {
    solve(B, transposed) {
      const X = B.clone();
      const at = (k: number) => {
        const first = (transposed ? steps - 1 - k : k) * size;
        return X.data.subarray(first, first + size);
      };
      for (let k = 0; k < steps; k++) {
        const load = new DenseMatrix(order, inputs, at(k));
        for (const { matrix, weights } of memory) {
          const past = new DenseMatrix(order, inputs);
          for (let lag = 1; lag < weights.length && lag <= k; lag++) {
            accumulate(past.data, at(k - lag), weights[lag]);
          }
          accumulate(load.data, product(matrix, past, transposed).data, -1);
        }
        if (!Number.isFinite(maxNorm(load.data))) {
          throw new NumericalError("unstable", "The model's response overflows: it is unstable.");
        }
        load.data.set(solver.solve(load, transposed).data);
      }
      return X;
    },
    [Symbol.dispose]: solver[Symbol.dispose],
  };
}

/**
 * The response of a dynamic model to each input alone. `samples` has a row for each input and a
 * column for each of the times step, 2·step, …. The feedthrough is left out.
 */
export function timeEquations(
  model: ParametricModel,
  samples: DenseMatrix,
  step: number,
): Equations {
  const { B, C, Cv } = model.matrices, { inputs } = model, grid = { step, steps: samples.columns };
  const pencil = pencilRoles(model.kind).map((role, power): Block => ({
    matrix: model.matrices[role]!,
    sign: role === "A" ? 1 : -1,
    of: "state",
    map: derivative(power, grid),
  }));
  return {
    input: tabulate(inputs, samples.data.length, (i, j) => j % inputs === i ? samples.data[j] : 0),
    balance: [{ matrix: B, sign: 1, of: "input" }, ...pencil],
    output: (Cv ? [C, Cv] : [C])
      .map((matrix, power) => ({ matrix, sign: 1, of: "state", map: derivative(power, grid) })),
    solver: (point) => marcher(model, point, grid),
  };
}
