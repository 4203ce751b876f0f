import { checkChoice } from "../../../core/mod.ts";
import { blockDiagonal, DenseMatrix, joinColumns, joinRows, toDense } from "../../../linalg/mod.ts";
import { ParametricModel, toFirstOrder } from "../../../systems/mod.ts";
import { balancedTruncation } from "../../linear/mod.ts";
import { localReductions } from "./local_reductions.ts";
import { parameterGrid } from "./parameter_grid.ts";
import { checkKind, trainedModel } from "./training.ts";
import type { GridInterpolationOptions, TrainedParametricModel } from "./types.ts";

/** Options of {@link transferFunctionInterpolation}. */
export interface TransferInterpolationOptions extends GridInterpolationOptions {
  /**
   * Polynomials through all nodes, or piecewise linear weights, on each parameter's scale.
   * Polynomials swing between many equally spaced nodes. Default: `"lagrange"`.
   */
  readonly weights?: "lagrange" | "linear";
}

/**
 * Hr(s, p) = Σ Lⱼ(p)·Hⱼ(s), where Hⱼ is a balanced truncation at node j of a grid (Baur and Benner,
 * 2009). The result is of first order, and has the states of all local models side by side. Its
 * poles are theirs for every p, so it is stable if they are, but a resonance that moves with p
 * shows as several that do not. It gives no full state. It costs a truncation for each node.
 */
export async function transferFunctionInterpolation(
  model: ParametricModel,
  options: TransferInterpolationOptions,
): Promise<TrainedParametricModel<ParametricModel<"first-order">>> {
  checkKind("transferFunctionInterpolation", model);
  const given = { ...options };
  const kind = checkChoice("weights", given.weights ?? "lagrange", ["lagrange", "linear"]);
  const { parameters, points, weights } = parameterGrid(model.space, given.grid, kind);
  const results = await localReductions(model, points, given, balancedTruncation);
  const locals = results.map(({ model }) => toFirstOrder(model)), { inputs } = model;
  const inputsOf = (j: number) =>
    joinRows(locals.map(({ B, order }, k) => k === j ? B : new DenseMatrix(order, inputs)));
  const reduced = new ParametricModel({
    kind: "first-order",
    parameters,
    A: blockDiagonal(locals.map(({ A }) => toDense(A))),
    E: blockDiagonal(locals.map(({ E }) => toDense(E))),
    B: weights.map((coefficient, j) => ({ matrix: inputsOf(j), coefficient })),
    C: joinColumns(locals.map(({ C }) => C)),
    D: weights.map((coefficient, j) => ({ matrix: locals[j].D, coefficient })),
    inputNames: model.inputNames,
    outputNames: model.outputNames,
  });
  // The poles are the same everywhere, so the training points need no look of their own.
  const warnings = results.flatMap(({ warnings }) => warnings);
  return { ...await trainedModel(reduced, [], warnings, given), points };
}
