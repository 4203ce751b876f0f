import fc from "fast-check";
import { InputError, NumericalError } from "../../src/core/mod.ts";
import { dot } from "../../src/linalg/mod.ts";
import { solveQuadraticProgram } from "../../src/optimize/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "../support/assert.ts";

/** Small whole numbers make ties, repeated rows and degenerate vertices common. */
function randomProgram(seed, { feasible, definite }) {
  const stream = randomStream(seed), n = 1 + stream.integer(7);
  const vector = () => Array.from({ length: n }, () => stream.integer(5) - 2);
  const rows = (most) => Array.from({ length: stream.integer(most) }, vector);
  const inside = vector(), roots = rows(n + 2);
  const offset = (row, slack) => feasible ? -dot(row, inside) - slack : stream.integer(9) - 4;
  const inequalityJacobian = rows(3 * n), equalityJacobian = rows(n);
  if (equalityJacobian.length > 0) equalityJacobian.push(equalityJacobian[0].map((a) => a / 3));
  return {
    hessian: inside.map((_, i) =>
      inside.map((_, j) =>
        roots.reduce((sum, r) => sum + r[i] * r[j], definite && i === j ? 0.01 : 0)
      )
    ),
    gradient: vector().map((entry) => 5 * entry),
    inequalityJacobian,
    inequalities: inequalityJacobian.map((row) => offset(row, stream.integer(2))),
    equalityJacobian,
    equalities: equalityJacobian.map((row) => offset(row, 0)),
    bounds: {
      lower: inside.map((entry) => entry - stream.integer(3)),
      upper: inside.map((entry) =>
        definite && stream.integer(2) ? Infinity : entry + stream.integer(3)
      ),
    },
  };
}

/** For a convex program, these conditions prove that the answer is a minimum. */
function assertKkt(program, penalty = Infinity) {
  const { x, status, multipliers } = solveQuadraticProgram(program, { penalty });
  assertEquals(status, "converged");
  const force = program.hessian.map((row, i) => dot(row, x) + program.gradient[i]);
  const check = (row, residual, multiplier, least, most) => {
    row.forEach((entry, i) => force[i] += multiplier * entry);
    assert(least <= multiplier && multiplier <= most);
    if (residual > 1e-8) assertEquals(multiplier, most);
    if (residual < -1e-8) assertAlmostEquals(multiplier, least, 0);
  };
  program.inequalityJacobian.forEach((row, k) =>
    check(row, program.inequalities[k] + dot(row, x), multipliers.inequalities[k], 0, penalty)
  );
  program.equalityJacobian.forEach((row, k) =>
    check(row, program.equalities[k] + dot(row, x), multipliers.equalities[k], -penalty, penalty)
  );
  multipliers.bounds.forEach((multiplier, i) => {
    const lower = program.bounds.lower[i], upper = program.bounds.upper[i];
    assert(lower <= x[i] && x[i] <= upper);
    if (multiplier !== 0) assertAlmostEquals(x[i], multiplier < 0 ? lower : upper, 1e-9);
    assertAlmostEquals(force[i] + multiplier, 0, 1e-7);
  });
}

Deno.test("degenerate, semidefinite and elastic quadratic programs meet the KKT conditions", () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.boolean(),
      fc.constantFrom(Infinity, 0.5, 30),
      (seed, definite, penalty) =>
        assertKkt(randomProgram(seed, { definite, feasible: penalty === Infinity }), penalty),
    ),
    { seed: 1, numRuns: 400 },
  );
});

Deno.test("the quadratic program HS35 has its published solution and multiplier", () => {
  const { x, value, multipliers } = solveQuadraticProgram({
    hessian: [[4, 2, 2], [2, 4, 0], [2, 0, 2]],
    gradient: [-8, -6, -4],
    inequalities: [-3],
    inequalityJacobian: [[1, 1, 2]],
  });
  const expected = [4 / 3, 7 / 9, 4 / 9, 1 / 9 - 9, 2 / 9];
  [...x, value, ...multipliers.inequalities].forEach((v, k) =>
    assertAlmostEquals(v, expected[k], 1e-13)
  );
});

Deno.test("quadratic programs without a minimum say why", () => {
  const base = { hessian: [[1, 0], [0, 0]], gradient: [1, 1] };
  const clash = { inequalities: [1, 1], inequalityJacobian: [[1, 1], [-2, -2]] };
  assertEquals(solveQuadraticProgram({ ...base, ...clash }).status, "infeasible");
  assertEquals(solveQuadraticProgram(base).status, "unbounded");
  const saddle = { ...base, hessian: [[1, 2], [2, 1]] };
  assertThrows(() => solveQuadraticProgram(saddle), NumericalError, "negative eigenvalue");
  assertThrows(
    () => solveQuadraticProgram({ ...base, inequalities: [1] }),
    InputError,
    "0 rows for 1",
  );
});
