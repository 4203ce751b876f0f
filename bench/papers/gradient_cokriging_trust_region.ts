// The thesis's hook cannot be rebuilt, and its Euler code is not given. On stand-ins for both, its
// counts are ceilings and its ranking is the claim.
import { type AirfoilTheory, craneHook, supersonicAirfoil } from "../../src/gallery/mod.ts";
import {
  type GradientCorrection,
  minimizeMultifidelity,
  type MultifidelityProblem,
} from "../../src/multifidelity/mod.ts";
import { minimizeSqp } from "../../src/optimize/public.ts";
import { latinHypercube } from "../../src/random/mod.ts";
import { airfoilStarts } from "./airfoil_starts.ts";
import { countedRuns, type Runs } from "./counted_runs.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

interface Case {
  readonly name: string;
  readonly problem: Omit<MultifidelityProblem, "x0">;
  readonly starts: readonly Float64Array[];
  /** The mean costly calls in the thesis. */
  readonly published: Readonly<Partial<Record<GradientCorrection, number>>>;
}

/** The thesis stops at a KKT residual of 1e-4. */
const tolerance = 1e-4;

function runsWith({ problem, starts }: Case, correction: GradientCorrection): Promise<Runs> {
  const options = { correction, tolerance, maxEvaluations: 100 };
  return countedRuns(
    problem.high,
    starts,
    (high, x0) => minimizeMultifidelity({ ...problem, high, x0 }, options),
  );
}

async function compare(example: Case): Promise<Figure[]> {
  const { name, problem, starts, published } = example, figures: Figure[] = [];
  const sqp = await countedRuns(
    problem.high,
    starts,
    (objective, x0) => minimizeSqp({ ...problem, objective, x0 }, { tolerance }),
  );
  const firstOrder = await runsWith(example, "first-order");
  for (const correction of ["first-order", "cokriging", "quasi-newton"] as const) {
    // With no cheap model, first order is steepest descent, and spends its whole budget.
    if (correction === "first-order" && !problem.low) continue;
    const { calls, best, results } = correction === "first-order"
      ? firstOrder
      : await runsWith(example, correction);
    const label = `${name}, ${correction}`, ceiling = published[correction];
    const converged = results.filter(({ status }) => status === "converged").length;
    figures.push(
      atLeast(`${label}: runs that converge`, converged, starts.length, "published"),
      equalsWithin(
        `${label}: optimum, beside SQP's`,
        best,
        sqp.best,
        { relative: 1e-5 },
        "independent",
      ),
      atMost(`${label}: costly calls, beside SQP's`, calls, sqp.calls, "independent"),
    );
    if (ceiling) figures.push(atMost(`${label}: costly calls`, calls, ceiling, "published"));
    if (correction !== "cokriging" || problem.low) continue;
    const share = ceiling! / published["first-order"]!;
    figures.push(
      atMost(`${label}: share of first order's`, calls / firstOrder.calls, share, "published"),
    );
  }
  return figures;
}

function hookCase(): Case {
  const fine = craneHook(), { start, bounds } = fine;
  const around = { lower: start.map((r) => r - 5), upper: start.map((r) => r + 5) };
  return {
    name: "hook",
    problem: {
      high: fine.deflection,
      low: craneHook({ along: 22, across: 5 }).deflection,
      bounds,
      inequalities: fine.constraints,
      inequalityJacobian: fine.constraintJacobian,
    },
    starts: latinHypercube(around, 5),
    published: { "first-order": 40, cokriging: 27.5 },
  };
}

function airfoilCases(): Case[] {
  const airfoil = supersonicAirfoil();
  const drag = ({ coefficients, gradients }: AirfoilTheory) => (x: Float64Array) => ({
    value: coefficients(x).drag,
    gradient: gradients(x).drag,
  });
  const problem = {
    high: drag(airfoil.shockExpansion),
    bounds: airfoil.bounds,
    inequalities: airfoil.constraints,
    inequalityJacobian: airfoil.constraintJacobian,
  };
  const starts = airfoilStarts(airfoil, 10);
  return [{
    starts,
    name: "airfoil",
    problem: { ...problem, low: drag(airfoil.panel) },
    published: { "first-order": 12.9, cokriging: 14.7 },
  }, {
    starts,
    name: "airfoil with no cheap model",
    problem,
    published: { "first-order": 91.1, cokriging: 64.2 },
  }];
}

export const paper: Paper = {
  citation: "March (2012), chapter 4: gradient-based model management with cokriging",
  async reproduce() {
    const figures: Figure[] = [];
    for (const example of [hookCase(), ...airfoilCases()]) figures.push(...await compare(example));
    return figures;
  },
};
