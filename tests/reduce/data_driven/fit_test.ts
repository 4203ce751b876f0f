import {
  CancelledError,
  FirstOrderModel,
  InputError,
  poles,
  simulate,
  toDiscrete,
} from "../../../mod.ts";
import {
  add,
  columnOf,
  complex,
  complexAdd,
  complexDivide,
  complexExp,
  complexMultiply,
  complexSqrt,
  conjugate,
  identity,
  joinColumns,
  multiply,
  sliceColumns,
  tabulate,
  toDense,
} from "../../../src/linalg/mod.ts";
import { randomStream } from "../../../src/random/mod.ts";
import {
  dynamicModeDecomposition,
  eigensystemRealization,
  fit,
  loewnerInterpolation,
  operatorInference,
} from "../../../src/reduce/mod.ts";
import { QuadraticBilinearModel } from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertMatch,
  assertRejects,
  assertThrows,
} from "../../support/assert.ts";
import { assertMatrixClose } from "../../support/matrices.ts";
import { evenTimes, logGrid, samplesOf, SEVERAL, SINGLE, trueError } from "./support.ts";

const GRID = logGrid(0.01, 100, 60), TIMES = evenTimes(0.1, 200), EXACT = { tolerance: 1e-7 };
const sampled = (H, frequencies) => ({
  frequencies,
  responses: frequencies.map((w) => H(complex(0, w))),
});

async function experiment(model, { times = TIMES, hold = "linear", initialState = 0 } = {}) {
  const random = randomStream(1),
    inputs = tabulate(model.inputs, times.length, () => random.normal());
  const input = { times, values: inputs, hold };
  const { outputs } = await simulate(model, { times, input, initialState, tolerance: 1e-10 });
  return { times, inputs, outputs };
}

for (const method of ["vector-fitting", "loewner", "aaa"]) {
  Deno.test(`${method} recovers a system with several ports from its frequency response`, async () => {
    const result = await fit(samplesOf(SEVERAL, GRID), { ...EXACT, method });
    assertEquals([result.model.order, result.status, result.stable, result.warnings], [
      4,
      "met",
      true,
      [],
    ]);
    assertLess(trueError(SEVERAL, result.model), 1e-7);
  });
}

for (const method of ["vector-fitting", "era", "dmd"]) {
  Deno.test(`${method} recovers a system with several ports from random inputs`, async () => {
    const result = await fit(await experiment(SEVERAL), { ...EXACT, method });
    assertEquals([result.model.order, result.hold, result.initialState, result.offsets], [
      4,
      "linear",
      undefined,
      undefined,
    ]);
    assertLess(trueError(SEVERAL, result.model), 1e-7);
  });
}

Deno.test("poles from millihertz to tens of gigahertz are all found", async () => {
  const rates = [0.02, 5e3, 1e11];
  const H = (s) => rates.map((a) => complexDivide(a, complexAdd(s, a))).reduce(complexAdd);
  const { model } = await fit(sampled(H, logGrid(6e-3, 3e11, 80)), EXACT);
  const found = poles(model).map(({ re }) => -re).sort((a, b) => a - b);
  assertEquals(found.length, 3);
  found.forEach((rate, k) => assertAlmostEquals(rate / rates[k], 1, 1e-5));
});

Deno.test("a response that is not rational is met pointwise, between the samples too", async () => {
  const H = (s) => complexDivide(1, complexSqrt(s));
  const { model, error } = await fit(sampled(H, GRID), { tolerance: 1e-2, measure: "pointwise" });
  assertLess(error, 1e-2);
  const { frequencies, responses } = samplesOf(model, logGrid(0.011, 97, 23));
  responses.forEach((value, k) => {
    const { re, im } = complexDivide(value.get(0, 0), H(complex(0, frequencies[k])));
    assertLess(Math.hypot(re - 1, im), 1e-2);
  });
});

