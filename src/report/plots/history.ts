import type { OptimizationResult } from "../../optimize/mod.ts";
import type { Plot } from "../plot.ts";

/** An optimization to draw. Any optimizer's result will do. */
export interface OptimizationCurve extends Pick<OptimizationResult, "history" | "method"> {
  /** Tells it from the others. Default: the method. */
  readonly name?: string;
}

/**
 * The objective against the costly calls, for one or more runs, and the violation too if there is
 * any. With a known `optimum`, the distance from it is drawn in place of the objective.
 */
export function historyPlots(
  runs: readonly OptimizationCurve[],
  { optimum }: { readonly optimum?: number } = {},
): Plot[] {
  const x = { label: "costly calls" }, records = runs.flatMap(({ history }) => history);
  const seriesOf = (measure: (record: typeof records[number]) => number) =>
    runs.map(({ name, method, history }) => ({
      name: name ?? method,
      x: history.map(({ evaluations }) => evaluations),
      y: history.map(measure),
      style: "steps" as const,
    }));
  const positive = records.every(({ value }) => value > 0);
  const objective: Plot = {
    title: "Objective",
    x,
    y: optimum === undefined
      ? { label: "value", scale: positive ? "log" : "linear" }
      : { label: "distance from the optimal value", scale: "log" },
    series: seriesOf(({ value }) => optimum === undefined ? value : Math.abs(value - optimum)),
  };
  if (records.every(({ violation }) => violation === 0)) return [objective];
  return [objective, {
    title: "Violation of the constraints",
    x,
    y: { label: "largest violation", scale: "log" },
    series: seriesOf(({ violation }) => violation).map((series) => ({
      ...series,
      style: "points",
    })),
    caption: "Feasible iterates are not drawn.",
  }];
}
