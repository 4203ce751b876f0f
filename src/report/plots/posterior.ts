import { checkInteger, InputError } from "../../core/mod.ts";
import type { Plot, Series } from "../plot.ts";

/** Options of {@link posteriorPlots}. */
export interface PosteriorPlotOptions {
  /** A name for each variable. Default: x1, x2, …. */
  readonly names?: readonly string[];
  /** The indices of the variables to draw. Default: the first four. */
  readonly variables?: readonly number[];
}

const MOST_VARIABLES = 4, MOST_POINTS = 400, BINS = 40;
// A heavy tail would squeeze the rest into one bin.
const TAIL_LEFT_OUT = 0.001;

/** For each chain, its share of draws per unit length in bins that all have in common. */
function histograms(traces: readonly Float64Array[]): Pick<Series, "x" | "y">[] {
  const sorted = Float64Array.from(traces.flatMap((trace) => Array.from(trace))).sort();
  const skipped = Math.floor(TAIL_LEFT_OUT * sorted.length), low = sorted[skipped];
  const width = (sorted[sorted.length - 1 - skipped] - low) / BINS || 1;
  const x = Array.from({ length: BINS + 1 }, (_, k) => low + k * width);
  return traces.map((trace) => {
    const y = new Float64Array(BINS + 1);
    for (const value of trace) {
      const place = (value - low) / width;
      if (place >= 0 && place <= BINS) {
        y[Math.min(Math.floor(place), BINS - 1)] += 1 / (trace.length * width);
      }
    }
    return { x, y: y.with(BINS, y[BINS - 1]) };
  });
}

/**
 * For each variable its density and its trace, and for each pair a scatter plot. Every chain has a
 * colour, so chains that have not mixed stand out. The result of a sampler will do; independent
 * draws are `{ chains: [draws] }`.
 */
export function posteriorPlots(
  { chains }: { readonly chains: readonly (readonly ArrayLike<number>[])[] },
  { names, variables }: PosteriorPlotOptions = {},
): Plot[] {
  const size = chains?.[0]?.[0]?.length;
  if (!size) throw new InputError("invalid_argument", "chains must be lists of points.");
  const chosen = variables?.map((i) => checkInteger("A variable's index", i, 0, size - 1)) ??
    Array.from({ length: Math.min(size, MOST_VARIABLES) }, (_, i) => i);
  const label = (i: number) => names?.[i] ?? `x${i + 1}`;
  const traces = (i: number) => chains.map((chain) => Float64Array.from(chain, (x) => x[i]));
  const stride = Math.ceil(chains[0].length / MOST_POINTS);
  const thinned = (trace: Float64Array) => trace.filter((_, k) => k % stride === 0);
  const named = (style: Series["style"], curves: Pick<Series, "x" | "y">[]) =>
    curves.map((curve, c) => ({ ...curve, name: `chain ${c + 1}`, style }));

  const single = chosen.flatMap((i): Plot[] => [{
    title: `Density of ${label(i)}`,
    x: { label: label(i) },
    y: { label: "density" },
    series: named("steps", histograms(traces(i))),
  }, {
    title: `Trace of ${label(i)}`,
    x: { label: "draw" },
    y: { label: label(i) },
    series: named(
      "line",
      traces(i).map(thinned).map((y) => ({ x: y.map((_, k) => k * stride), y })),
    ),
  }]);
  const pairs = chosen.flatMap((i, k) =>
    chosen.slice(k + 1).map((j): Plot => {
      const ys = traces(j).map(thinned);
      return {
        title: `${label(j)} against ${label(i)}`,
        x: { label: label(i) },
        y: { label: label(j) },
        series: named("points", traces(i).map((trace, c) => ({ x: thinned(trace), y: ys[c] }))),
      };
    })
  );
  return [...single, ...pairs];
}
