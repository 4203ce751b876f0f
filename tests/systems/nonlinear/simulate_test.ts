import { InputError, LimitError, NumericalError, simulate } from "../../../mod.ts";
import { maxNorm, SparseMatrix, tabulate, toSparse } from "../../../src/linalg/mod.ts";
import {
  NonlinearModel,
  type NonlinearSimulation,
  QuadraticBilinearModel,
  steadyState,
} from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
} from "../../support/assert.ts";
import { needs, python } from "../../support/outside.ts";

const scalar = (formula: string, start: number, rest = {}) =>
  new NonlinearModel({ nonlinear: { formula }, initialState: [start], ...rest });

function assertFollows(result: NonlinearSimulation, exact: (t: number) => number, limit = 1e-6) {
  const expected = result.times.map(exact), found = result.outputs.getRow(0);
  assertLess(maxNorm(expected.map((y, k) => y - found[k])), limit * maxNorm(expected));
}

const secondDifference = (n: number, factor: number) =>
  toSparse(tabulate(n, n, (i, j) => factor * (i === j ? -2 : +(Math.abs(i - j) === 1))));

Deno.test("logistic growth follows its closed form to each tolerance, in any units", async () => {
  for (const [tolerance, size, rate] of [[1e-3, 1, 1], [1e-6, 1e-9, 1e7], [1e-10, 1e8, 1e-5]]) {
    const model = scalar("r*x*(1 - x/K)", size / 1000, { parameters: { r: 0, K: size } });
    const result = await simulate(model, {
      duration: 15 / rate,
      tolerance,
      parameters: { r: rate },
    });
    assertEquals(result.status, "converged");
    assertFollows(result, (t) => size / (1 + 999 * Math.exp(-rate * t)), tolerance);
  }
});

Deno.test("between its steps, a very stiff state is as accurate as at them", async () => {
  const result = await simulate(scalar("-1e9*(x^3 - (2 + sin(t))^3) + cos(t)", 2), {
    duration: 30,
  });
  assertFollows(result, (t) => 2 + Math.sin(t));
  assertLess(result.steps, 1000);
});

Deno.test("a state leaves rest like a high power of t, or late", async () => {
  assertFollows(await simulate(scalar("7*t^6", 0), { duration: 1 }), (t) => t ** 7);
  const input = (t: number) => -200 * (t - 2) * Math.exp(-100 * (t - 2) ** 2);
  const pulse = await simulate(scalar("0", 0, { B: [[1]] }), { input, duration: 4 });
  assertFollows(pulse, (t) => Math.exp(-100 * (t - 2) ** 2));
  assertLess(pulse.steps, 1500);
});

Deno.test("a short pulse is found, and samples are followed", async () => {
  const model = new QuadraticBilinearModel({ H: [[-1]], B: [[1]] }), width = 2 ** -7;
  const exact = (t: number) =>
    t < 3 + width ? 0 : 1 / (t - 3 - width + 1 / (10 * Math.tanh(10 * width)));
  const samples = { times: [0, 3, 3 + width], values: [0, 100, 0], hold: "constant" as const };
  for (const input of [(t: number) => t >= 3 && t < 3 + width ? 100 : 0, samples]) {
    assertFollows(await simulate(model, { input, duration: 10 }), exact);
  }
});

Deno.test("algebraic states jump to consistent values, at the start and with the input", async () => {
  // x′ = −x + z³ and 0 = u − z³ − z, with the equations mixed so that E has no zero row.
  const model = new NonlinearModel({
    E: [[1, 0], [2, 0]],
    nonlinear: ([x, z], { input: [u] }) => [u - z - x, 2 * (z ** 3 - x) + 3 * (u - z ** 3 - z)],
    B: [[0], [0]],
    initialState: [0, 5],
  });
  const result = await simulate(model, { input: (t) => t < 1 ? 2 : 10, times: [0, 0.5, 1, 2] });
  const after = 8 - (7 + Math.exp(-1)) * Math.exp(-1);
  [0, 1 - Math.exp(-0.5), 1 - Math.exp(-1), after, 1, 1, 2, 2]
    .forEach((y, k) => assertAlmostEquals(result.outputs.to1DArray()[k], y, 1e-6));
  assertEquals(result.inputs.getRow(0), [2, 2, 10, 10]);
});

Deno.test("Robertson's kinetics reach the published values, as an ODE and as a DAE", async () => {
  for (const algebraic of [false, true]) {
    const model = new NonlinearModel({
      E: [[1, 0, 0], [0, 1, 0], [0, 0, algebraic ? 0 : 1]],
      nonlinear: ([a, b, c]) => [
        -0.04 * a + 1e4 * b * c,
        0.04 * a - 1e4 * b * c - 3e7 * b * b,
        algebraic ? a + b + c - 1 : 3e7 * b * b,
      ],
      initialState: [1, 0, 0],
    });
    const { outputs, status } = await simulate(model, { times: [40, 1e9] });
    assertEquals(status, "converged");
    [0.7158270687, 9.185534764e-6, 0.2841637457]
      .forEach((y, i) => assertAlmostEquals(outputs.get(i, 0), y, 1e-6 * y));
  }
});

