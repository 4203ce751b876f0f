import { InputError } from "../../core/mod.ts";
import { complexAbs, type ComplexMatrix, singularValues } from "../../linalg/mod.ts";
import { unwrappedPhases } from "../../systems/mod.ts";
import type { Axis, Plot, Series } from "../plot.ts";
import {
  inputName,
  MOST_CHANNELS,
  outputName,
  type PortNames,
  seriesName,
  strongest,
} from "./channels.ts";

/** A frequency response to draw. */
export interface ResponseCurve extends Pick<Series, "style"> {
  /** Tells it from the others, such as "full" or "measured". */
  readonly name?: string;
  /** In rad/s, ascending. */
  readonly frequencies: ArrayLike<number>;
  /** H at each frequency. */
  readonly responses: readonly ComplexMatrix[];
}

export const FREQUENCY_AXIS: Axis = { label: "frequency [rad/s]", scale: "log" };

function commonShape(curves: readonly ResponseCurve[]): { rows: number; columns: number } {
  const first = curves[0]?.responses[0];
  if (!first) throw new InputError("invalid_argument", "There is no response to plot.");
  const { rows, columns } = first;
  const fits = curves.every(({ frequencies, responses }) =>
    frequencies.length === responses.length &&
    responses.every((H) => H.rows === rows && H.columns === columns)
  );
  if (fits) return { rows, columns };
  throw new InputError("shape_mismatch", `Each frequency needs a ${rows}×${columns} response.`);
}

/** For each of some ascending frequencies, the value at the first grid point that is not below it. */
function valuesNear(grid: ArrayLike<number>, values: readonly number[], at: ArrayLike<number>) {
  let k = 0;
  return Array.from(at, (omega) => {
    while (k + 1 < grid.length && grid[k] < omega) k++;
    return values[k];
  });
}

/** Magnitude and phase of the four strongest entries of H, for one or more responses. */
export function bodePlots(
  curves: readonly ResponseCurve[],
  ports: PortNames = {},
): [magnitude: Plot, phase: Plot] {
  const { rows, columns } = commonShape(curves), count = rows * columns;
  const entries = ({ responses }: ResponseCurve, k: number) =>
    responses.map((H) => H.get(k % rows, Math.floor(k / rows)));
  const peaks = Array.from(
    { length: count },
    (_, k) => entries(curves[0], k).reduce((peak, value) => Math.max(peak, complexAbs(value)), 0),
  );
  // A sparsely sampled phase cannot be unwrapped, so all follow the densest.
  const densest = curves.reduce((a, b) => b.responses.length > a.responses.length ? b : a);
  const magnitudes: Series[] = [], phases: Series[] = [];
  strongest(peaks, MOST_CHANNELS).forEach((k, colour) => {
    const channel = `${inputName(ports, Math.floor(k / rows))} → ${outputName(ports, k % rows)}`;
    const guide = unwrappedPhases(entries(densest, k));
    for (const curve of curves) {
      const { frequencies: x, style } = curve, values = entries(curve, k);
      const common = { name: seriesName(curve.name, channel), x, style, colour };
      magnitudes.push({ ...common, y: values.map((value) => 20 * Math.log10(complexAbs(value))) });
      phases.push({
        ...common,
        y: unwrappedPhases(values, valuesNear(densest.frequencies, guide, x)),
      });
    }
  });
  const caption = count > MOST_CHANNELS
    ? `The ${MOST_CHANNELS} strongest of ${count} entries.`
    : undefined;
  const x = FREQUENCY_AXIS;
  return [
    { title: "Bode magnitude", x, y: { label: "gain [dB]" }, series: magnitudes, caption },
    { title: "Bode phase", x, y: { label: "phase [°]" }, series: phases, caption },
  ];
}

/** The four largest singular values of H, for one or more responses. */
export function singularValuePlot(curves: readonly ResponseCurve[]): Plot {
  const { rows, columns } = commonShape(curves);
  const values = curves.map(({ responses }) => responses.map((H) => singularValues(H)));
  const series = Array.from(
    { length: Math.min(rows, columns, MOST_CHANNELS) },
    (_, colour) =>
      curves.map(({ name, frequencies: x, style }, k) => ({
        name: seriesName(name, `σ${colour + 1}`),
        x,
        y: values[k].map((sigma) => sigma[colour]),
        style,
        colour,
      })),
  ).flat();
  return {
    title: "Singular values",
    x: FREQUENCY_AXIS,
    y: { label: "gain", scale: "log" },
    series,
  };
}
