import fc from "fast-check";
import { InputError, localExecutor } from "../../../src/core/mod.ts";
import { complex, ComplexMatrix, joinColumns, pod, toSparse } from "../../../src/linalg/mod.ts";
import {
  frequencyResponse,
  h2Norm,
  LIBRARY_JOBS,
  linearCombination,
  parameterFunction,
  parameterSimulations,
  parameterSnapshots,
  ParameterSpace,
  parameterSweep,
  ParametricModel,
  poles,
  simulate,
  withRayleighDamping,
} from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  assertThrows,
} from "../../support/assert.ts";

const parameters = [
  { name: "a", lower: 0.5, upper: 2 },
  { name: "b", lower: 1, upper: 100, scale: "log" },
];
const space = new ParameterSpace(parameters);

// Two uncoupled oscillators: H = a·(1 + b·s)/(s² + 0.1·s + a) + 1/(s² + 0.1·s + b) + 1/b.
const oscillators = (store = (M) => M) =>
  new ParametricModel({
    kind: "second-order",
    parameters,
    M: store([[1, 0], [0, 1]]),
    D: store([[0.1, 0], [0, 0.1]]),
    K: [
      { matrix: store([[1, 0], [0, 0]]), coefficient: "a" },
      { matrix: store([[0, 0], [0, 1]]), coefficient: ({ b }) => b },
    ],
    B: [[[0], [1]], { matrix: [[1], [0]], coefficient: "a" }],
    C: [[1, 1]],
    Cv: { matrix: [[1, 0]], coefficient: "b" },
    feedthrough: { matrix: [[1]], coefficient: "1 / b" },
  });
const exact = (a, b, s) =>
  a * (1 + b * s) / (s * s + 0.1 * s + a) + 1 / (s * s + 0.1 * s + b) + 1 / b;

Deno.test("expressions follow the usual precedence", () => {
  const cases = { "-a^2": -4, "2^-a": 0.25, "a**b^0": 2, "b - a - 1": 0, "12 / a / b": 2 };
  Object.assign(cases, { "1e1*.5 − a·b": -1, "cos(pi)": -1, "(a + b) * -(a)": -10 });
  for (const [text, value] of Object.entries(cases)) {
    assertEquals(parameterFunction(text, space).value([2, 3]), value, text);
  }
});

Deno.test("the derivatives of an expression are those of the closed form", () => {
  const f = parameterFunction("b^2 / a + (a - 2)^2", space);
  assertEquals([...f.gradient([2, 3])], [-9 / 4, 3]);
  assertEquals(f.hessian([2, 3]).to2DArray(), [[18 / 8 + 2, -1.5], [-1.5, 1]]);
});

Deno.test("every function's derivatives agree with differences", () => {
  const names = "sqrt exp log log10 sin cos tan atan sinh cosh tanh abs".split(" ");
  for (const text of [...names.map((name) => `${name}(a / b)`), "a^b", "-a * b - a"]) {
    const f = parameterFunction(text, space), point = [1.3, 1.7];
    const g = parameterFunction(({ a, b }) => f.value([a, b]), space);
    f.gradient(point).forEach((x, i) => assertAlmostEquals(x, g.gradient(point)[i], 1e-8, text));
    const differenced = g.hessian(point).data;
    f.hessian(point).data.forEach((x, i) => assertAlmostEquals(x, differenced[i], 1e-5, text));
  }
});

Deno.test("any text is an expression or is refused as bad input", () => {
  const token = fc.constantFrom(..."a b 2 . e ( ) + - * / ^ sin constructor , ; 1e999".split(" "));
  const check = (tokens) => {
    try {
      assertEquals(typeof parameterFunction(tokens.join(" "), space).value([1, 2]), "number");
    } catch (error) {
      assertInstanceOf(error, InputError);
    }
  };
  fc.assert(fc.property(fc.array(token, { maxLength: 8 }), check), { seed: 1, numRuns: 500 });
  assertThrows(() => parameterFunction("(".repeat(1e5), space), InputError, "nested");
  assertThrows(() => parameterFunction("2 * c", space), InputError, "parameters are a, b");
  assertThrows(() => parameterFunction("toString(a)", space), InputError, "functions are");
});

Deno.test("values that are out of range, misnamed or missing are reported", () => {
  const model = oscillators();
  assertThrows(() => model.at({ a: 3, b: 2 }), InputError, "a is 3, outside");
  assertThrows(() => model.at({ a: 1, B: 2 }), InputError, 'no parameter "B"');
  assertThrows(() => model.at({ a: 1 }), InputError, "for b");
  assertThrows(() => model.at([1]), InputError, "is 1, not 2");
  assertThrows(() => model.at([1, "2"]), InputError, "finite number");
  assertEquals(model.at([3, 2], { extrapolate: true }).K.get(0, 0), 3);
});

Deno.test("samples and corners respect each scale", () => {
  assertEquals([...space.centre], [1.25, 10]);
  assertEquals(space.corners().map((x) => [...x]), [[0.5, 1], [2, 1], [0.5, 100], [2, 100]]);
  assertEquals(space.sample(20).filter(([, b]) => b < 10).length, 10);
  assertAlmostEquals(space.toUnit(space.fromUnit([0.3, 0.7]))[1], 0.7, 1e-15);
});

