// What a command that makes curves does with them: CSV, a picture or a page.
import { checkOutputPath, writeAtomically } from "../files/mod.ts";
import { serializeTable } from "../formats/mod.ts";
import { fromColumns } from "../linalg/mod.ts";
import type * as Report from "../report/mod.ts";
import type { Arguments, Flag } from "./arguments.ts";
import type { Context, Outcome } from "./command.ts";
import { checkNotAnInput } from "./model_argument.ts";

export const CURVES_FLAG: Flag = {
  name: "out",
  value: "FILE",
  help: "where to write: .csv, .svg or .html; by default CSV is printed",
};

/** Curves over a common first column. */
export interface Curves {
  readonly columns: readonly (readonly [heading: string, values: ArrayLike<number>])[];
  /** The plots. The first goes into an SVG file. */
  plots(report: typeof Report): Report.Plot[];
  /** More for `--json`. */
  readonly json?: object;
}

/** Checks `--out` before the work starts, and gives the function that delivers the curves. */
export async function curvesOutput(
  args: Arguments,
  context: Context,
  otherInput?: string,
): Promise<(curves: Curves) => Promise<Outcome>> {
  const out = args.text("out"), format = out && await checkOutputPath(out, ["csv", "svg", "html"]);
  if (out) await checkNotAnInput(out, [...args.positionals, otherInput ?? ""]);
  return async ({ columns, plots, json }) => {
    const headings = columns.map(([heading]) => heading), rows = columns[0][1].length;
    const csv = () => serializeTable(fromColumns(columns.map(([, values]) => values)), headings);
    if (!out) {
      const values = columns.map(([, values]) => Array.from(values));
      const text = new TextDecoder().decode(csv()).trimEnd();
      return { json: { ...json, rows, headings, values, files: [] }, lines: [], text };
    }
    const draw = async () => {
      const report = await import("../report/mod.ts"), title = args.positionals.join(" ");
      return format === "svg"
        ? report.renderSvg(plots(report)[0])
        : report.renderPage({ title, plots: plots(report) });
    };
    const bytes = format === "csv" ? csv() : new TextEncoder().encode(await draw());
    await context.watch((task) => writeAtomically([[out, bytes]], task));
    return { json: { ...json, rows, headings, files: [out] }, lines: [["wrote", out]] };
  };
}
