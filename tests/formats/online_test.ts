import fc from "fast-check";
import {
  complex,
  createStepper,
  FirstOrderModel,
  frequencyResponse,
  InputError,
  NumericalError,
  ParametricModel,
  parseModel,
  SecondOrderModel,
  toDiscrete,
} from "../../mod.ts";
import { serializeModel } from "../../src/formats/mod.ts";
import { parseOnlineModel } from "../../src/formats/online.ts";
import { beamModel, delayedFomModel, syntheticParametricModel } from "../../src/gallery/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertLessOrEqual,
  assertThrows,
} from "../support/assert.ts";
import { check, seeds } from "../support/kernels.ts";
import { randomChain, randomStableModel, referenceTransfer } from "../support/models.ts";

const online = (model) => parseOnlineModel(serializeModel(model, "json"));
const fixture = (name) =>
  Deno.readFileSync(new URL(`../fixtures/version_1/${name}.json`, import.meta.url));

function assertClose(actual, expected, tolerance) {
  const [found, wanted] = [actual, expected].map((values) => [...values].flat(Infinity));
  assertEquals(found.length, wanted.length);
  const error = Math.hypot(...found.map((value, k) => value - wanted[k]));
  assertLessOrEqual(error, tolerance * Math.hypot(...wanted));
}

function assertResponses({ real, imaginary }, expected, tolerance = 1e-10) {
  assertEquals(real.length, expected.length);
  expected.forEach((H, k) =>
    assertClose(
      [real[k], imaginary[k]],
      [H.real().to2DArray(), H.imaginary().to2DArray()],
      tolerance,
    )
  );
}

function assertSameSteps(ours, theirs, inputs, tolerance = 1e-9) {
  const run = (stepper) =>
    Array.from(
      { length: 30 },
      (_, k) => [...stepper.step(Array.from({ length: inputs }, (_, j) => Math.cos(k + j)))],
    );
  assertClose(run(ours), run(theirs), tolerance);
}

for (const name of ["first_order", "second_order", "affine"]) {
  Deno.test(`the version 1 file ${name} has the library's response online`, async () => {
    const model = await parseModel(fixture(name)), light = parseOnlineModel(fixture(name));
    const frequencies = [0.01, 0.7, 30];
    assertResponses(
      light.frequencyResponse(frequencies),
      await frequencyResponse(model, frequencies),
    );
    for (const key of Object.keys(light).filter((key) => key !== "parameters")) {
      assertEquals(light[key], model[key], key);
    }
  });
}

for (const name of ["parametric_second_order", "parametric_certified"]) {
  Deno.test(`the version 1 file ${name} has the library's response online`, async () => {
    const model = await parseModel(fixture(name)), light = parseOnlineModel(fixture(name));
    assertEquals(light.parameters, model.parameters);
    for (const point of model.space.sample(4)) {
      const at = light.at(model.space.named(point));
      assertResponses(at.frequencyResponse([0, 2]), model.responses(point, [0, 2]));
      assertClose(at.output(), model.output(point).to2DArray(), 1e-12);
    }
  });
}

Deno.test("random models respond online as ml-matrix says, and step as the library does", () => {
  check(
    fc.property(seeds, fc.integer({ min: 1, max: 12 }), fc.boolean(), (seed, order, second) => {
      const model = (second ? randomChain : randomStableModel)(order, {
        seed,
        inputs: 2,
        outputs: 3,
        descriptor: true,
      });
      const light = online(model), frequencies = [0, 0.3, 40];
      assertResponses(
        light.frequencyResponse(frequencies),
        frequencies.map((omega) => referenceTransfer(model, complex(0, omega))),
        1e-9,
      );
      assertSameSteps(light.createStepper(0.3), createStepper(model, 0.3), model.inputs);
    }),
    20,
  );
});