Deno.test("dense, sparse, projected and ordinary models all give the closed form", async () => {
  for (const model of [oscillators(), oscillators(toSparse)]) {
    const projected = model.project([[1, 2], [3, 4]], [[1, 0], [1, 1]]);
    for (const each of [model, projected]) {
      assertAlmostEquals(each.response({ a: 2, b: 5 }, 0.7).get(0, 0).re, exact(2, 5, 0.7), 1e-12);
      assertAlmostEquals(each.output([2, 5]).get(0, 0), exact(2, 5, 0), 1e-12);
    }
    const [H] = await frequencyResponse(model.at([2, 5]), [3]);
    assertAlmostEquals(H.get(0, 0).im, projected.response([2, 5], complex(0, 3)).get(0, 0).im);
    assertStrictEquals(model.pencilAt([1, 1]).analysis, model.pencilAt([2, 5]).analysis);
  }
});

Deno.test("a complex steady model is reproduced by a complex basis of one snapshot", () => {
  const i = complex(0, 1);
  const model = new ParametricModel({
    kind: "steady",
    parameters,
    K: [toSparse([[1, 0], [0, 2]]), { matrix: [[1, 0], [0, 1]], coefficient: "a", factor: i }],
    B: { matrix: [[1], [1]], coefficient: "b", factor: i },
    C: [[1, 1]],
  });
  const snapshot = model.solve([1, 10]);
  assertInstanceOf(snapshot, ComplexMatrix);
  // 10i/(1 + i) + 10i/(2 + i) = 7 + 9i
  for (const each of [model, model.project(snapshot)]) {
    const { re, im } = each.response([1, 10]).get(0, 0);
    assertAlmostEquals(Math.hypot(re - 7, im - 9), 0, 1e-13);
  }
  assertThrows(() => model.output([1, 10]), InputError, "response");
});

Deno.test("a badly made model is refused with the cause", () => {
  const make = (changes) => () =>
    new ParametricModel({ kind: "steady", parameters, K: [[1]], B: [[1]], C: [[1]], ...changes });
  assertThrows(make({ A: [[1]] }), InputError, "has no A");
  assertThrows(make({ kind: "second-order" }), InputError, "needs M");
  assertThrows(make({ K: [[[1]], [[1, 2]]] }), InputError, "Term 2 of K is 1×2");
  assertThrows(make({ parameters: [parameters[0], parameters[0]] }), InputError, "named a");
  assertThrows(make({ parameters: [{ ...parameters[1], lower: 0 }] }), InputError, "log scale");
  const singular = make({ K: { matrix: [[1]], coefficient: "1 / (a - 1)" } })();
  assertThrows(() => singular.output([1, 1]), InputError, "is Infinity at (1, 1)");
});

Deno.test("a sweep sends only plain data, and does not depend on the executor", async () => {
  const model = oscillators(toSparse), points = space.sample(5), frequencies = [0, 2];
  const executor = {
    concurrency: 3,
    serves: (job) => Object.values(LIBRARY_JOBS).includes(job),
    run: (job, args) => localExecutor().run(job, structuredClone(args)).then(structuredClone),
  };
  const here = await parameterSweep(model, points, { frequencies });
  assertEquals(await parameterSweep(model, points, { frequencies, executor }), here);
  points.forEach(([a, b], k) => assertAlmostEquals(here[k][0].get(0, 0).re, exact(a, b, 0), 1e-12));
  const snapshots = await parameterSnapshots(model, points, { frequencies, executor, dual: true });
  assertAlmostEquals(snapshots[1][0].get(1, 0), 1 / points[1][1], 1e-14);
  assert(snapshots[1][1] instanceof ComplexMatrix);
  assertEquals(pod(joinColumns(snapshots.flat())).basis.columns, 2);
  await assertRejects(() => parameterSweep(model, [[1, 0]]), InputError, "outside");
});

Deno.test("simulations at many points give each one's closed form", async () => {
  const A = { matrix: [[-1]], coefficient: "a" };
  const model = new ParametricModel({ kind: "first-order", parameters, A, B: [[1]], C: [[2]] });
  const executor = {
    ...localExecutor(),
    run: async (job, args) => structuredClone(await job(...structuredClone(args))),
  };
  for (const input of [{ times: [0, 1], values: toSparse([[1, 1]]) }, () => 1]) {
    const options = { input, times: [0, 1], states: true, executor };
    const runs = await parameterSimulations(model, [[1, 1], [2, 1]], options);
    assertAlmostEquals(runs[0].outputs.get(0, 1), 2 * (1 - Math.exp(-1)));
    assertAlmostEquals(runs[1].states.get(0, 1), (1 - Math.exp(-2)) / 2);
  }
});

Deno.test("functions for ordinary models point to .at", async () => {
  const model = oscillators();
  for (const analyse of [frequencyResponse, poles, h2Norm, simulate, withRayleighDamping]) {
    await assertRejects(async () => await analyse(model, [1]), InputError, ".at({ a: …, b: … })");
  }
});

Deno.test("a formula multiplies out to the coefficients that it means", () => {
  const formula = "X - a * (Y - X / b^2) / (2 - -a) - -(Y * (-a)^2 - Z) * 2^-a^2";
  const terms = linearCombination(formula, space.names), [a, b] = [3, 2];
  const expected = [1 + a / b ** 2 / (2 + a), -a / (2 + a) + a ** 2 * 2 ** -9, -(2 ** -9)];
  assertEquals([...terms.keys()], ["X", "Y", "Z"]);
  [...terms.values()].forEach((text, k) =>
    assertAlmostEquals(parameterFunction(text, space).value([a, b]), expected[k], 1e-15)
  );
  for (const text of ["X * Y", "X + a", "a / X", "sin(X)", "a", "X^2"]) {
    assertThrows(() => linearCombination(text, space.names), InputError, "sum of matrices");
  }
});
