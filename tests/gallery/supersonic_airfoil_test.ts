import fc from "fast-check";
import { InputError } from "../../src/core/mod.ts";
import { supersonicAirfoil } from "../../src/gallery/airfoil/supersonic_airfoil.ts";
import { assert, assertAlmostEquals, assertThrows } from "../support/assert.ts";

const airfoil = supersonicAirfoil();
const theories = [airfoil.shockExpansion, airfoil.panel, airfoil.camberLine];
const designs = fc.array(fc.integer({ min: -300, max: 300 }), { minLength: 11, maxLength: 11 })
  .map((shifts) => airfoil.biconvex(0.3).map((entry, i) => entry + shifts[i] / 1000));

Deno.test("the biconvex section has the coefficients of an independent computation", () => {
  const arcs = supersonicAirfoil({ spline: "not-a-knot", panels: 2000 }), x = arcs.biconvex(2);
  const exact = arcs.shockExpansion.coefficients(x), linear = arcs.panel.coefficients(x);
  assertAlmostEquals(exact.lift, 0.127747, 1e-6);
  assertAlmostEquals(exact.drag, 0.016603, 1e-6);
  assertAlmostEquals(linear.lift, 0.124394, 1e-6);
  assertAlmostEquals(linear.drag, 0.016253, 1e-6);
});

Deno.test("every theory reaches the limits of a thin section", () => {
  const thin = supersonicAirfoil({ spline: "not-a-knot", thickness: 0.01, mach: 2 });
  const angle = 0.004 * Math.PI / 180, beta = Math.sqrt(3);
  for (
    const [theory, k] of [[thin.shockExpansion, 16 / 3], [thin.panel, 16 / 3], [thin.camberLine, 0]]
  ) {
    const { lift, drag } = theory.coefficients(thin.biconvex(0.004));
    assertAlmostEquals(lift / (4 * angle / beta), 1, 1e-4);
    assertAlmostEquals(drag / ((4 * angle ** 2 + k * 1e-8) / beta), 1, 1e-3);
    assertAlmostEquals(theory.coefficients(thin.biconvex()).lift, 0, 1e-12);
  }
});

Deno.test("a detached shock gives NaN", () => {
  const plate = (incidence) =>
    airfoil.shockExpansion.coefficients([incidence, ...Array(10).fill(0)]);
  assert(plate(11.5).lift > 0);
  for (const incidence of [12, 12.2, -30, 100]) assert(Number.isNaN(plate(incidence).drag));
});

Deno.test("the derivatives of coefficients and constraints match central differences", () => {
  const agrees = (x) => {
    x.forEach((_, j) => {
      const [ahead, behind] = [1e-5, -1e-5].map((step) => x.with(j, x[j] + step));
      for (const { coefficients, gradients } of theories) {
        for (const name of ["lift", "drag"]) {
          const slope = (coefficients(ahead)[name] - coefficients(behind)[name]) / 2e-5;
          assertAlmostEquals(gradients(x)[name][j], slope, 1e-9);
        }
      }
      const jacobian = airfoil.constraintJacobian(x), lower = airfoil.constraints(behind);
      airfoil.constraints(ahead).forEach((upper, i) =>
        assertAlmostEquals(jacobian.get(i, j), (upper - lower[i]) / 2e-5, 1e-5)
      );
    });
  };
  fc.assert(fc.property(designs, agrees), { seed: 1, numRuns: 4 });
});

Deno.test("the greatest thickness is found between the spline's points", () => {
  const arcs = supersonicAirfoil({ points: 4, spline: "not-a-knot" });
  const [shortfall, first] = arcs.constraints(arcs.biconvex());
  assertAlmostEquals(shortfall, 0, 1e-12);
  assertAlmostEquals(first, -20 * 0.1 * 0.9, 1e-12);
});

Deno.test("the airfoil refuses subsonic flow and a design of the wrong length", () => {
  assertThrows(() => supersonicAirfoil({ mach: 0.8 }), InputError, "mach must exceed 1");
  assertThrows(() => airfoil.panel.coefficients([1, 2]), InputError, "2 entries, not 11");
});