Deno.test("stiff and sparse models agree with SciPy", needs("scipy"), async () => {
  const n = 60, times = [0.3, 0.7, 1.1, 2];
  const [oscillator, rod] = await python(
    `
from scipy.integrate import solve_ivp
n, t = data
def run(f, x0): return solve_ivp(f, (0, 2), x0, "LSODA", t, rtol=1e-11, atol=1e-12).y
A = 50*(np.eye(n, k=1) + np.eye(n, k=-1) - 2*np.eye(n))
result = [run(lambda t, x: [x[1], 1e3*((1 - x[0]**2)*x[1] - x[0])], [2, 0])[0],
  run(lambda t, x: A@x - x**3 - 5*x*np.roll(x, 1) + 80*np.sin(3*t)*np.eye(n)[0], np.ones(n))[4]]`,
    [n, times],
  );
  const check = async (model: NonlinearModel, expected: number[]) => {
    const { outputs } = await simulate(model, { times, input: (t) => Math.sin(3 * t) });
    expected.forEach((y, k) => assertAlmostEquals(outputs.get(0, k), y, 1e-6));
  };
  const vanDerPol = ([x, v]: Float64Array) => [v, 1e3 * ((1 - x * x) * v - x)];
  await check(new NonlinearModel({ nonlinear: vanDerPol, initialState: [2, 0] }), oscillator);
  const before = (i: number) => (i + n - 1) % n,
    entry = ([x, y]: ArrayLike<number> & Iterable<number>) => -(x ** 3) - 5 * x * y;
  const pattern = tabulate(n, n, (i, j) => +(j === i || j === before(i)));
  const evaluate = (x: Float64Array) => x.map((value, i) => entry([value, x[before(i)]]));
  const B = tabulate(n, 1, (i) => i === 0 ? 80 : 0), C = tabulate(1, n, (_, j) => +(j === 4));
  for (
    const nonlinear of [{ dependencies: (i: number) => [i, before(i)], entry }, {
      evaluate,
      pattern,
    }]
  ) {
    const A = secondDifference(n, 50);
    await check(new NonlinearModel({ A, B, C, nonlinear, initialState: 1 }), rod);
  }
});

Deno.test("a Jacobian whose pattern grows is followed", async () => {
  const n = 50, rows = Array.from({ length: n - 1 }, (_, i) => i + 1);
  const model = new NonlinearModel({
    constant: Array.from({ length: n }, (_, i) => +(i === 0)),
    order: n,
    C: tabulate(1, n, (_, j) => +(j === n - 1)),
    nonlinear: {
      evaluate: (x) => x.map((_, i) => i === 0 ? 0 : x[0] ** 2),
      jacobian: ([x]) =>
        x === 0
          ? new SparseMatrix(n, n)
          : SparseMatrix.fromTriplets(n, n, rows, rows.map(() => 0), rows.map(() => 2 * x)),
    },
  });
  assertFollows(await simulate(model, { duration: 2 }), (t) => t ** 3 / 3);
});

Deno.test("fixed steps are those of backward Euler, or have order 5", async () => {
  const model = scalar("-x^2", 1), times = [1];
  let x = 1;
  for (let k = 0; k < 10; k++) x = (Math.sqrt(1 + 0.4 * x) - 1) / 0.2;
  const euler = await simulate(model, { times, step: 0.1, method: "backward-euler" });
  assertAlmostEquals(euler.outputs.get(0, 0), x, 1e-8);
  assertEquals([euler.steps, euler.status, euler.error], [10, "unchecked", NaN]);
  const checked = await simulate(model, {
    times,
    step: 0.1,
    method: "backward-euler",
    check: true,
  });
  assertEquals(checked.status, "inaccurate");
  assertAlmostEquals(checked.error, (x - 0.5) / 0.5, 3e-3);
  const error = async (step: number) =>
    (await simulate(scalar("x*cos(t)", 1), { times, step, tolerance: 1e-11 })).outputs.get(0, 0) -
    Math.exp(Math.sin(1));
  assertAlmostEquals(Math.log2(await error(1 / 8) / await error(1 / 16)), 5, 0.2);
});

