// The paper's two wings need codes that are not public, so the gallery's wing stands in for both.
import { aerostructuralWing, sellarProblem } from "../../src/gallery/mod.ts";
import {
  minimizeMultifidelity,
  type MultidisciplinaryProblem,
  solveCoupled,
} from "../../src/multifidelity/mod.ts";
import type { ObjectiveOutputs } from "../../src/optimize/public.ts";
import { latinHypercube, randomDesign, randomStream } from "../../src/random/mod.ts";
import { fitKriging } from "../../src/surrogate/public.ts";
import { countedRuns } from "./counted_runs.ts";
import { coupledRuns, figuresOf, SELLAR, withDisciplines } from "./coupled_runs.ts";
import { atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

/** The least drag in kN, by SciPy's SLSQP on differences of coupled solves. */
const FULL_WING = 5.8877072, SMALL_WING = 5.9188478;
const SMALL = { twists: 2, bays: 3 };

/** True at 19% of all points, by a hash of every bit. */
const failsAt = (...point: number[]) => randomStream().split(point.join()).uniform() < 0.19;

const failing = (problem: MultidisciplinaryProblem) =>
  withDisciplines(
    problem,
    ({ high }) => ({ high: (x, y) => failsAt(...x, ...y) ? NaN : high(x, y) }),
  );

const dragFigure = (name: string, value: number, reference: number) =>
  equalsWithin(`${name}: drag`, value, reference, { relative: 1e-5 }, "independent");

async function rosenbrock(): Promise<Figure> {
  const { worst } = await countedRuns(
    ([a, b]) => failsAt(a, b) ? NaN : (b - a * a) ** 2 + (1 - a) ** 2,
    randomDesign({ lower: [-5, -5], upper: [5, 5] }, 20),
    (high, x0) => minimizeMultifidelity({ high, x0 }, { method: "filter", filterSize: 3 }),
  );
  return atMost("Rosenbrock, 19% failing: worst value of 20 runs", worst, 1e-6, "published");
}

async function sellar(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const method of ["all-at-once", "mdf", "idf"] as const) {
    const runs = await coupledRuns(failing(sellarProblem()), { method }, 10);
    figures.push(...figuresOf(`Sellar, 19% failing, ${method}`, runs, SELLAR));
  }
  return figures;
}

/** The paper's single-fidelity optimizer takes 137 calls on its wing, and its own method 36. */
async function wings(): Promise<Figure[]> {
  const full = aerostructuralWing(), small = aerostructuralWing(SMALL);
  const cases = [
    ["wing, 19% failing", failing(full), {}, FULL_WING, 137],
    ["small wing", small, {}, SMALL_WING, 36],
    ["small wing, one-gradient kriging", small, { correction: "one-gradient" }, SMALL_WING, 36],
  ] as const;
  const figures: Figure[] = [];
  for (const [name, problem, options, drag, published] of cases) {
    const { calls, values: [value] } = await coupledRuns(problem, options);
    figures.push(
      dragFigure(name, value, drag),
      atMost(`${name}: calls`, calls, published, "published"),
    );
  }
  return figures;
}

/** What exchanging 11 numbers costs, against 29. The paper allows 0.5% of the span. */
async function reducedCoupling(): Promise<Figure> {
  const [coarse, fine] = await Promise.all([4, 10].map((knots) => {
    const wing = aerostructuralWing({ knots, derivatives: false });
    return solveCoupled(wing, wing.x0);
  }));
  const error = Math.abs(coarse.y.at(-1)! - fine.y.at(-1)!) / (93.2 * 0.3048);
  return atMost(
    "reduced coupling: error in the tip's deflection, over the span",
    error,
    0.005,
    "published",
  );
}

/** Kriging of cheap coupled solves. A stress falls as a power of the walls, so it fits logarithms. */
async function offlineSurrogate(
  wing: MultidisciplinaryProblem,
): Promise<(x: Float64Array) => ObjectiveOutputs> {
  const warp = (x: Float64Array) => x.map((entry, i) => i > SMALL.twists ? Math.log(entry) : entry);
  const points = latinHypercube(wing.bounds!, 150), values: number[][] = [];
  for (const x of points) {
    const { value, equalities, inequalities } = await solveCoupled(wing, x, { fidelity: "low" });
    values.push([value, equalities[0], ...inequalities.slice(-4).map(Math.log1p)]);
  }
  const kriging = await fitKriging(points.map(warp), values, { starts: 1 });
  return (x) => {
    const [value, balance, ...stresses] = kriging.values(warp(x));
    return { value, equalities: [balance], inequalities: stresses.map(Math.expm1) };
  };
}

/** The paper's first wing: the filter on the values of coupled solves, of which 19% fail. */
async function coupledSolves(): Promise<Figure[]> {
  const wing = aerostructuralWing({ ...SMALL, derivatives: false }), figures: Figure[] = [];
  const inequalities = (x: Float64Array) => wing.inequalities!(x, new Float64Array(0));
  async function solved(x: Float64Array): Promise<ObjectiveOutputs> {
    if (failsAt(...x)) return { value: NaN };
    const { value, equalities, inequalities } = await solveCoupled(wing, x);
    return { value, equalities, inequalities: inequalities.slice(-4) };
  }
  const cases = [["no cheap model", undefined, 692], [
    "offline kriging",
    await offlineSurrogate(wing),
    997,
  ]] as const;
  for (const [label, low, published] of cases) {
    const { calls, worst } = await countedRuns(
      solved,
      [Float64Array.from(wing.x0)],
      (high, x0) =>
        minimizeMultifidelity({ high, low, x0, bounds: wing.bounds, inequalities }, {
          method: "filter",
        }),
    );
    const name = `small wing by values, 19% failing, ${label}`;
    figures.push(
      dragFigure(name, worst, SMALL_WING),
      atMost(`${name}: coupled solves`, calls, published, "published"),
    );
  }
  return figures;
}

export const paper: Paper = {
  citation: "March (2012), chapter 6: failed evaluations and aerostructural design",
  async reproduce() {
    return [
      await rosenbrock(),
      ...await sellar(),
      await reducedCoupling(),
      ...await wings(),
      ...await coupledSolves(),
    ];
  },
};
