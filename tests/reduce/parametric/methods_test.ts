import { InputError, LimitError, NumericalError } from "../../../src/core/mod.ts";
import { syntheticParametricModel } from "../../../src/gallery/mod.ts";
import { identity } from "../../../src/linalg/mod.ts";
import {
  balancedTruncation,
  breakEvenCount,
  empiricalCrossGramian,
  globalPod,
  matrixInterpolation,
  multiparameterMomentMatching,
  parametricErrors,
  podGreedy,
  transferFunctionInterpolation,
} from "../../../src/reduce/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertFalse,
  assertRejects,
  assertThrows,
} from "../../support/assert.ts";
import { duct } from "./models.ts";
import { euler, flow, lag, structure } from "./method_models.ts";

Deno.test("the synthetic model has the transfer function of its poles", () => {
  const sum = [10, 505, 1000].reduce(
    (sum, b) => sum + 2 * (7 + 0.3 * b) / ((7 + 0.3 * b) ** 2 + b * b),
    0,
  );
  assertAlmostEquals(
    syntheticParametricModel({ pairs: 3 }).response([0.3], 7).get(0, 0).re,
    sum,
    1e-14,
  );
  assertAlmostEquals(syntheticParametricModel().output([0.1]).get(0, 0), 0.46996804, 1e-8);
});

Deno.test("the five errors have their closed forms, and are infinite for an unstable model", async () => {
  const candidates = [{ model: lag({ A: [[-3]] }), V: identity(1) }, {
    model: lag({ A: [[400]] }),
  }];
  const options = { points: 2, duration: 12, steps: 6000, frequencies: [0, 1], h2: true };
  const [errors, unstable] = await parametricErrors(lag(), candidates, options);
  // At a = 1 the error is exp(−t) − exp(−3t), whose energy is 1/6.
  for (const name of ["stateL2", "outputL2"]) {
    assertAlmostEquals(errors[name], Math.sqrt(1 / 3), 1e-3);
  }
  assertAlmostEquals(errors.outputPeak, 2 / Math.sqrt(27), 1e-5);
  assertAlmostEquals(errors.hInfinity, 2 / 3, 1e-12);
  assertAlmostEquals(errors.h2, Math.sqrt(1 / 3), 1e-12);
  assertAlmostEquals(errors.atPoints[1].hInfinity, 1 / 3, 1e-12);
  assertEquals([unstable.outputL2, unstable.hInfinity, unstable.h2], [
    Infinity,
    Infinity,
    Infinity,
  ]);
  assertFalse("stateL2" in unstable);
});

Deno.test("break-even counts are those that Baur et al. print", () => {
  assertEquals(breakEvenCount({ offline: 4.64, full: 0.77, reduced: 0.25 }), 9);
  assertEquals(breakEvenCount({ offline: 110.6, full: 5.25, reduced: 0.01 }), 22);
  assertEquals(breakEvenCount({ offline: 1, full: 1, reduced: 1 }), Infinity);
  assertThrows(() => breakEvenCount({ offline: 1, full: 1 }), InputError, "reduced");
});

Deno.test("the parametric methods name what is wrong with their arguments", async () => {
  const refusals = [
    [() => globalPod(flow.at([0, 1]), euler), "needs a ParametricModel"],
    [() => globalPod(flow), "duration must be"],
    [() => globalPod(flow, { ...euler, excitation: 1 }), "excitation must be"],
    [() => globalPod(flow, { ...euler, excitation: [0] }), "excite nothing"],
    [() => globalPod(flow, { ...euler, points: [{ v: 2, d: 1 }] }), "outside"],
    [() => globalPod(flow, { ...euler, points: [] }), "at least one point"],
    [() => podGreedy(duct(4), euler), "this one is steady"],
    [() => podGreedy(flow, { ...euler, points: 1, snapshots: [identity(36)] }), "call for 31"],
    [() => empiricalCrossGramian(structure, euler), "needs a first-order model"],
    [() => matrixInterpolation(flow, {}), "localOrder must be"],
    [() => matrixInterpolation(flow, { localOrder: 2, grid: { w: 3 } }), '"w"'],
    [
      () => matrixInterpolation(flow, { localOrder: 2, grid: 2, reducer: balancedTruncation }),
      "basis V",
    ],
    [
      () => transferFunctionInterpolation(flow, { localOrder: 2, grid: { v: [0, 0] } }),
      "two different",
    ],
    [() => multiparameterMomentMatching(flow, { shifts: [NaN] }), "A shift"],
    [() => parametricErrors(flow, [{ model: flow }], {}), "what to measure"],
    [() => parametricErrors(flow, [{ model: structure }], { h2: true }), "ports and parameters"],
  ];
  for (const [run, text] of refusals) await assertRejects(run, InputError, text);
  await assertRejects(
    () => matrixInterpolation(flow, { localOrder: 2, grid: 200 }),
    LimitError,
    "40000",
  );
  const growing = { localOrder: 1, reducer: (model) => ({ model, V: identity(1) }) };
  await assertRejects(
    () => matrixInterpolation(lag({ A: [[1]] }), growing),
    NumericalError,
    "at a = 1 is not stable",
  );
});
