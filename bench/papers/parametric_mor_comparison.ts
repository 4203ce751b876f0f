import { hasCode } from "../../src/core/mod.ts";
import { h2Norm, type LinearModel, type ParametricModel } from "../../src/systems/mod.ts";
import { atMost, equalsWithin, type Figure, type Paper, table } from "./figure.ts";
import {
  type Benchmark,
  BENCHMARKS,
  MEASURES,
  METHODS,
} from "./parametric_comparison/benchmarks.ts";
import { compare, type Comparison } from "./parametric_comparison/compare.ts";

// The paper leaves open the spacing of samples, the snapshots' times and how bases are cut.
const MARGIN = 10;

/** Our errors in the layout of the paper's tables, whose L2 entries are squares. */
function ownTable({ errors }: Comparison): number[][] {
  return errors.map((
    { stateL2 = NaN, outputL2 = NaN, hInfinity = NaN, h2 = NaN },
  ) => [stateL2 ** 2, outputL2 ** 2, hInfinity, h2]);
}

/** Each finite entry of a table. Those that are known not to reproduce become notes. */
function tableFigures(
  { name, published, unreproduced }: Benchmark,
  own: number[][],
  note: (text: string) => void,
): Figure[] {
  return METHODS.flatMap((method, i) =>
    MEASURES.flatMap((measure, j): Figure[] => {
      const value = own[i][j],
        reference = published[i][j],
        label = `${name}, ${method}: ${measure}`;
      if (!Number.isFinite(reference)) return [];
      const holds = value <= MARGIN * reference;
      if (holds || !unreproduced.includes(`${method}: ${measure}`)) {
        return [{
          name: label,
          value,
          reference,
          source: "published",
          holds,
          relation: `≤ ${MARGIN}×`,
        }];
      }
      note(`Not reproduced: ${label} is ${shown(value)}, and ${shown(reference)} in the paper.`);
      return [];
    })
  );
}

function shown(value: number): string {
  return Number.isNaN(value) ? "–" : value === Infinity ? "∞" : value.toExponential(1);
}

function sideBySide({ name, published }: Benchmark, comparison: Comparison): string {
  const rows = ownTable(comparison).map((values, i) => [
    METHODS[i],
    String(comparison.reductions[i].model.order),
    ...values.map((value, j) => `${shown(value)} (${shown(published[i][j])})`),
    shown(comparison.errors[i].outputPeak!),
  ]);
  return table([[`${name}: ours (published)`, "order", ...MEASURES, "output L∞"], ...rows]);
}

/** The sharper references were computed with NumPy, from exact snapshots. */
async function syntheticFigures(
  full: ParametricModel,
  { errors: [pod] }: Comparison,
): Promise<Figure[]> {
  const close = { relative: 0.01 }, norm = await h2Norm(full.at([0.1]) as LinearModel);
  return [
    equalsWithin(
      "synthetic: H2 norm at p = 0.1",
      norm,
      36.9389425,
      { absolute: 1e-6 },
      "independent",
    ),
    equalsWithin("synthetic, POD at order 100: H∞", pod.hInfinity!, 0.106, close, "independent"),
    equalsWithin("synthetic, POD at order 100: H2", pod.h2!, 0.0106, close, "independent"),
  ];
}

async function reproduce(note: (text: string) => void = () => {}): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const benchmark of BENCHMARKS) {
    const { name } = benchmark;
    let full: ParametricModel;
    try {
      full = await benchmark.load();
    } catch (error) {
      if (!hasCode(error, "file_not_found")) throw error;
      note(`The ${name} is left out. ${error.message}`);
      continue;
    }
    const comparison = await compare(full, benchmark), { reductions, referenceError } = comparison;
    note(sideBySide(benchmark, comparison));
    figures.push(
      ...name === "synthetic" ? await syntheticFigures(full, comparison) : [],
      ...tableFigures(benchmark, ownTable(comparison), note),
      atMost(
        `${name}: unstable models`,
        reductions.filter(({ stable }) => !stable).length,
        0,
        "independent",
      ),
    );
    if (referenceError === undefined) continue;
    figures.push(
      atMost(
        `${name}: error of the reference, by full solves`,
        referenceError,
        1e-7,
        "independent",
      ),
    );
  }
  return figures;
}

export const paper: Paper = {
  citation:
    "Baur, Benner, Haasdonk, Himpe, Maier and Ohlberger (2015), Comparison of methods for " +
    "parametric model order reduction of instationary problems",
  reproduce,
};
