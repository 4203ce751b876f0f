import { complexAbs } from "../../linalg/mod.ts";
import { type Band, isRational, type LinearModel, poles } from "../../systems/mod.ts";
import { continuousView } from "./continuous_view.ts";
import {
  logarithmicGrid,
  mergeGrids,
  outsideGaps,
  resonanceFrequencies,
  undampedFrequencies,
} from "./frequency_grid.ts";

const MOST_POLES = 1000;
const POINTS = 300;

/** The band that `reduce` would take, or the given one, moved off zero and below Nyquist. */
export function plotBand(model: LinearModel, requested?: Band): Band {
  const { band, originalBand: [low, high] } = continuousView(model, requested);
  return [low || Math.min(band[0], high / 10), high];
}

/** `count` frequencies with evenly spaced logarithms, from one end of the band to the other. */
export function evenFrequencies([low, high]: Band, count: number): number[] {
  return logarithmicGrid([low, high], (count - 1.5) / Math.log10(high / low));
}

/** Frequencies that draw a model's response: an even grid, and more across a small model's peaks. */
export function plotFrequencies(model: LinearModel, band: Band): number[] {
  const { sampleTime: step, order, pencil } = model;
  const small = isRational(model) && !pencil.matrixFree &&
    pencil.highestPower * order <= MOST_POLES;
  const found = (small ? poles(model) : []).map((z) =>
    step > 0 ? { re: Math.log(complexAbs(z)) / step, im: Math.atan2(z.im, z.re) / step } : z
  );
  return outsideGaps(
    mergeGrids(evenFrequencies(band, POINTS), resonanceFrequencies(found, band)),
    undampedFrequencies(found, band),
  );
}
