import { InputError } from "../../src/core/mod.ts";
import { minimizeDirect, minimizeNelderMead } from "../../src/optimize/mod.ts";
import { assertAlmostEquals, assertEquals, assertLess, assertRejects } from "../support/assert.ts";

const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;

const branin = {
  objective: ([x, y]) =>
    (y - 5.1 / (4 * Math.PI ** 2) * x * x + 5 / Math.PI * x - 6) ** 2 +
    10 * (1 - 1 / (8 * Math.PI)) * Math.cos(x) + 10,
  bounds: { lower: [-5, 0], upper: [10, 15] },
};
const BRANIN_MINIMUM = 5 / (4 * Math.PI);

const goldsteinPrice = {
  objective: ([x, y]) =>
    (1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)) *
    (30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y)),
  bounds: { lower: [-2, -2], upper: [2, 2] },
};

Deno.test("DIRECT needs the calls that Jones and Gablonsky publish, to come within 0.01%", async () => {
  const counts = [];
  for (const locallyBiased of [false, true]) {
    for (const [problem, least] of [[branin, BRANIN_MINIMUM], [goldsteinPrice, 3]]) {
      const result = await minimizeDirect(problem, { target: 1.0001 * least, locallyBiased });
      assertEquals(result.status, "converged");
      counts.push(result.evaluations);
    }
  }
  assertEquals(counts, [195, 191, 159, 115]);
});

Deno.test("DIRECT finds a minimum beside a region that fails, with a variable fixed", async () => {
  const { value, x } = await minimizeDirect({
    objective: (x) => x[0] < 3 ? NaN : branin.objective(x) + x[2],
    bounds: { lower: [-5, 0, 1], upper: [10, 15, 1] },
  }, { maxEvaluations: 400 });
  assertAlmostEquals(value, BRANIN_MINIMUM + 1, 1e-3);
  assertEquals(x[2], 1);
});

Deno.test("DIRECT and Nelder–Mead refuse what they cannot honour", async () => {
  await assertRejects(() => minimizeDirect({ objective: rosenbrock }), InputError, "finite bounds");
  const objective = (x) => ({ value: x[0], inequalities: [x[1]] });
  for (const minimize of [minimizeDirect, minimizeNelderMead]) {
    await assertRejects(() => minimize({ ...branin, objective, x0: [0, 1] }), InputError, "bounds");
  }
});

Deno.test("Nelder–Mead finds a minimum on a bound, and one at a kink", async () => {
  const bounds = { lower: [-2, 0], upper: [0.5, 1] };
  const bounded = await minimizeNelderMead({ objective: rosenbrock, x0: [-1.2, 1], bounds });
  assertEquals(bounded.status, "converged");
  assertAlmostEquals(bounded.value, 0.25, 1e-9);
  const objective = ([x, y, z]) => Math.abs(x - 1) + 3 * Math.abs(y + 2) + Math.abs(z);
  assertLess((await minimizeNelderMead({ objective, x0: [4, 4, 4] })).value, 1e-4);
});

Deno.test("Nelder–Mead leaves a bound onto which its simplex has collapsed", async () => {
  const { x, status } = await minimizeNelderMead({
    objective: ([x, y]) => (x - 0.01) ** 2 + (y - 0.02) ** 2,
    x0: [5, 5],
    bounds: { lower: [0, 0], upper: [9, 9] },
  });
  assertEquals(status, "converged");
  assertLess(Math.hypot(x[0] - 0.01, x[1] - 0.02), 1e-4);
});
