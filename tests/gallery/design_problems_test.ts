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