Deno.test("a simulation that blows up says so, and when", async () => {
  const cases = [["x^2", 1, "t = 1:"], ["x^3", 1, "t = 0.5:"], ["exp(x)", 0, "t = 1:"], [
    "400*x",
    1,
    "t = 0.86",
  ]] as const;
  for (const [formula, start, when] of cases) {
    const run = () => simulate(scalar(formula, start), { duration: 2, tolerance: 1e-4 });
    const error = await assertRejects(run, NumericalError, "blows up");
    assertEquals(error.code, "unstable");
    assertStringIncludes(error.message, when);
  }
  const fixed = () => simulate(scalar("x^2", 1), { duration: 2, step: 0.1 });
  assertEquals((await assertRejects(fixed, NumericalError)).code, "unstable");
  const { warnings } = await simulate(scalar("x", 1), { duration: 20, tolerance: 1e-3 });
  assertStringIncludes(warnings[0], "grows exponentially");
});

Deno.test("bad requests and dead ends are named", async () => {
  const model = scalar("-x", 1), duration = 3;
  await assertRejects(
    () => simulate(scalar("sqrt(1 - t)", 1), { duration }),
    NumericalError,
    "beyond t = 1,",
  );
  await assertRejects(() => simulate(scalar("log(x)", 0), { duration }), InputError, "equation 1");
  await assertRejects(() => simulate(model, { duration, maxSteps: 3 }), LimitError, "maxSteps");
  await assertRejects(() => simulate(model, { duration, parameters: { k: 1 } }), InputError, '"k"');
  await assertRejects(
    () => simulate(model, { duration, method: "backward-euler" }),
    InputError,
    "step",
  );
  await assertRejects(
    () => simulate(scalar("1 + x^2", 1, { E: [[0]] }), { duration }),
    NumericalError,
    "algebraic",
  );
  await assertRejects(
    () => simulate(model, { duration, signal: AbortSignal.abort() }),
    Error,
    "cancelled",
  );
});

Deno.test("Bratu's steady state is found below the fold, and reported missing beyond it", async () => {
  const n = 99, A = secondDifference(n, (n + 1) ** 2);
  const model = new NonlinearModel({ A, nonlinear: { formula: "λ*exp(x)" }, parameters: { λ: 1 } });
  const { state, status, iterations } = await steadyState(model);
  assertEquals(status, "converged");
  assertLess(iterations, 7);
  assertAlmostEquals(state[49], 2 * Math.log(Math.cosh(1.5171645990508 / 4)), 2e-6);
  const beyond = await steadyState(model, { parameters: { λ: 4 }, maxIterations: 60 });
  assertEquals(beyond.status, "failed");
  assertGreater(beyond.residual, 0.1);
});

Deno.test("time steps lead to a steady state that Newton's method alone misses", async () => {
  const { state: [x], status } = await steadyState(scalar("-(x^3 - 2*x + 2)", 1));
  assert(status === "converged");
  assertAlmostEquals(x, -1.7692923542386314, 1e-10);
  const diode = await steadyState(scalar("1 - exp(40*x)", 0, { B: [[1]] }), { input: 1e6 });
  assertAlmostEquals(diode.outputs[0], Math.log(1e6 + 1) / 40, 1e-12);
});

Deno.test("a term that jumps in time is followed, and an algebraic one with a breakpoint", async () => {
  const switched = new NonlinearModel({ order: 1, nonlinear: (_, { time }) => [+(time > 0.5)] });
  assertFollows(await simulate(switched, { duration: 1 }), (t) => Math.max(t - 0.5, 0));
  const algebraic = new NonlinearModel({
    E: [[0]],
    nonlinear: ([x], { time }) => [1 + +(time > 0.5) - x],
  });
  assertFollows(
    await simulate(algebraic, { duration: 1, breakpoints: [0.5] }),
    (t) => t < 0.5 ? 1 : 2,
  );
});

Deno.test("a state in tiny units gives a warning, and is accurate with its scale", async () => {
  const model = new NonlinearModel({
    nonlinear: ([p, c], { time }) => [-1e-3 * p, 30 * c * Math.cos(40 * time)],
    C: [[0, 1]],
    initialState: [1e5, 1e-9],
  });
  assertStringIncludes((await simulate(model, { duration: 1 })).warnings[0], "stateScales");
  const scaled = await simulate(model, { duration: 1, stateScales: [1e5, 1e-9] });
  assertFollows(scaled, (t) => 1e-9 * Math.exp(0.75 * Math.sin(40 * t)));
});

Deno.test("a pendulum of index 2 has its period, and its rod the known tension", async () => {
  const model = new NonlinearModel({
    E: tabulate(5, 5, (i, j) => +(i === j && i < 4)),
    nonlinear: ([x, y, u, v, pull]) => [u, v, -pull * x, -pull * y - 1, x * u + y * v],
    initialState: [1, 0, 0, 0, 0],
  });
  const quarterPeriod = 1.8540746773013719;
  const { outputs } = await simulate(model, { times: [quarterPeriod] });
  [0, -1, -Math.SQRT2, 0, 3].forEach((y, i) => assertAlmostEquals(outputs.get(i, 0), y, 3e-6));
});
