import {
  reactorInjection,
  steadyReactorModel,
  transientReactorModel,
  twoPhaseFlow,
} from "../../src/gallery/mod.ts";
import { columnOf, distance } from "../../src/linalg/mod.ts";
import { steadyState } from "../../src/systems/mod.ts";
import { assert, assertAlmostEquals, assertEquals, assertLess } from "../support/assert.ts";

const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;
const range = (n) => [...Array(n).keys()];

Deno.test("the steady reactor has the independently computed saturations", async () => {
  const { state } = await steadyState(steadyReactorModel());
  assertAlmostEquals(state[9], 0.064906, 5e-7);
  assertAlmostEquals(state[19], 0.038924, 5e-7);
});

Deno.test("without reaction, all that the injectors give leaves the transient reactor", async () => {
  const options = { input: [0, 0, 1, 2, 3], parameters: { logA: -100 } };
  const { state } = await steadyState(transientReactorModel({ nodes: 200 }), options);
  assertAlmostEquals(state[199], 6 * 0.01 * Math.sqrt(2 * Math.PI), 1e-8);
});

Deno.test("injection rates and permeabilities have the stated statistics", () => {
  const rates = range(40).flatMap((seed) => reactorInjection({ seed }).values.to2DArray());
  assertAlmostEquals(mean(rates.map((rate) => rate[10])), 5, 0.25);
  assertAlmostEquals(mean(rates.map((r) => (r[0] - 5) * (r[25] - 5))), Math.exp(-0.5), 0.25);
  const flow = twoPhaseFlow({ nodes: 10 });
  const draws = range(100).map((seed) => flow.permeability({ seed }).map((k) => Math.log(k) / 0.8));
  const covariance = (shift) =>
    mean(draws.flatMap((z) => range(80).filter((i) => i % 10 < 9).map((i) => z[i] * z[i + shift])));
  assertAlmostEquals(covariance(1), Math.exp(-((0.1 / 0.15) ** 2)), 0.1);
  assertAlmostEquals(covariance(20), Math.exp(-((2 / 11 / 0.3) ** 2)), 0.1);
});

Deno.test("a flood of uniform rock has the front of Buckley and Leverett", async () => {
  const n = 24, K = new Float64Array(n * n).fill(1), flow = twoPhaseFlow({ nodes: n });
  const { pressures, saturations } = await flow.simulate(K, { steps: 25, every: 25 });
  const line = (A, k) => range(n).map((j) => A.get(j * n + 3, k));
  assertLess(distance(line(pressures, 0), range(n).map((j) => 3 - 2 * (j + 1) / (n + 1))), 1e-10);
  // The front is where the tangent from the first state touches the water's share of the flow.
  const share = (s) => 1 / (1 + s * s * (1 - (1 - s) ** 3) / 10 / (1 - s) ** 5);
  const chord = (s) => (share(s) - share(0.8)) / (0.8 - s);
  const behind = range(600).map((k) => 0.15 + k / 1000).reduce((a, b) =>
    chord(b) > chord(a) ? b : a
  );
  const s = line(saturations, 1), gained = n * (0.8 - mean(s));
  const front = gained / (share(0.15) - share(0.8)) * chord(behind);
  assert(front > 8 && front < n - 2, `The front is at node ${front}.`);
  assertAlmostEquals(s.filter((value) => value < (behind + 0.8) / 2).length, front, 1);
});

Deno.test("a flood takes another pressure solver, and keeps its bounds", async () => {
  const flow = twoPhaseFlow({ nodes: 8 }), p = range(64).map((i) => 3 - 2 * ((i >> 3) + 1) / 9);
  const run = await flow.simulate(flow.permeability(), { steps: 10, pressure: () => p });
  assertEquals([...columnOf(run.pressures, 10)], p);
  assert(run.saturations.data.every((s) => s > 0.149 && s < 0.801));
  assertLess(mean(columnOf(run.saturations, 10)), 0.75);
});
