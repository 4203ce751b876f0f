import { simulate } from "../../mod.ts";
import {
  burgersModel,
  chafeeInfanteModel,
  diodeLadderModel,
  fitzHughNagumoModel,
} from "../../src/gallery/mod.ts";
import { type DenseMatrix, frobeniusNorm, subtract } from "../../src/linalg/mod.ts";
import { multimomentMatching, type MultimomentOptions, podGalerkin } from "../../src/reduce/mod.ts";
import {
  liftToQuadratic,
  type NonlinearModel,
  type NonlinearSimulateOptions,
} from "../../src/systems/mod.ts";
import { atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";
import { momentError, multimoments } from "./multimoments.ts";

const { cos, PI, sin } = Math;

const exactly = (name: string, value: number, reference: number) =>
  equalsWithin(name, value, reference, { absolute: 0 }, "published");

/** The paper shows in a plot that the first error is the smaller. */
const ahead = (name: string, better: number, worse: number) =>
  atMost(name, better / worse, 1, "published");

/** A simulation of the full model at 501 times, and the relative error of others beside it. */
async function reference(
  full: NonlinearModel,
  duration: number,
  input: NonlinearSimulateOptions["input"],
) {
  const times = Array.from({ length: 501 }, (_, k) => k / 500 * duration);
  const run = await simulate(full, { input, times, states: true });
  const gap = (outputs: DenseMatrix) =>
    frobeniusNorm(subtract(outputs, run.outputs)) / frobeniusNorm(run.outputs);
  const error = async ({ model }: { model: NonlinearModel }) =>
    gap((await simulate(model, { input, times })).outputs);
  return { run, error };
}

async function bothSides(full: NonlinearModel, options: MultimomentOptions) {
  const lifted = liftToQuadratic(full), one = await multimomentMatching(lifted, options);
  const two = await multimomentMatching(lifted, { ...options, twoSided: true, variant: "paper" });
  return { lifted, one, two };
}

// From a separate implementation of the same scheme: the peak, the last value, and the two errors.
const BURGERS = [
  { name: "cos πt", input: (t: number) => cos(PI * t), figures: [0.5105, 0.4864, 7.1e-3, 2.6e-2] },
  {
    name: "2 sin πt",
    input: (t: number) => 2 * sin(PI * t),
    figures: [1.69, 0.8207, 0.049, 0.071],
  },
];

async function burgers(): Promise<Figure[]> {
  const full = burgersModel(), { one, two } = await bothSides(full, {}), [shift] = two.points;
  const [exact, found] = [full, two.model].map((model) => multimoments(model, shift, 4));
  const errors = (["atPoint", "atDouble", "quadratic"] as const)
    .map((kind) => momentError(exact[kind], found[kind]));
  const figures = [
    equalsWithin("Burgers: shift", shift.re, 0.0288, { absolute: 5e-5 }, "published"),
    equalsWithin(
      "Burgers: shift, six digits",
      shift.re,
      0.028813,
      { absolute: 5e-7 },
      "independent",
    ),
    exactly("Burgers: order, one-sided", one.model.order, 9),
    exactly("Burgers: order, two-sided", two.model.order, 9),
    atMost("Burgers: error of multimoments to order 3", Math.max(...errors), 1e-9, "independent"),
  ];
  for (const { name, input, figures: [peak, last, twoSided, oneSided] } of BURGERS) {
    const { run: { outputs }, error } = await reference(full, 10, input);
    const label = `Burgers, u = ${name}`, errors = [await error(two), await error(one)];
    const near = (what: string, value: number, expected: number, relative: number) =>
      equalsWithin(`${label}: ${what}`, value, expected, { relative }, "independent");
    figures.push(
      near("max y", Math.max(...outputs.data), peak, 1e-4),
      near("y(10)", outputs.get(0, 500), last, 1e-4),
      near("error, two-sided", errors[0], twoSided, 0.01),
      near("error, one-sided", errors[1], oneSided, 0.01),
      ahead(`${label}: two-sided / one-sided`, errors[0], errors[1]),
    );
  }
  return figures;
}

async function chafeeInfante(): Promise<Figure[]> {
  const full = chafeeInfanteModel();
  const { lifted, one, two } = await bothSides(full, { points: [1], quadraticMoments: 3 });
  const mild = await reference(full, 10, (t) => (1 + cos(PI * t)) / 2);
  const strong = await reference(full, 10, (t) => 25 * (1 + sin(PI * t)) / 2);
  const pod = await podGalerkin(full, mild.run, { order: 9 });
  const [mildTwo, strongTwo] = [await mild.error(two), await strong.error(two)];
  return [
    exactly("Chafee–Infante: lifted order", lifted.order, 1500),
    exactly("Chafee–Infante: order, two-sided", two.model.order, 9),
    ahead("Chafee–Infante, mild: two-sided / one-sided", mildTwo, await mild.error(one)),
    ahead("Chafee–Infante, mild: POD / two-sided", await mild.error(pod), mildTwo),
    ahead("Chafee–Infante, strong: two-sided / one-sided", strongTwo, await strong.error(one)),
    ahead("Chafee–Infante, strong: two-sided / POD", strongTwo, await strong.error(pod)),
  ];
}

async function uncontrolled(): Promise<Figure[]> {
  const flow = burgersModel({ controlled: false, viscosity: 0.01 });
  const rod = chafeeInfanteModel({ controlled: false }), { error } = await reference(rod, 0.02, 0);
  const reducedFlow = await bothSides(flow, { points: [5], linearMoments: 10 });
  const { one, two } = await bothSides(rod, { points: [3], linearMoments: 3, quadraticMoments: 3 });
  const worst = Math.max(await error(one), await error(two));
  return [
    exactly("Burgers, uncontrolled: order", reducedFlow.two.model.order, 13),
    exactly("Chafee–Infante, uncontrolled: order", two.model.order, 10),
    atMost("Chafee–Infante, uncontrolled: errors, too small to plot", worst, 1e-3, "published"),
  ];
}

/** The settings of these two reductions are not known, so only the lifting is checked. */
async function lifted(): Promise<Figure[]> {
  const ladder = diodeLadderModel(), model = liftToQuadratic(ladder);
  const { error } = await reference(ladder, 10, (t) => (cos(PI * t / 5) + 1) / 2);
  return [
    exactly("RC ladder: lifted order", model.order, 2000),
    atMost("RC ladder: lifted against original", await error({ model }), 1e-6, "independent"),
    exactly("FitzHugh–Nagumo: lifted order", liftToQuadratic(fitzHughNagumoModel()).order, 3000),
  ];
}

export const paper: Paper = {
  citation: "Breiten (2013), two-sided multimoment matching for quadratic-bilinear systems",
  async reproduce() {
    return [
      ...await burgers(),
      ...await chafeeInfante(),
      ...await uncontrolled(),
      ...await lifted(),
    ];
  },
};