Deno.test("an order, or a largest order, is kept to", async () => {
  const data = sampled((s) => complexExp(complexMultiply(s, -1)), evenTimes(0.3, 40));
  const fixed = await fit(data, { order: 4 }),
    capped = await fit(data, { tolerance: 1e-9, maxOrder: 4 });
  assertEquals([fixed.model.order, fixed.status, capped.model.order, capped.status], [
    4,
    "met",
    4,
    "missed",
  ]);
  assertMatch((await fit(samplesOf(SINGLE, GRID), { order: 8 })).warnings[0], /order 3, not 8/);
});

Deno.test("noise is measured and not followed, whether it is constant or proportional", async () => {
  for (const size of [() => 0.03, (value) => 0.01 * value]) {
    const data = samplesOf(SINGLE, logGrid(0.01, 100, 150)), random = randomStream(2);
    for (const { data: z } of data.responses) {
      const deviation = size(Math.hypot(z[0], z[1]));
      z.forEach((_, k) => z[k] += deviation * random.normal());
    }
    const { model, status, noiseFloor, warnings } = await fit(data, { tolerance: 1e-4 });
    assertEquals([model.order, status], [3, "missed"]);
    assertMatch(warnings[1], /below the noise/);
    assertAlmostEquals(noiseFloor, 0.02, 0.015);
    assertLess(trueError(SINGLE, model), noiseFloor / 2);
  }
});

Deno.test("a resonance between two samples is recovered from its flanks, with a warning", async () => {
  const { model, warnings } = await fit(
    samplesOf(SINGLE, [0, 0.3, 0.6, 1, 1.5, 2.5, 3, 4, 6]),
    EXACT,
  );
  assertLess(trueError(SINGLE, model), 1e-9);
  assertMatch(warnings[0], /No sample lies near the resonance at 2/);
});

Deno.test("unsorted, repeated and negative frequencies give the same model", async () => {
  const { frequencies, responses } = samplesOf(SINGLE, [0, ...GRID].reverse());
  const { model, warnings } = await fit({
    frequencies: [...frequencies, -frequencies[30]],
    responses: [...responses, conjugate(responses[30])],
  }, EXACT);
  assertLess(trueError(SINGLE, model), 1e-9);
  assertMatch(warnings[0], /averaged: 61 of 62/);
});

Deno.test("an unstable system is pointed out, and fitted on request", async () => {
  const plant = new FirstOrderModel({ A: [[0.2, 0], [1, -1]], B: [[1], [0]], C: [[0, 1]] });
  for (
    const data of [
      samplesOf(plant, logGrid(0.1, 10, 20)),
      await experiment(plant, { times: evenTimes(0.2, 80) }),
    ]
  ) {
    const stable = await fit(data, { tolerance: 1e-3 }),
      free = await fit(data, { ...EXACT, stable: false });
    assertEquals([stable.stable, free.stable], [true, false]);
    assertMatch(stable.warnings.join(), /seems to be unstable: 2 poles/);
    assertLess(trueError(plant, free.model), 1e-7);
  }
});

Deno.test("the hold, the initial state and offsets are found from the samples", async () => {
  const data = await experiment(SINGLE, { hold: "constant", initialState: [1, 2, 3] });
  data.outputs.add(20);
  const { model, hold, initialState, offsets } = await fit(data, EXACT);
  assertLess(trueError(SINGLE, model), 1e-7);
  assertAlmostEquals(offsets[0], 20);
  const input = { times: TIMES, values: data.inputs, hold };
  const { outputs } = await simulate(model, { times: TIMES, input, initialState });
  assertMatrixClose(outputs.add(20), data.outputs, 1e-7);
});

