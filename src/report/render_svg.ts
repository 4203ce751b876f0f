// The minified build is one file, and reads no environment variable, so it needs no permission.
// @ts-types="npm:echarts@^6.1.0"
import { init } from "npm:echarts@^6.1.0/dist/echarts.esm.min.mjs";
import { checkInteger, InputError, short } from "../core/mod.ts";
import type { Axis, Plot, Series } from "./plot.ts";
import { clipped } from "./text.ts";

/** Options of {@link renderSvg}. */
export interface SvgOptions {
  /** In pixels. Default: 640. */
  readonly width?: number;
  /** In pixels, without the legend. Default: 380. */
  readonly height?: number;
}

// The palette of Okabe and Ito (2008), which readers with colour blindness can tell apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#888"];
const LEGEND = {
  most: 16,
  nameLength: 44,
  letterWidth: 6.5,
  itemWidth: 30,
  rowHeight: 14,
  leastGap: 14,
};
const TICKS = 9;

const shows = ({ scale }: Axis, value: number) =>
  Number.isFinite(value) && (scale !== "log" || value > 0);

function pointsOf({ name, x, y }: Series, plot: Plot): (number[] | null)[] {
  if (x.length !== y.length) {
    const problem = `The series "${name}" has ${x.length} values of x and ${y.length} of y.`;
    throw new InputError("shape_mismatch", problem);
  }
  return Array.from(x, (at, k) => shows(plot.x, at) && shows(plot.y, y[k]) ? [at, y[k]] : null);
}

function axisOption({ label, scale }: Axis, values: readonly number[], nameGap: number): object {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  // Within one decade, a logarithmic axis would have no ticks.
  const logarithmic = scale === "log" && high >= 10 * low;
  return {
    type: logarithmic ? "log" : "value",
    scale: true,
    // Left to itself, a long axis would jump to a tick every ten decades.
    logBase: logarithmic ? 10 ** Math.ceil(Math.log10(high / low) / TICKS) : 10,
    splitNumber: logarithmic ? 2 * TICKS : 5,
    name: clipped(label, 70),
    nameLocation: "middle",
    nameGap,
    axisLine: { onZero: false },
    axisTick: { show: false },
    axisLabel: { formatter: (value: number) => short(value, 10), hideOverlap: true },
  };
}

function seriesOption({ style = "line", colour }: Series, index: number): object {
  const color = COLOURS[(colour ?? index) % COLOURS.length];
  if (style === "points") return { type: "scatter", color, symbolSize: 5 };
  if (style === "rings") {
    const itemStyle = { color: "transparent", borderColor: color, borderWidth: 1 };
    return { type: "scatter", symbolSize: 9, itemStyle };
  }
  const lineStyle = style === "wide"
    ? { width: 5, opacity: 0.3 }
    : { width: 1.5, type: style === "dashed" ? "dashed" : "solid" };
  return { type: "line", color, symbol: "none", step: style === "steps" && "end", lineStyle };
}

/** The room that the legend needs, from the lengths of its names. */
function legendHeight(names: readonly string[], width: number, gap: number): number {
  let rows = 0, left = 0;
  for (const name of names) {
    const needed = LEGEND.itemWidth + gap + LEGEND.letterWidth * name.length;
    if (needed > left) [rows, left] = [rows + 1, width - 20];
    left -= needed;
  }
  return rows * (LEGEND.rowHeight + gap);
}

/**
 * Draws a plot as the text of an SVG file, with Apache ECharts. It holds no script and no link.
 *
 * @example
 * ```ts
 * import { renderSvg } from "@abridge/mor/report";
 *
 * const svg = renderSvg({
 *   title: "Growth",
 *   x: { label: "time [s]" },
 *   y: { label: "size", scale: "log" },
 *   series: [{ name: "measured", x: [0, 1, 2], y: [1, 10, 90] }],
 * });
 * ```
 */
export function renderSvg(plot: Plot, options: SvgOptions = {}): string {
  const width = checkInteger("width", options.width ?? 640, 200, 1e4);
  const points = plot.series.map((series) => pointsOf(series, plot));
  const along = (side: number) => points.flat().flatMap((point) => point ? [point[side]] : []);
  const names = plot.series.map(({ name }) => clipped(name, LEGEND.nameLength));
  const listed = names.length > 1 ? [...new Set(names)].slice(0, LEGEND.most) : [];
  const legendEntry = (name: string) => {
    const { style } = plot.series[names.indexOf(name)],
      marked = style === "points" || style === "rings";
    return { name, itemStyle: { opacity: marked ? 1 : 0 } };
  };
  // ECharts guesses the widths of names, and a reader's font may be wider.
  const gap = Math.max(LEGEND.leastGap, ...listed.map(({ length }) => length));
  const legend = legendHeight(listed, width, gap);
  const height = checkInteger("height", options.height ?? 380, 150, 1e4) + legend;
  const chart = init(null, null, { renderer: "svg", ssr: true, width, height });
  try {
    chart.setOption({
      animation: false,
      backgroundColor: "#fff",
      textStyle: { fontFamily: "Arial, Helvetica, Liberation Sans, sans-serif" },
      title: { text: clipped(plot.title, 70), top: 6, textStyle: { fontSize: 15 } },
      legend: { show: legend > 0, data: listed.map(legendEntry), bottom: 4, itemGap: gap },
      grid: { left: 76, right: 28, top: 44, bottom: 52 + legend },
      xAxis: axisOption(plot.x, along(0), 28),
      yAxis: axisOption(plot.y, along(1), 54),
      series: plot.series.map((series, k) => ({
        ...seriesOption(series, k),
        name: names[k],
        data: points[k],
        z: 2 + k,
        silent: true,
        progressive: 0,
      })),
    });
    return withStableNames(chart.renderToSVGString());
  } finally {
    chart.dispose();
  }
}

/**
 * ECharts numbers its classes and clip paths by a counter of its own. Without the styles for
 * hovering, and with clip paths named after the size that decides their shape, the same plot gives
 * the same text and several can share a page.
 */
function withStableNames(svg: string): string {
  const size = /width="(\d+)" height="(\d+)"/.exec(svg)!.slice(1).join("x");
  return svg.replace(/<style[^]*?<\/style>/g, "").replace(
    /<[a-z][^>]*>/gi,
    (tag) => tag.replace(/ (class|ecmeta_\w+)="[^"]*"/g, "").replace(/zr\d+-/g, `plot${size}-`),
  );
}
