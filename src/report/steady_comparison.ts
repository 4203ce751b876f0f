import type { TaskOptions } from "../core/mod.ts";
import { spectralNorm, subtract } from "../linalg/mod.ts";
import type { ParametricReduction } from "../reduce/mod.ts";
import { parameterSweep, type ParametricModel } from "../systems/mod.ts";
import type { Plot, Series } from "./plot.ts";

const MOST_PARAMETERS = 3;
const POINTS = 13;

/** The output and its error along each of the first parameters, through the worst point. */
export async function steadyPlots(
  full: ParametricModel,
  { model, worstPoint }: ParametricReduction,
  { signal, onProgress }: TaskOptions,
): Promise<Plot[]> {
  const { space } = full, through = space.point(worstPoint), plots: Plot[] = [];
  for (const [i, { name, scale }] of space.parameters.slice(0, MOST_PARAMETERS).entries()) {
    const x = Array.from(
      { length: POINTS },
      (_, k) => space.fromUnit(through.map(() => k / (POINTS - 1)))[i],
    );
    const points = x.map((value) => through.with(i, value));
    const exact = (await parameterSweep(full, points, { signal, onProgress })).flat();
    const reduced = points.map((point) => model.response(point)), sizes = exact.map(spectralNorm);
    const errors = exact.map((H, k) => spectralNorm(subtract(H, reduced[k])) / sizes[k]);
    const both: Series[] = [
      { name: "full", x, y: sizes, style: "rings", colour: 0 },
      { name: "reduced", x, y: reduced.map(spectralNorm), colour: 0 },
    ];
    const axis = { label: name, scale };
    plots.push({ title: `Output along ${name}`, x: axis, y: { label: "‖H‖" }, series: both }, {
      title: `Error along ${name}`,
      x: axis,
      y: { label: "‖H − Hr‖ / ‖H‖", scale: "log" },
      series: [{ name: "measured", x, y: errors, style: "points" }],
    });
  }
  return plots;
}
