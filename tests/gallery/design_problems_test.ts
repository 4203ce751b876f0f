import { barnesProblem } from "../../src/gallery/barnes_problem.ts";
import { craneHook } from "../../src/gallery/hook/crane_hook.ts";
import { liftingLine } from "../../src/gallery/wing/lifting_line.ts";
import { vortexLattice } from "../../src/gallery/wing/vortex_lattice.ts";
import { checkGradient } from "../../src/optimize/derivatives/check_gradient.ts";
import { assertAlmostEquals, assertEquals, assertLess, assertThrows } from "../support/assert.ts";

const RADIAN = 180 / Math.PI;
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b);

Deno.test("an elliptic lifting line has Prandtl's lift slope and a span efficiency of 1", () => {
  const planform = Array.from({ length: 41 }, (_, k) => ({
    y: 4 * Math.sin(k * Math.PI / 80),
    chord: Math.cos(k * Math.PI / 80),
  }));
  for (const mach of [0, 0.6]) {
    const wing = liftingLine(planform, { mach }), aspect = 64 / wing.area;
    const { lift, drag } = wing.coefficients([RADIAN]);
    assertAlmostEquals(lift, 2 * Math.PI / (Math.sqrt(1 - mach ** 2) + 2 / aspect), 2e-3);
    assertAlmostEquals(lift ** 2 / (Math.PI * aspect * drag), 1, 1e-3);
  }
});

Deno.test("the lattice gives the textbook's swept wing, and thin-airfoil theory at a great span", () => {
  // Bertin and Smith's example: aspect ratio 5, 45° of sweep, four panels.
  const swept = [{ y: 0, chord: 0.2 }, { y: 0.5, chord: 0.2, leadingEdge: 0.5 }];
  const coarse = vortexLattice(swept, { strips: 4, panels: 1, spacing: "uniform" });
  assertAlmostEquals(coarse.coefficients([RADIAN]).lift, 3.443, 3e-3);

  const long = vortexLattice([{ y: 0, chord: 1 }, { y: 1e4, chord: 1 }], { strips: 8, mach: 0.6 });
  assertAlmostEquals(long.coefficients([RADIAN]).lift, 2 * Math.PI / 0.8, 5e-3);
  assertLess(Math.abs(sum(long.momentMatrix.data) / sum(long.liftMatrix.data)), 1e-6);
});

Deno.test("a wing's gradients agree with differences", async () => {
  const wing = vortexLattice([{ y: 0, chord: 2 }, { y: 6, chord: 1, leadingEdge: 2 }], {
    strips: 10,
  });
  for (const part of ["lift", "drag"] as const) {
    const { mismatches } = await checkGradient(
      (x) => wing.coefficients(x)[part],
      (x) => wing.gradients(x)[part],
      [3, 1, -2],
    );
    assertEquals(mismatches, []);
  }
});

Deno.test("a planform out of order and a supersonic flow are refused", () => {
  const root = { y: 0, chord: 1 }, tip = { y: 2, chord: 1 };
  assertThrows(() => liftingLine([root]), Error, "two sections");
  assertThrows(() => liftingLine([root, tip, { y: 1, chord: 1 }]), Error, "before section 2");
  assertThrows(() => vortexLattice([root, tip], { mach: 1 }), Error, "mach must be below 1");
});

Deno.test("a slender hook under a narrow load deflects as Golovin's curved bar", () => {
  const a = 30, b = 33, hook = craneHook({ along: 360, across: 6, seat: 2 });
  const quarterRing = 1000 * Math.PI * (a * a + b * b) /
    (200e3 * (a * a - b * b + (a * a + b * b) * Math.log(b / a)));
  const { value } = hook.deflection(hook.start.map((_, i) => i < 13 ? a : b));
  assertAlmostEquals(value / (2 * quarterRing), 1, 0.02);
});

Deno.test("the hook's adjoint and its constraints' gradients agree with differences", async () => {
  const hook = craneHook({ along: 12, across: 2 });
  const x = hook.start.map((radius, i) => radius + 3 * Math.sin(i));
  const direction = x.map((_, i) => Math.cos(3 * i));
  const along = (t) => hook.deflection(x.map((entry, i) => entry + t * direction[i])).value;
  const slope = sum(hook.deflection(x).gradient.map((entry, i) => entry * direction[i]));
  assertAlmostEquals((along(1e-3) - along(-1e-3)) / 2e-3 / slope, 1, 1e-6);
  assertEquals((await checkGradient(hook.constraints, hook.constraintJacobian, x)).mismatches, []);
  assertAlmostEquals(hook.constraints(hook.start)[0], 0, 1e-14);
  assertEquals(hook.deflection(x.toReversed()).value, NaN);
});

Deno.test("Barnes's problem has its known values, and a cheap model right to third order", async () => {
  const { high, low } = barnesProblem();
  assertAlmostEquals(high([49.52629, 19.62283]).value, -31.63681, 1e-5);
  assertAlmostEquals(high([80, 80]).value, -132.8756, 1e-4);
  const error = (h) => high([30 + h, 40 - h]).value - low([30 + h, 40 - h]).value;
  assertAlmostEquals(error(0.2) / error(0.1), 16, 0.1);
  for (const model of [high, low]) {
    const values = (x) => [model(x).value, ...model(x).inequalities];
    const rows = (x) => [model(x).gradient, ...model(x).inequalityJacobian];
    assertEquals((await checkGradient(values, rows, [12, 61])).mismatches, []);
  }
});
