// Bui-Thanh, Willcox and Ghattas (2007): Monte Carlo over manufactured shapes, through a reduced model.
// Their compressor blade and its results are not available, so the method is shown on a duct.
import { type DenseMatrix, type FirstOrderModel, simulate } from "../../mod.ts";
import { ductAreas, eulerDuct } from "../../src/gallery/mod.ts";
import { normalDistribution, randomDesign } from "../../src/random/mod.ts";
import {
  parametricMonteCarlo,
  principalGeometry,
  taylorModel,
  transientGreedy,
} from "../../src/reduce/mod.ts";
import { atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

const MEASURED_DUCTS = 100;
const DRAWS = 200;
const DURATION = 10;
const STEP = 0.1;

const distributions = [1, 2, 3, 4].map(() => normalDistribution());
const parameters = distributions.map((_, i) => ({ name: `z${i + 1}`, lower: -3, upper: 3 }));
const input = (time: number) => Math.exp(-(((time - 2) / 0.5) ** 2));
const times = Array.from({ length: DURATION / STEP + 1 }, (_, k) => k * STEP);
const simulation = { input, times, method: "radau", tolerance: 1e-4 } as const;

/** ∫ force² dt */
const quantity = ({ data }: DenseMatrix) => STEP * data.reduce((sum, force) => sum + force ** 2, 0);

interface Moments {
  readonly mean: number;
  readonly variance: number;
}

function momentsOf(values: readonly number[]): Moments {
  const mean = values.reduce((sum, x) => sum + x) / values.length;
  const squares = values.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  return { mean, variance: squares / (values.length - 1) };
}

function compare(name: string, found: Moments, reference: Moments): Figure[] {
  const error = (moment: keyof Moments) => Math.abs(found[moment] / reference[moment] - 1);
  return [
    atMost(`${name}: relative error of the mean`, error("mean"), 0.01, "independent"),
    atMost(`${name}: relative error of the variance`, error("variance"), 0.05, "independent"),
  ];
}

async function reproduce(): Promise<Figure[]> {
  const measured = randomDesign(distributions, MEASURED_DUCTS, { seed: 1 }).map((z) =>
    ductAreas(z)
  );
  const geometry = principalGeometry(measured), nominal = eulerDuct(ductAreas());
  const linearize = (z: Float64Array): FirstOrderModel => eulerDuct(geometry.shape(z)).model;
  const affine = await taylorModel(linearize, parameters);
  const { model, error } = await transientGreedy(affine, {
    input,
    duration: DURATION,
    tolerance: 1e-3,
    innerProduct: nominal.energy,
  });

  const draws = { distributions, count: DRAWS, seed: 2, simulation, quantity };
  const reduced = await parametricMonteCarlo(model, draws);
  const unreduced = await parametricMonteCarlo(affine, draws);
  const solved: number[] = [];
  for (const z of reduced.points) {
    solved.push(quantity((await simulate(linearize(z), simulation)).outputs));
  }
  const [small, taylor] = [reduced, unreduced].map((x) => ({
    mean: x.mean[0],
    variance: x.variance[0],
  }));
  const full = momentsOf(solved);
  return [
    // The isentropic value. A first-order flux loses a little total pressure.
    equalsWithin(
      "Mach number at the throat",
      Math.max(...nominal.mach),
      0.389,
      { relative: 0.01 },
      "independent",
    ),
    equalsWithin(
      "geometric modes found",
      geometry.deviations.length,
      4,
      { absolute: 0 },
      "independent",
    ),
    atMost(
      `largest training error, at order ${model.order} of ${affine.order}`,
      error,
      1e-3,
      "independent",
    ),
    atMost(
      `unstable draws of ${DRAWS}, with ${reduced.outside} outside the box`,
      reduced.unstable!,
      0,
      "independent",
    ),
    ...compare("reduction alone", small, taylor),
    ...compare("Taylor model alone", taylor, full),
    ...compare("both, against a steady solve for each draw", small, full),
  ];
}

export const paper: Paper = {
  citation: "Bui-Thanh, Willcox and Ghattas (2007): geometric variability, on an Euler duct",
  reproduce,
};