Deno.test("step and impulse responses are fitted, at uneven and unsorted times", async () => {
  const times = [...logGrid(0.01, 30, 60).reverse(), 0];
  const exact = new FirstOrderModel({ A: [[-1, 0], [0, -7]], B: [[1], [7]], C: [[1, 1]] });
  const step = times.map((t) => 2 - Math.exp(-t) - Math.exp(-7 * t));
  const impulse = times.map((t) => Math.exp(-t) + 7 * Math.exp(-7 * t));
  for (const data of [{ outputs: step, inputs: times.map(() => 1) }, { outputs: impulse }]) {
    assertLess(trueError(exact, (await fit({ times, ...data }, EXACT)).model), 1e-7);
  }
});

Deno.test("neither white nor slow noise in a time series becomes a state", async () => {
  for (const memory of [0, 0.9]) {
    const data = await experiment(SINGLE, { times: evenTimes(0.1, 600) }), random = randomStream(3);
    let noise = 0;
    data.outputs.data.forEach((_, k, y) => y[k] += noise = memory * noise + 0.01 * random.normal());
    const { model, status, noiseFloor } = await fit(data, EXACT);
    assertEquals([model.order, status, noiseFloor !== undefined], [3, "missed", memory === 0]);
    assertLess(trueError(SINGLE, model), 0.03);
  }
});

Deno.test("bad data and options are refused with their cause", async () => {
  const spectrum = samplesOf(SINGLE, GRID), series = { times: TIMES, outputs: TIMES.map(Math.sin) };
  const cases = [
    [{}, EXACT, "needs either"],
    [spectrum, {}, "either a tolerance or an order"],
    [spectrum, { ...EXACT, method: "era" }, "is for time data"],
    [series, { ...EXACT, measure: "peak" }, "is for frequency data"],
    [{ frequencies: [1, 2, 3], responses: [1, 2] }, EXACT, "3 frequencies, but 2 responses"],
    [{ frequencies: [1, 2, 2], responses: [1, 2, 3] }, EXACT, "3 different frequencies"],
    [{ frequencies: [1, 2, 3], responses: [1, NaN, 3] }, EXACT, "responses[1]"],
    [{ frequencies: [1, 2, 3], responses: [0, 0, 0] }, EXACT, "nothing to fit"],
    [{ ...series, times: TIMES.with(5, 0.4) }, EXACT, "0.4 occurs twice"],
    [{ ...series, times: TIMES.with(5, 0.45) }, { ...EXACT, method: "dmd" }, "evenly spaced"],
    [{ ...series, inputs: [TIMES, TIMES.map((t) => 2 * t)] }, EXACT, "move together"],
    [{ ...series, inputs: TIMES.map(() => 0) }, EXACT, "Input 1 is zero"],
    [{ ...series, inputs: [1, 2] }, EXACT, "each of the 200 times"],
  ];
  for (const [data, options, cause] of cases) {
    await assertRejects(() => fit(data, options), InputError, cause);
  }
  await assertRejects(
    () => fit(spectrum, { ...EXACT, signal: AbortSignal.abort() }),
    CancelledError,
  );
});

Deno.test("the Loewner model of a few samples is the system, with states for its feedthrough", () => {
  const { model, values } = loewnerInterpolation(samplesOf(SEVERAL, [0, 0.7, 1.5, 3, 5, 9]));
  assertEquals(model.order, 4 + 2);
  assertLess(values[6], 1e-13 * values[0]);
  assertLess(trueError(SEVERAL, model), 1e-10);
});

Deno.test("the realization of the Fibonacci numbers has the golden ratio for a pole", () => {
  const { model } = eigensystemRealization([0, 1, 1, 2, 3, 5, 8, 13, 21]);
  assertEquals(model.order, 2);
  assertAlmostEquals(Math.max(...poles(model).map(({ re }) => re)), (1 + Math.sqrt(5)) / 2, 1e-12);
  assertThrows(() => eigensystemRealization([1, 2]), InputError, "at least 3");
});

Deno.test("a pulse response with several ports is realized exactly", () => {
  const exact = toDiscrete(SEVERAL, 0.3), pulses = [exact.D];
  for (let X = exact.B; pulses.length < 12; X = multiply(exact.A, X)) {
    pulses.push(multiply(exact.C, X));
  }
  assertLess(trueError(exact, eigensystemRealization(pulses, { sampleTime: 0.3 }).model), 1e-9);
});

