import { short } from "../../../src/core/mod.ts";
import { steadyReactorModel } from "../../../src/gallery/mod.ts";
import { add, distance, tabulate, vectorNorm } from "../../../src/linalg/mod.ts";
import { randomDesign } from "../../../src/random/mod.ts";
import {
  gridStencil,
  steadyStencilInterpolation,
  type StencilOptions,
} from "../../../src/reduce/mod.ts";
import { fitNearestNeighbors, fitPolynomial } from "../../../src/surrogate/public.ts";
import { steadyState } from "../../../src/systems/mod.ts";
import { median } from "../../measure.ts";
import { equalsWithin, type Figure, table } from "../figure.ts";

const NODES = 200, INFLOW = 0.1, DESIGNS = [0, 1, 2, 3, 4];
const RANGE = { lower: [5, 0.05], upper: [7.25, 0.15] };
/** μ₀, x, s(x), and half a unit of its last digit. */
const SOLUTIONS = [
  [0.5, 0.05, 0.064906, 5e-7],
  [0.5, 0.1, 0.038924, 5e-7],
  [0.05, 0.05, 0.022777, 5e-7],
  [0.05, 0.1, 0.0034555, 5e-8],
];
const quartic: StencilOptions["regressor"] = (points, values) =>
  fitPolynomial(points, values, { degree: 4 });
const VARIANTS: Record<string, Pick<StencilOptions, "regressor" | "features">> = {
  "nearest neighbours": { regressor: fitNearestNeighbors },
  "degree 4": { regressor: quartic },
  "degree 4, without the slope": {
    regressor: quartic,
    features: ({ state: [s], parameters: { logA, energy } }) => [s, logA, energy],
  },
};

export async function steadyReactor(note: (text: string) => void): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const [diffusivity, x, value, absolute] of SOLUTIONS) {
    const { state } = await steadyState(steadyReactorModel({ diffusivity }));
    const name = `steady reactor, μ₀ = ${diffusivity}: s(${x})`;
    figures.push(equalsWithin(name, state[x * NODES - 1], value, { absolute }, "independent"));
  }
  const rows = [["runs", "μ₀", ...Object.keys(VARIANTS)]];
  for (const [count, diffusivity] of [[20, 0.05], [20, 0.5], [50, 0.5]]) {
    const trials: Trial[][] = [];
    for (const seed of DESIGNS) trials.push(await learn(count, diffusivity, seed));
    const cells = Object.keys(VARIANTS).map((_, r) => {
      const solved = trials.filter((trial) => trial[r].converged).length;
      return `${short(median(trials.map((trial) => trial[r].error)), 2)} (${solved} converged)`;
    });
    rows.push([String(count), String(diffusivity), ...cells]);
  }
  note(`Steady reactor: the median error over ${DESIGNS.length} designs.\n${table(rows)}`);
  return figures;
}

interface Trial {
  readonly error: number;
  readonly converged: boolean;
}

/** The known part is the convection, and diffusion with the mean μ of the runs. */
async function learn(count: number, diffusivity: number, seed: number): Promise<Trial[]> {
  const model = steadyReactorModel({ diffusivity }), runs = [];
  for (const [logA, energy] of randomDesign(RANGE, count, { seed })) {
    const parameters = { logA, energy };
    runs.push({ parameters, states: (await steadyState(model, { parameters })).state });
  }
  const all = runs.flatMap(({ states }) => [...states]);
  const mean = all.reduce((sum, s) => sum + diffusivity / (1 + Math.exp(-10 * s)), 0) / all.length;
  const curvature = tabulate(
    NODES,
    NODES,
    (i, j) => i === j ? (i === NODES - 1 ? -1 : -2) : Math.abs(i - j) === 1 ? 1 : 0,
  );
  const weight = mean * NODES ** 2, { state: truth } = await steadyState(model), trials = [];
  for (const variant of Object.values(VARIANTS)) {
    const learnt = await steadyStencilInterpolation(runs, {
      stencil: gridStencil([NODES], { offsets: [[0], [-1]], boundaries: [[INFLOW, "insulated"]] }),
      A: add(model.A, curvature, weight),
      constant: model.constant.with(0, model.constant[0] + weight * INFLOW),
      features: ({ state: [s, upstream], parameters: { logA, energy } }) =>
        Float64Array.of(s, (s - upstream) * NODES, logA, energy),
      ...variant,
      samples: count * NODES,
      reduced: false,
    });
    const { state, status } = learnt.solve({ parameters: model.parameters });
    const error = distance(state, truth) / vectorNorm(truth);
    trials.push({ error, converged: status === "converged" });
  }
  return trials;
}
