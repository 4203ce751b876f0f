import type { Complex } from "../../linalg/mod.ts";
import type { Plot, Series } from "../plot.ts";

/** Hankel singular values against their number, with the first `kept` set apart if that is given. */
export function hankelPlot(
  values: ArrayLike<number>,
  { kept }: { readonly kept?: number } = {},
): Plot {
  const y = Array.from(values), x = y.map((_, k) => k + 1);
  const part = (name: string, start: number, end?: number): Series => ({
    name,
    x: x.slice(start, end),
    y: y.slice(start, end),
    style: "points",
  });
  return {
    title: "Hankel singular values",
    x: { label: "number" },
    y: { label: "value", scale: "log" },
    series: kept === undefined || kept >= y.length
      ? [part("values", 0)]
      : [part(`the first ${kept}`, 0, kept), part("the rest", kept)],
  };
}

/** Poles to draw. */
export interface PoleSet extends Pick<Series, "name" | "style"> {
  /** The poles. */
  readonly poles: readonly Complex[];
}

const SPREAD_FOR_POLAR = 1e3;

/**
 * Poles in the complex plane, with the unit circle if they are `discrete`. Continuous-time poles
 * that span more than three decades would fall on one spot, and are drawn as damping ratio against
 * natural frequency.
 */
export function polePlot(
  sets: readonly PoleSet[],
  { discrete = false }: { readonly discrete?: boolean } = {},
): Plot {
  const size = ({ re, im }: Complex) => Math.hypot(re, im);
  const sizes = sets.flatMap(({ poles }) => poles.map(size)), moving = sizes.filter(Boolean);
  const seriesOf = (x: (z: Complex) => number, y: (z: Complex) => number): Series[] =>
    sets.map(({ name, poles, style = "points" }) => ({
      name,
      x: poles.map(x),
      y: poles.map(y),
      style,
    }));
  if (!discrete && Math.max(...moving) > SPREAD_FOR_POLAR * Math.min(...moving)) {
    const ratio = (z: Complex) => -z.re / size(z);
    const damped = sets.every(({ poles }) => poles.every((z) => ratio(z) > 1e-12));
    return {
      title: "Poles",
      x: { label: "natural frequency |s| [rad/s]", scale: "log" },
      y: { label: "damping ratio −Re s / |s|", scale: damped ? "log" : "linear" },
      series: seriesOf(size, ratio),
      caption: `Real stable poles have the ratio 1, and unstable poles a negative one.${
        moving.length < sizes.length ? " Poles at zero are not shown." : ""
      }`,
    };
  }
  const angles = Array.from({ length: 121 }, (_, k) => k * Math.PI / 60);
  const circle: Series = {
    name: "unit circle",
    x: angles.map(Math.cos),
    y: angles.map(Math.sin),
    style: "dashed",
  };
  return {
    title: "Poles",
    x: { label: "real part" },
    y: { label: "imaginary part" },
    series: [...seriesOf(({ re }) => re, ({ im }) => im), ...discrete ? [circle] : []],
  };
}
