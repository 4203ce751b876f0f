import { linearPair, solveFirst } from "../../bench/papers/coupled_examples.ts";
import { InputError, localExecutor, NumericalError } from "../../mod.ts";
import { dumbbellSystem } from "../../src/gallery/mod.ts";
import { normalDistribution, sobolDesign, uniformDistribution } from "../../src/random/mod.ts";
import {
  type DecomposedSystem,
  iterateSubsystems,
  reweightSubsystems,
  sampleSubsystems,
  type Subsystem,
} from "../../src/uncertainty/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertMatch,
  assertRejects,
} from "../support/assert.ts";

const quick = { onlineSamples: 256 };
const offline = await sampleSubsystems(linearPair, { samples: 2000 });
const withFirst = (solve: Subsystem["solve"]) => ({
  ...linearPair,
  subsystems: { ...linearPair.subsystems, first: { inputs: ["a"], solve } },
});

function assertWithinError({ value, rmse }: { value: number; rmse: number }, exact: number) {
  assertAlmostEquals(value, exact, 3 * rmse);
  assertGreater(0.2 * Math.abs(exact), rmse);
}

Deno.test("the dumbbell's halves agree on the monolithic solution", async () => {
  const { outputs, status } = await iterateSubsystems(dumbbellSystem(), {
    heat: 100,
    rightConductivity: 1,
  }, { tolerance: 1e-10 });
  assertEquals(status, "converged");
  assertAlmostEquals(outputs.left[0], 73.376657, 1e-6);
  assertAlmostEquals(outputs.right[0], 1.749828, 1e-6);
});

Deno.test("reweighting gives a linear system's normal outputs, also for new inputs", async () => {
  const { subsystems: { first, second }, status } = await reweightSubsystems(
    linearPair,
    offline,
    quick,
  );
  const [p] = first.outputs, exact = normalDistribution(4, Math.sqrt(8 / 9));
  assertEquals([status, first.coupling?.kind], ["reliable", "linear"]);
  assertWithinError(p.mean, 4);
  assertWithinError(p.variance, 8 / 9);
  assertWithinError(second.outputs[0].variance, 20 / 9);
  assertAlmostEquals(p.cdf(5), exact.cdf(5), 0.05);
  assertAlmostEquals(p.quantile(0.2), exact.quantile(0.2), 0.2);
  assertAlmostEquals(p.density(4), Math.exp(exact.logDensity(4)), 0.06);

  const inputs = { a: uniformDistribution(2, 3) };
  const [changed] =
    (await reweightSubsystems(linearPair, offline, { ...quick, inputs })).subsystems.first.outputs;
  assertWithinError(changed.mean, 11 / 3);
  assertWithinError(changed.variance, 1 / 27 + 4 / 9);
});

Deno.test("a chain of three nonlinear subsystems, with vectors in mixed units, is coupled by kriging", async () => {
  const unit = uniformDistribution(0, 1), initial = [0, 0, 0];
  const chain: DecomposedSystem = {
    inputs: { a: unit, b: unit, c: unit },
    subsystems: {
      left: {
        inputs: ["a"],
        solve: ([a]) => ({ sends: { x: [1e6 * Math.exp(2 * a), 7, 1e-6 * Math.exp(2 * a)] } }),
      },
      middle: {
        inputs: ["b"],
        solve: ([b], { x }) => ({ sends: { y: Math.sqrt(1 + (1e6 * x[2]) ** 2) + x[1] * b } }),
      },
      right: { inputs: ["c"], solve: ([c], { y: [y] }) => ({ outputs: [y * c, y] }) },
    },
    interfaces: {
      x: { from: "left", to: "middle", initial },
      y: { from: "middle", to: "right", initial: [0] },
    },
  };
  const samples = await sampleSubsystems(chain, { samples: { left: 40, middle: 60, right: 1500 } });
  const { subsystems } = await reweightSubsystems(chain, samples, quick);
  assertEquals([samples.interfaces.x.modes.length, subsystems.middle.coupling?.kind], [
    1,
    "kriging",
  ]);
  const ys = sobolDesign([unit, unit], 4096).map(([a, b]) =>
    Math.sqrt(1 + Math.exp(4 * a)) + 7 * b
  );
  const mean = ys.reduce((sum, y) => sum + y) / ys.length;
  assertWithinError(subsystems.right.outputs[0].mean, mean / 2);
  assertWithinError(
    subsystems.right.outputs[1].variance,
    ys.reduce((sum, y) => sum + (y - mean) ** 2, 0) / ys.length,
  );
});

Deno.test("the samples are the same at any concurrency", async () => {
  const slow = withFirst(async (u, received) => {
    for (let k = 0; k < 10 * Math.abs(u[0] % 1); k++) await null;
    return solveFirst(u, received);
  });
  const executor = localExecutor({ concurrency: 7 });
  assertEquals(
    await sampleSubsystems(slow, { samples: 50, executor }),
    await sampleSubsystems(linearPair, { samples: 50 }),
  );
});

Deno.test("samples that do not cover the target are reported", async () => {
  const shifted = await reweightSubsystems(linearPair, offline, {
    ...quick,
    inputs: { b: normalDistribution(14, 2) },
  });
  assertEquals(shifted.status, "unreliable");
  assertMatch(shifted.warnings.join(), /samples of first do not cover/);

  // The iterations for the snapshots stay out of this band.
  const holed = withFirst((u, received) => {
    if (Math.abs(u[0] - 3) > 1 && Math.abs(received.q[0] - 3.5) < 0.2 && u[0] > 3) {
      throw new Error("mesh tangled");
    }
    return solveFirst(u, received);
  });
  const result = await reweightSubsystems(
    holed,
    await sampleSubsystems(holed, { samples: 1000 }),
    quick,
  );
  assertMatch(result.warnings.join(), /solves of first failed, the first with: mesh tangled/);
  assertGreater(result.subsystems.first.uncovered, 0);
});

Deno.test("divergence and mistakes in a system are named", async () => {
  const steep = withFirst(([a], { q: [q] }) => ({ sends: { p: a + 9 * q } }));
  assertEquals((await iterateSubsystems(steep, { a: 1, b: 1 })).status, "diverged");
  await assertRejects(() => sampleSubsystems(steep), NumericalError, "relaxation");
  await assertRejects(() => iterateSubsystems(linearPair, { a: 1 }), InputError, "for b");
  await assertRejects(() => iterateSubsystems(linearPair, { a: 1, b: 1, c: 1 }), InputError, '"c"');
  await assertRejects(
    () => sampleSubsystems(withFirst(() => ({ outputs: 1 }))),
    InputError,
    "first must send 1 numbers as p",
  );
  const interfaces = { p: { from: "first", to: "third", initial: [0] } };
  await assertRejects(() => sampleSubsystems({ ...linearPair, interfaces }), InputError, '"third"');
  await assertRejects(
    () => reweightSubsystems(dumbbellSystem({ cells: 4 }), offline),
    InputError,
    "not those of this system",
  );
});