Deno.test("delay, discrete and badly scaled models respond online as in the library", async () => {
  const discrete = toDiscrete(randomStableModel(5), 0.2), frequencies = [0, 1, 150];
  for (const model of [delayedFomModel({ realPoles: 5 }), discrete, beamModel({ elements: 6 })]) {
    const expected = await frequencyResponse(model, frequencies);
    assertResponses(online(model).frequencyResponse(frequencies), expected, 1e-9);
  }
  assertSameSteps(online(discrete).createStepper(), createStepper(discrete), discrete.inputs);
  const beam = beamModel({ elements: 6 });
  assertSameSteps(online(beam).createStepper(1e-3), createStepper(beam, 1e-3), beam.inputs, 1e-8);
});

Deno.test("a parametric model is stepped at a point, and a complex one keeps its phase", () => {
  const model = syntheticParametricModel({ pairs: 4 }), point = model.space.centre;
  assertSameSteps(
    online(model).at(point).createStepper(0.01),
    createStepper(model.at(point), 0.01),
    1,
  );
  const lossy = online(
    new ParametricModel({
      kind: "steady",
      parameters: [{ name: "k", lower: 1, upper: 2 }],
      K: [{ matrix: [[1]] }, { matrix: [[1]], coefficient: "k^2", factor: complex(0, 1) }],
      B: [[2]],
      C: [[1]],
    }),
  ).at({ k: 1 });
  assertEquals(lossy.frequencyResponse([0]), { real: [[[1]]], imaginary: [[[-1]]] });
  assertThrows(() => lossy.output(), InputError, "complex");
});

Deno.test("a slow mode keeps its closed form beside one that is 10¹² times faster", () => {
  const model = new FirstOrderModel({ A: [[-1e-3, 0], [1, -1e9]], B: [[1e-3], [0]], C: [[1, 0]] });
  const stepper = online(model).createStepper(1);
  for (let t = 0; t < 5; t++) assertAlmostEquals(stepper.step(1)[0], -Math.expm1(-t / 1e3), 1e-15);
});

Deno.test("an E that is singular up to rounding is refused, and steps once it is sampled", () => {
  const [A, E] = [[[-1, 0], [0, -1]], [[1, 0], [0, -1e-17]]];
  const model = new FirstOrderModel({ A, E, B: [[1], [1]], C: [[1, 1]] });
  assertThrows(() => online(model).createStepper(1), InputError, "E is singular");
  const algebraic = new FirstOrderModel({ ...model, E: [[1, 0], [0, 0]] });
  const stepper = online(toDiscrete(algebraic, 1)).createStepper();
  for (let t = 0; t < 3; t++) assertAlmostEquals(stepper.step(1)[0], 2 - Math.exp(-t), 1e-13);
});

Deno.test("what cannot be done online is refused with its cause", () => {
  const refuses = (run, text) => assertThrows(run, InputError, text);
  const parametric = online(syntheticParametricModel({ pairs: 2 }));
  refuses(() => parametric.output(), "Choose a point");
  refuses(() => parametric.at([1e9]), "outside the model's range");
  refuses(() => parseOnlineModel(fixture("quadratic_bilinear")), "not a linear model");
  refuses(() => parseOnlineModel("{}"), "not written by Abridge");
  refuses(() => online(delayedFomModel({ realPoles: 1 })).createStepper(1), "cannot be stepped");
  const massless = online(new SecondOrderModel({ M: [[0]], K: [[2]], B: [[1]], C: [[1]] }));
  assertEquals(massless.output(), [[0.5]]);
  refuses(() => massless.createStepper(1), "M is singular");
  refuses(() => massless.at({}), "no parameters");
  refuses(() => massless.frequencyResponse([NaN]), "A frequency");
  const integrator = new FirstOrderModel({ A: [[0]], B: [[1]], C: [[1]] });
  assertThrows(() => online(integrator).output(), NumericalError, "singular at 0");
  const document = JSON.parse(new TextDecoder().decode(serializeModel(integrator, "json")));
  document.matrices.B = { rows: 2, columns: 1, values: [1, 1] };
  refuses(() => parseOnlineModel(JSON.stringify(document)), "B is 2×1");
});