Deno.test("dynamic modes separate a map from its inputs", () => {
  const A = [[0.9, 0.3], [-0.3, 0.9]], B = [[1], [2]], lift = [[1, 0], [1, 1], [0, 3]];
  const inputs = evenTimes(1, 12).map((k) => Math.sin(k * k)), states = [toDense([[1], [0]])];
  for (const u of inputs.slice(0, -1)) states.push(add(multiply(A, states.at(-1)), B, u));
  const { model, eigenvalues, error } = dynamicModeDecomposition(
    multiply(lift, joinColumns(states)),
    { inputs },
  );
  assertAlmostEquals(eigenvalues[0].re, 0.9, 1e-12);
  assertAlmostEquals(Math.abs(eigenvalues[0].im), 0.3, 1e-12);
  assertMatrixClose(multiply(model.C, model.B), multiply(lift, B), 1e-12);
  assertLess(error, 1e-12);
});

Deno.test("operator inference finds the logistic equation from its solution at uneven times", async () => {
  const times = evenTimes(0.02, 150).map((t) => t + t * t / 3);
  const states = [times.map((t) => 5 / (1 + 9 * Math.exp(-2 * t)))];
  const { model, basis, error } = await operatorInference({ times, states }, {
    order: 1,
    quadratic: true,
  });
  assertAlmostEquals(model.A.get(0, 0), 2, 1e-4);
  assertAlmostEquals(model.H.apply([1])[0] * basis.get(0, 0), -0.4, 1e-4);
  assertLess(error, 1e-5);
});

Deno.test("operator inference recovers every term from exact derivatives, and predicts a new run", async () => {
  const exact = new QuadraticBilinearModel({
    A: [[-1, 0.5], [0, -2]],
    H: [[0, -0.3, 0, 0], [0.4, 0, 0, 0]],
    N: [[[0, 0.2], [0.1, 0]]],
    B: [[1], [0.5]],
    constant: [0.1, 0],
  });
  const times = evenTimes(0.25, 12), runs = [];
  for (const initialState of [[1, -1], [-2, 3]]) {
    const { outputs: states, inputs } = await simulate(exact, {
      times,
      initialState,
      input: Math.sin,
    });
    const derivatives = joinColumns(
      times.map((_, k) =>
        toDense(
          [...exact.rightHandSide(
            columnOf(states, k),
            exact.conditions({ input: inputs.get(0, k) }),
          )].map((
            x,
          ) => [x]),
        )
      ),
    );
    runs.push({ times, states, inputs, derivatives });
  }
  const terms = { quadratic: true, bilinear: true, constant: true };
  const { model, warnings } = await operatorInference(runs, {
    order: 2,
    regularization: 0,
    ...terms,
  });
  const run = async (each) => (await simulate(each, { times, initialState: 0, input: 2 })).outputs;
  assertMatrixClose(await run(model), await run(exact), 1e-5);
  assertEquals(warnings.filter((warning) => /determines only|blows up/.test(warning)), []);
});

Deno.test("linear operator inference gives a linear model with the plant's response", async () => {
  const plant = new FirstOrderModel({ A: SINGLE.A, B: SINGLE.B, C: identity(3) }),
    times = evenTimes(0.05, 150);
  const { outputs: states } = await simulate(plant, { times, input: 1 });
  const data = { times, states, inputs: times.map(() => 1) };
  const { model } = await operatorInference(data, { tolerance: 1e-8, regularization: 0 });
  assert(model instanceof FirstOrderModel);
  assertLess(trueError(plant, model), 1e-3);
  await assertRejects(
    () => operatorInference({ ...data, states: sliceColumns(states, 1) }, { order: 2 }),
    InputError,
    "150 times",
  );
});
