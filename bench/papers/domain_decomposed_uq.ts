// The dumbbell's references are from monolithic finite elements and Gauss–Hermite quadrature.
import { dumbbellSystem } from "../../src/gallery/mod.ts";
import { vectorNorm } from "../../src/linalg/mod.ts";
import { sobolDesign } from "../../src/random/mod.ts";
import {
  type Estimate,
  iterateSubsystems,
  reweightSubsystems,
  sampleSubsystems,
} from "../../src/uncertainty/mod.ts";
import { linearPair, middleHead, twoLayers } from "./coupled_examples.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

const SAMPLES = 10_000, REPEATS = 500;
/** The mean and the variance of each half's output, for two and for four inputs. */
const MOMENTS = {
  2: { left: [73.3767, 0.538484], right: [1.74978, 4.09241e-4] },
  4: { left: [73.37683, 0.538868], right: [1.750695, 8.7286e-4] },
} as const;

function withinThreeErrors(
  name: string,
  { value, rmse }: Pick<Estimate, "value" | "rmse">,
  reference: number,
): Figure {
  return equalsWithin(name, value, reference, { absolute: 3 * rmse }, "independent");
}

async function iterationFigures(): Promise<Figure[]> {
  const nominal = { heat: 100, rightConductivity: 1 };
  const { outputs, interfaces, changes } = await iterateSubsystems(dumbbellSystem(), nominal, {
    tolerance: 1e-11,
  });
  const rate = (changes[60] / changes[20]) ** (1 / 40);
  return [
    equalsWithin(
      "nominal left output",
      outputs.left[0],
      73.376657,
      { absolute: 1e-6 },
      "independent",
    ),
    equalsWithin(
      "nominal right output",
      outputs.right[0],
      1.749828,
      { absolute: 1e-6 },
      "independent",
    ),
    equalsWithin(
      "norm of the trace",
      vectorNorm(interfaces.trace),
      78.2136,
      { absolute: 1e-4 },
      "independent",
    ),
    equalsWithin("contraction per sweep", rate, Math.SQRT1_2, { relative: 0.02 }, "independent"),
  ];
}

async function dumbbellFigures(inputs: 2 | 4): Promise<Figure[]> {
  const system = dumbbellSystem({ inputs }),
    offline = await sampleSubsystems(system, { samples: SAMPLES });
  const { subsystems, effectiveSamples } = await reweightSubsystems(system, offline);
  const moments = Object.entries(MOMENTS[inputs]).flatMap(([half, [mean, variance]]) => {
    const [output] = subsystems[half].outputs;
    return [
      withinThreeErrors(`${inputs} inputs: ${half} mean`, output.mean, mean),
      withinThreeErrors(`${inputs} inputs: ${half} variance`, output.variance, variance),
    ];
  });
  // Monte Carlo on the coupled system pays a whole iteration for each sample.
  const saving = effectiveSamples * offline.sweeps * 2 / offline.solves;
  return [
    ...moments,
    atLeast(`${inputs} inputs: saving in solves over Monte Carlo`, saving, 1, "published"),
  ];
}

async function layerFigure(): Promise<Figure> {
  const offline = await sampleSubsystems(twoLayers, { samples: SAMPLES });
  const [a, b] = Object.values((await reweightSubsystems(twoLayers, offline)).subsystems).map((
    { outputs },
  ) => outputs[0].mean);
  const points = sobolDesign(Object.values(twoLayers.inputs), 2 ** 15);
  const exact = points.reduce((sum, point) => sum + middleHead(point), 0) / points.length;
  const sum = { value: a.value + b.value, rmse: Math.hypot(a.rmse, b.rmse) };
  return withinThreeErrors("random interface: mean head", sum, exact);
}

async function repeatFigures(): Promise<Figure[]> {
  const truth = 4, errors: number[] = [];
  let covered = 0;
  for (let seed = 0; seed < REPEATS; seed++) {
    const offline = await sampleSubsystems(linearPair, { samples: 500, seed });
    const { subsystems } = await reweightSubsystems(linearPair, offline, {
      onlineSamples: 256,
      seed,
    });
    const { value, interval } = subsystems.first.outputs[0].mean;
    errors.push(value - truth);
    if (interval[0] <= truth && truth <= interval[1]) covered++;
  }
  const bias = Math.abs(errors.reduce((a, b) => a + b)) / vectorNorm(Float64Array.from(errors));
  return [
    equalsWithin(`share of ${REPEATS} intervals that cover the mean`, covered / REPEATS, 0.95, {
      absolute: 0.03,
    }, "independent"),
    atMost("bias over those repeats, in standard errors", bias, 3, "independent"),
  ];
}

export const paper: Paper = {
  citation: "Liao and Willcox (2015): a domain decomposition approach for uncertainty analysis",
  reproduce: async () => [
    ...await iterationFigures(),
    ...await dumbbellFigures(2),
    ...await dumbbellFigures(4),
    await layerFigure(),
    ...await repeatFigures(),
  ],
};
