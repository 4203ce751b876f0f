import { InputError } from "../../core/mod.ts";
import { type DenseMatrix, maxNorm } from "../../linalg/mod.ts";
import type { Plot, Series } from "../plot.ts";
import { MOST_CHANNELS, outputName, type PortNames, seriesName, strongest } from "./channels.ts";

/** A response in time to draw. The result of `simulate` will do. */
export interface TimeCurve extends Pick<Series, "style"> {
  /** Tells it from the others. */
  readonly name?: string;
  /** Ascending. */
  readonly times: ArrayLike<number>;
  /** A row for each output, and a column for each time. */
  readonly outputs: DenseMatrix;
}

/** The four largest outputs against time, for one or more responses. */
export function timeResponsePlot(curves: readonly TimeCurve[], ports: PortNames = {}): Plot {
  const rows = curves[0]?.outputs.rows;
  if (curves.length === 0 || curves.some(({ outputs }) => outputs.rows !== rows)) {
    throw new InputError("shape_mismatch", "A plot needs responses with the same outputs.");
  }
  const peaks = Array.from({ length: rows }, (_, i) => maxNorm(curves[0].outputs.getRow(i)));
  return {
    title: "Time response",
    x: { label: "time [s]" },
    y: { label: rows === 1 ? outputName(ports, 0) : "output" },
    series: strongest(peaks, MOST_CHANNELS).flatMap((i, colour) =>
      curves.map(({ name, times: x, outputs, style }) => ({
        name: seriesName(name, outputName(ports, i)),
        x,
        y: outputs.getRow(i),
        style,
        colour,
      }))
    ),
    caption: rows > MOST_CHANNELS ? `The ${MOST_CHANNELS} largest of ${rows} outputs.` : undefined,
  };
}
