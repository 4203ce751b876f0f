import { short } from "../../../src/core/mod.ts";
import { type TwoPhaseFlow, twoPhaseFlow } from "../../../src/gallery/mod.ts";
import {
  addVectors,
  columnOf,
  distance,
  meanOf,
  multiplyVector,
  subtractVectors,
} from "../../../src/linalg/mod.ts";
import {
  gridStencil,
  type Neighborhood,
  steadyStencilInterpolation,
  type SteadyStencilModel,
  type StencilOptions,
} from "../../../src/reduce/mod.ts";
import { fitNeuralNetwork, type Surrogate } from "../../../src/surrogate/public.ts";
import { median } from "../../measure.ts";
import { table } from "../figure.ts";

const STENCIL_RUNS = 26, SNAPSHOT_RUNS = 18, TEST_RUNS = 3;
const DAYS_BETWEEN_SNAPSHOTS = 25, TESTED_SNAPSHOTS = [4, 8, 12, 16, 20];

async function flood(flow: TwoPhaseFlow, seed: number) {
  const K = flow.permeability({ seed });
  const { pressures, saturations } = await flow.simulate(K, { every: DAYS_BETWEEN_SNAPSHOTS });
  return { states: pressures, fields: { K, s: saturations } };
}

type Run = Awaited<ReturnType<typeof flood>>;

/** What the thesis's 14 features hold, less the levels of p and K, which have no effect. */
function differences({ state: p, fields: { K, s } }: Neighborhood): number[] {
  const mean = (p[1] + p[2] + p[3] + p[4]) / 4;
  return [s[0], ...[1, 2, 3, 4].flatMap((k) => [p[k] - mean, Math.log(K[k] / K[0]), s[k] - s[0]])];
}

function project({ V, offset }: SteadyStencilModel, p: Float64Array): Float64Array {
  const z = multiplyVector(V!, subtractVectors(p, offset), { transposed: true });
  return addVectors(offset, multiplyVector(V!, z));
}

/** The errors of the reduced model, of its basis alone and of its network alone. */
async function errorsOf(
  flow: TwoPhaseFlow,
  runs: Run[],
  tests: Run[],
  { features, entries = 36 }: Pick<StencilOptions, "features" | "entries"> = {},
) {
  let network: Surrogate | undefined;
  const options: StencilOptions = {
    stencil: gridStencil(flow.shape, { boundaries: ["insulated", [3, 1]] }),
    features,
    samples: 5000,
    regressor: async (points, values) => network ??= await fitNeuralNetwork(points, values),
  };
  const whole = await steadyStencilInterpolation(runs, { ...options, reduced: false });
  const reduced = await steadyStencilInterpolation(runs.slice(0, SNAPSHOT_RUNS), {
    ...options,
    order: 30,
    entries,
    selection: "greedy",
  });
  const cases = tests.flatMap(({ states, fields: { K, s } }) =>
    TESTED_SNAPSHOTS.map((k) => {
      const p = columnOf(states, k), fields = { K, s: columnOf(s, k) };
      const unit = distance(p, meanOf(runs.map((run) => columnOf(run.states, k))));
      const [a, b] = [reduced.solve({ fields }), whole.solve({ fields })];
      const errors = [a.state, project(reduced, p), b.state].map((q) => distance(p, q) / unit);
      return { errors, failed: a.status === "failed" || b.status === "failed" };
    })
  );
  const [total, basis, regression] = [0, 1, 2].map((k) => median(cases.map((c) => c.errors[k])));
  return { total, basis, regression, failed: cases.filter(({ failed }) => failed).length };
}

export async function twoPhase(note: (text: string) => void): Promise<void> {
  const flow = twoPhaseFlow(), runs: Run[] = [];
  while (runs.length < STENCIL_RUNS + TEST_RUNS) runs.push(await flood(flow, runs.length));
  const tests = runs.splice(STENCIL_RUNS);
  const plain = await errorsOf(flow, runs, tests);
  const better = await errorsOf(flow, runs, tests, { features: differences, entries: 300 });
  const row = (name: string, { total, basis, regression, failed }: typeof plain) => [
    name,
    ...[total, basis, regression, failed].map((value) => short(value, 2)),
  ];
  const rows = [
    ["features; nodes", "reduced model", "POD alone", "network alone", "not converged"],
    row("the thesis's 14; 36", plain),
    row("differences; 300", better),
  ];
  const share = (error: number) => `${short(100 * error / plain.total, 2)}%`;
  note(
    `Two-phase flow: the pressure's median error at ${TESTED_SNAPSHOTS.length} times of ` +
      `${TEST_RUNS} new fields.\n${table(rows)}\nPOD alone makes ${share(plain.basis)} of the ` +
      `error, and the network alone ${share(plain.regression)}. The thesis has about 20% and 3%.`,
  );
}
