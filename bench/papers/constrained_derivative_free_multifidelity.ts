import { type AirfoilTheory, supersonicAirfoil } from "../../src/gallery/mod.ts";
import {
  type FidelityModel,
  minimizeMultifidelity,
  type MultifidelityOptions,
} from "../../src/multifidelity/mod.ts";
import { minimizeSqp } from "../../src/optimize/public.ts";
import { airfoilStarts } from "./airfoil_starts.ts";
import { countedRuns } from "./counted_runs.ts";
import { atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

const airfoil = supersonicAirfoil(), { shockExpansion, panel } = airfoil;
const shape = {
  bounds: airfoil.bounds,
  inequalities: airfoil.constraints,
  inequalityJacobian: airfoil.constraintJacobian,
};

function coefficientFigures(): Figure[] {
  const arcs = supersonicAirfoil({ spline: "not-a-knot", panels: 2000 }), x = arcs.biconvex(2);
  const exact = arcs.shockExpansion.coefficients(x), linear = arcs.panel.coefficients(x);
  return [
    equalsWithin(
      "biconvex, shock-expansion: lift",
      exact.lift,
      0.12775,
      { absolute: 5e-6 },
      "independent",
    ),
    equalsWithin(
      "biconvex, shock-expansion: drag",
      exact.drag,
      0.0167,
      { absolute: 2e-4 },
      "published",
    ),
    equalsWithin(
      "biconvex, panel method: lift",
      linear.lift,
      0.1244,
      { absolute: 1e-4 },
      "published",
    ),
    equalsWithin(
      "biconvex, panel method: drag",
      linear.drag,
      0.0164,
      { absolute: 2e-4 },
      "published",
    ),
  ];
}

function solve(
  costly: FidelityModel,
  low: FidelityModel,
  count: number,
  options: MultifidelityOptions = {},
  hardConstraints = false,
) {
  return countedRuns(
    costly,
    airfoilStarts(airfoil, count),
    (high, x0) => minimizeMultifidelity({ high, low, x0, ...shape, hardConstraints }, options),
  );
}

async function dragFigures(): Promise<Figure[]> {
  // The published scheme's tolerances are absolute, and suit values near 1.
  const drag = (theory: AirfoilTheory) => (x: Float64Array) => 100 * theory.coefficients(x).drag;
  const high = drag(shockExpansion), low = drag(panel);
  const sqp = await countedRuns(
    high,
    airfoilStarts(airfoil, 5),
    (objective, x0) => minimizeSqp({ objective, x0, ...shape }),
  );
  const runs = {
    "by default": await solve(high, low, 5),
    "with hard constraints": await solve(high, low, 2, {}, true),
    "by rbf": await solve(high, low, 2, { method: "rbf" }),
  };
  return [
    atMost(
      "least drag by default: calls over those of SQP",
      runs["by default"].calls / sqp.calls,
      1 / 3,
      "independent",
    ),
    ...Object.entries(runs).map(([name, { best }]) =>
      equalsWithin(`least drag ${name}`, best / 100, 0.009453, { absolute: 1e-6 }, "independent")
    ),
  ];
}

/** The lift over the drag by one theory, under a limit of 100 counts (0.01) on the drag by another. */
function glide(ratioTheory: AirfoilTheory, limitTheory: AirfoilTheory): FidelityModel {
  return (x) => {
    const own = ratioTheory.coefficients(x),
      { drag } = limitTheory === ratioTheory ? own : limitTheory.coefficients(x);
    return { value: -own.lift / own.drag, inequalities: [1e4 * drag - 100] };
  };
}

async function glideFigures(): Promise<Figure[]> {
  const low = glide(panel, panel), costly = glide(shockExpansion, shockExpansion);
  const one = await solve(glide(panel, shockExpansion), low, 3), both = await solve(costly, low, 3);
  // The published scheme finds the optimum, but misses its published counts: see the manual.
  const published = await solve(costly, low, 1, { method: "rbf" });
  return [
    atMost("greatest L/D under a costly drag limit: calls", one.calls, 104, "published"),
    atMost("greatest costly L/D under that limit: calls", both.calls, 93, "published"),
    ...Object.entries({ "by default": both, "by rbf": published }).map(([name, { best }]) =>
      equalsWithin(`greatest costly L/D ${name}`, -best, 4.426, { absolute: 5e-3 }, "independent")
    ),
  ];
}

export const paper: Paper = {
  citation: "March (2012), chapter 3: constrained multifidelity optimization without derivatives",
  reproduce: async () => [...coefficientFigures(), ...await dragFigures(), ...await glideFigures()],
};
