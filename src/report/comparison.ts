// The plots that set a reduced model beside the full one.
import type { TaskOptions } from "../core/mod.ts";
import { complexAbs, maxNorm, spectralNorm, subtract } from "../linalg/mod.ts";
import { evenFrequencies, plotBand, plotFrequencies, type Reduction } from "../reduce/mod.ts";
import {
  frequencyResponse,
  hankelSingularValues,
  isRational,
  type LinearModel,
  poles,
  stepResponse,
} from "../systems/mod.ts";
import type { Plot, Series } from "./plot.ts";
import { inputName, strongest } from "./plots/channels.ts";
import {
  bodePlots,
  FREQUENCY_AXIS,
  type ResponseCurve,
  singularValuePlot,
} from "./plots/frequency.ts";
import { hankelPlot, polePlot, type PoleSet } from "./plots/spectra.ts";
import { type TimeCurve, timeResponsePlot } from "./plots/time.ts";

/** The two models, and what was asked of the reduction. */
export interface Comparison extends TaskOptions {
  readonly full: LinearModel;
  readonly reduction: Reduction;
  readonly tolerance?: number;
  readonly samples?: number;
}

// Up to these orders, a full model's dense analysis and its every sample take seconds.
const DENSE_ORDER = 1000;
const CHEAP_ORDER = 3000;
// Beyond that, the samples share this many states.
const STATES_IN_ALL = 2e6;
const FEWEST_SAMPLES = 8, MOST_SAMPLES = 60;
const MOST_TURNS = 80;

const statesOf = ({ order, pencil }: LinearModel) => order * Math.max(1, pencil.highestPower);
const isSmall = (model: LinearModel) => statesOf(model) <= DENSE_ORDER && !model.pencil.matrixFree;

/** A few of the reduced model's frequencies: an even grid, and its highest peaks. */
function chosenSamples(frequencies: readonly number[], gains: readonly number[], count: number) {
  const peaks = [...gains.keys()].filter((k) => gains[k] > gains[k - 1] && gains[k] > gains[k + 1]);
  const highest = strongest(peaks.map((k) => gains[k]), count >> 1).map((k) => peaks[k]);
  const even = evenFrequencies([frequencies[0], frequencies.at(-1)!], count - highest.length)
    .map((omega) => frequencies.findIndex((other) => other >= omega));
  return [...new Set([...highest, ...even])].sort((a, b) => a - b);
}

/** The error, the singular values, and the Bode plots. */
export async function frequencyPlots(comparison: Comparison): Promise<Plot[]> {
  const { full, reduction: { model, band, measure, error }, tolerance } = comparison;
  const shown = plotBand(model, band), guides = isSmall(full) ? [model, full] : [model];
  const frequencies = [...new Set(guides.flatMap((guide) => plotFrequencies(guide, shown)))]
    .sort((a, b) => a - b);
  const reduced = await frequencyResponse(model, frequencies, comparison);
  const gains = reduced.map(spectralNorm);
  const affordable = Math.min(
    Math.max(STATES_IN_ALL / full.order | 0, FEWEST_SAMPLES),
    MOST_SAMPLES,
  );
  const count = comparison.samples ?? (full.order <= CHEAP_ORDER ? Infinity : affordable);
  const all = count >= frequencies.length;
  const sampled = all ? [...frequencies.keys()] : chosenSamples(frequencies, gains, count);
  const x = sampled.map((k) => frequencies[k]),
    exact = await frequencyResponse(full, x, comparison);

  const sizes = exact.map(spectralNorm), peak = Math.max(...sizes);
  const y = exact.map((H, k) =>
    spectralNorm(subtract(H, reduced[sampled[k]])) / (measure === "peak" ? peak : sizes[k])
  );
  const level = (name: string, value?: number): Series[] =>
    value === undefined ? [] : [{ name, x: shown, y: [value, value], style: "dashed" }];
  const curves: ResponseCurve[] = [
    { name: "full", frequencies: x, responses: exact, style: all ? "wide" : "rings" },
    { name: "reduced", frequencies, responses: reduced },
  ];
  return [
    {
      title: "Error",
      x: FREQUENCY_AXIS,
      y: { label: `‖H − Hr‖ / ${measure === "peak" ? "max " : ""}‖H‖`, scale: "log" },
      series: [
        { name: "measured", x, y, style: all ? "line" : "points" },
        ...level("reported", error),
        ...level("tolerance", tolerance),
      ],
      caption: `From solves with the full model at ${x.length} frequencies.`,
    },
    singularValuePlot(curves),
    ...bodePlots(curves, full),
  ];
}

/** Those of the full model where they are cheap. */
export async function hankelComparison(comparison: Comparison): Promise<Plot[]> {
  const { full, reduction: { model }, signal, onProgress } = comparison, own = isSmall(full);
  const values = await hankelSingularValues(own ? full : model, { signal, onProgress });
  const kept = statesOf(model), plot = hankelPlot(values.slice(0, 3 * kept + 20), { kept });
  const caption = own ? "Of the full model." : "Of the reduced model, as the full one is large.";
  return [{ ...plot, caption }];
}

export function poleComparison({ full, reduction: { model } }: Comparison): Plot[] {
  const own = poles(model), reach = 2 * Math.max(...own.map((pole) => complexAbs(pole)));
  const sets: PoleSet[] = [{ name: "reduced", poles: own }], discrete = model.sampleTime > 0;
  if (isSmall(full) && isRational(full)) {
    const near = poles(full).filter((pole) => discrete || complexAbs(pole) <= reach);
    sets.unshift({ name: "full (those in range)", poles: near, style: "rings" });
  }
  return [polePlot(sets, { discrete })];
}

/** How often the largest output changes direction by a visible amount. */
function turnsOf({ outputs }: TimeCurve): number {
  const rows = outputs.to2DArray(), [largest] = strongest(rows.map(maxNorm), 1), y = rows[largest];
  const visible = (1e-3 * maxNorm(y)) ** 2;
  return y.filter((value, k) => (value - y[k - 1]) * (value - y[k + 1]) > visible).length;
}

/** For the input that moves the outputs most. */
export async function stepComparison(comparison: Comparison): Promise<Plot[]> {
  const { full, reduction: { model }, signal, onProgress } = comparison;
  const options = { signal, onProgress, tolerance: 1e-4, maxSteps: 5000 };
  const responses = await stepResponse(model, options);
  const [input] = strongest(responses.map(({ outputs }) => outputs.norm()), 1);
  let response = responses[input];
  // Many cycles would blur into a block, or fall between the times that are drawn.
  for (let zooms = 0; zooms < 3 && turnsOf(response) > MOST_TURNS; zooms++) {
    const duration = response.times.at(-1)! / 8;
    [response] = await stepResponse(model, { ...options, inputs: [input], duration });
  }
  const curves: TimeCurve[] = [{ ...response, name: "reduced" }];
  if (full.order <= CHEAP_ORDER) {
    const [exact] = await stepResponse(full, {
      ...options,
      inputs: [input],
      times: curves[0].times,
    });
    curves.unshift({ ...exact, name: "full", style: "wide" });
  }
  const title = `Response to a step in ${inputName(full, input)}`;
  return [{ ...timeResponsePlot(curves, full), title }];
}
