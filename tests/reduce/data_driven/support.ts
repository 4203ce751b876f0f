import { FirstOrderModel, type LinearModel } from "../../../mod.ts";
import { complex, spectralNorm, subtract } from "../../../src/linalg/mod.ts";
import { referenceTransfer } from "../../support/models.ts";

export const logGrid = (low: number, high: number, count: number) =>
  Array.from({ length: count }, (_, k) => low * (high / low) ** (k / (count - 1)));

export const evenTimes = (step: number, count: number) =>
  Array.from({ length: count }, (_, k) => k * step);

/** One resonance and a lag. */
export const SINGLE = new FirstOrderModel({
  A: [[-0.1, 2, 0], [-2, -0.1, 0], [0, 0, -0.5]],
  B: [[1], [0], [1]],
  C: [[1, 0.5, 1]],
});

/** Two inputs and three outputs. */
export const SEVERAL = new FirstOrderModel({
  A: [[-0.1, 2, 0, 0], [-2, -0.1, 0, 0], [0, 0, -0.5, 0], [0, 0, 1, -3]],
  B: [[1, 0], [0, 2], [1, -1], [0, 1]],
  C: [[1, 0.5, 1, 0], [0, 1, -0.3, 2], [0, 0, 1, 1]],
  D: [[0.2, 0], [0, 0], [0, -0.4]],
});

export function samplesOf(model: LinearModel, frequencies: number[]) {
  return {
    frequencies,
    responses: frequencies.map((w) => referenceTransfer(model, complex(0, w))),
  };
}

/** The error relative to the peak, at frequencies that no fit has seen. */
export function trueError(
  exact: LinearModel,
  fitted: LinearModel,
  grid = logGrid(0.0123, 19.7, 41),
) {
  const [own, other] = [exact, fitted].map((model) => samplesOf(model, grid).responses);
  return Math.max(...own.map((H, k) => spectralNorm(subtract(H, other[k])))) /
    Math.max(...own.map((H) => spectralNorm(H)));
}
