import { InputError } from "../../src/core/mod.ts";
import {
  assembleMatrix,
  assembleVector,
  boundaryOf,
  convectionTerm,
  diffusionTerm,
  elementCount,
  nodePosition,
  numberUnknowns,
  overQuadrilateral,
  overSegment,
  overTriangle,
  rectangleMesh,
  selectElements,
  sourceTerm,
  triangulate,
  unusedNodes,
  upwindShift,
} from "../../src/gallery/finite_elements/mod.ts";
import { contaminantTransport, polynomialWinds, stepWind } from "../../src/gallery/mod.ts";
import { add, columnVector, dot, maxNorm, multiplyVector, solve } from "../../src/linalg/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertThrows,
} from "../support/assert.ts";
import { assertMatrixClose } from "../support/matrices.ts";

const sum = (values) => values.reduce((total, x) => total + x, 0);

Deno.test("triangles integrate a quadratic and a convection form exactly", () => {
  const mesh = triangulate(rectangleMesh(2, 1, 3, 4)), unknowns = numberUnknowns(mesh, 1, []);
  const field = (f) => new Float64Array(unknowns.count).map((_, k) => f(nodePosition(mesh, k)));
  const load = assembleVector(mesh, unknowns, overTriangle(sourceTerm(([x, y]) => x * y)));
  assertAlmostEquals(sum(load), 1, 1e-14);
  // With w = (y, 3), u = x + 2y and v = x, the integral of (y + 6)·x is 13.
  const C = assembleMatrix(mesh, unknowns, overTriangle(convectionTerm(([, y]) => [y, 3])));
  const form = dot(field(([x]) => x), multiplyVector(C, field(([x, y]) => x + 2 * y)));
  assertAlmostEquals(form, 13, 1e-13);
});

Deno.test("a mesh with a corner cut out has the nodes and the outline of an L", () => {
  const grid = triangulate(rectangleMesh(1, 0.4, 80, 32));
  const mesh = selectElements(grid, ([x, y]) => x > 0.2 || y > 0.2), outline = boundaryOf(mesh);
  const unknowns = numberUnknowns(mesh, 1, unusedNodes(mesh));
  assertEquals([unknowns.count, elementCount(outline)], [2417, 224]);
  const lengths = assembleVector(outline, unknowns, overSegment(sourceTerm(() => 1)));
  assertAlmostEquals(sum(lengths), 2.8, 1e-13);
});

Deno.test("upwinding makes a boundary layer exact at the nodes", () => {
  // u′ = κ·u″ + 1 with u(0) = u(1) = 0, at a cell Péclet number of 2.5.
  const mesh = rectangleMesh(1, 0.1, 10, 1), wind = () => [1, 0], kappa = 0.02;
  const { left, right } = mesh.edges;
  const unknowns = numberUnknowns(mesh, 1, [...left.elements, ...right.elements]);
  const over = (term) => assembleMatrix(mesh, unknowns, overQuadrilateral(term));
  const A = add(
    over(diffusionTerm(kappa)),
    over(convectionTerm(wind, upwindShift(wind, kappa, 0.1))),
  );
  const load = assembleVector(mesh, unknowns, overQuadrilateral(sourceTerm(() => 1)));
  solve(A, columnVector(load)).data.slice(0, 9).forEach((u, k) => {
    const x = (k + 1) / 10;
    assertAlmostEquals(u, x - Math.expm1(x / kappa) / Math.expm1(1 / kappa), 1e-12);
  });
});

Deno.test("the transport model moves a linear field with the wind, with or without upwinding", () => {
  // c = x + 2y has ∂c/∂t = −w·∇c = −2.3, wherever the walls do not interfere.
  for (const upwind of [false, true]) {
    const options = { cells: [6, 4], wind: [1.5, 0.4], inlet: "free", upwind };
    const { model, nodes, outlet, integralOver } = contaminantTransport(options);
    const c = nodes.map(([x, y]) => x + 2 * y), rates = nodes.map(() => -2.3);
    const left = multiplyVector(model.E, rates), right = multiplyVector(model.A, c);
    const inner = ([x, y]) => x > 0 && x < 1 && y > 0 && y < 0.39;
    assertLess(maxNorm(nodes.map((at, k) => inner(at) ? left[k] - right[k] : 0)), 1e-15);
    assertAlmostEquals(dot(outlet, c), 0.56, 1e-14);
    assertAlmostEquals(dot(integralOver({ lower: [0, 0], upper: [0.5, 0.2] }), c), 0.045, 1e-14);
  }
  assertThrows(() => contaminantTransport({ domain: "step", cells: [7, 4] }), InputError, "step");
});

Deno.test("a sum of winds equals direct assembly, though the weights do not add up to 1", () => {
  const weights = [0.9, 0.1, 0.25, 0, 0.15, 0, 0, 0.7];
  const wind = ([x, y]) => [0.9 + 0.1 * x + 0.25 * x * x, -0.15 - 0.7 * y ** 3];
  const { model, withWinds } = contaminantTransport({ cells: [8, 4], wind, upwind: true });
  const ranges = { lower: weights.map(() => 0), upper: weights.map(() => 1) };
  assertMatrixClose(withWinds(polynomialWinds(), ranges).at(weights).A, model.A, 1e-14);
});

Deno.test("flow over the step keeps its flux, recirculates, and settles into Poiseuille's", () => {
  const at = (wind, x, y) => wind(Float64Array.of(x, y))[0];
  const flux = (wind, x) => sum(Array.from({ length: 16 }, (_, j) => at(wind, x, j / 40) / 40));
  const slow = stepWind({ reynolds: 1, cells: [20, 16] }), fast = stepWind({ cells: [20, 16] });
  for (const x of [0.3, 0.6, 1]) assertAlmostEquals(flux(fast, x), flux(fast, 0), 1e-6);
  // The trapezoidal rule loses 1/64 of the inflow's flux, and 1/256 of the outflow's.
  const peak = 0.5 * (63 / 64) / (255 / 256);
  for (const y of [0.1, 0.2, 0.3]) {
    assertAlmostEquals(at(slow, 0.9, y), peak * y * (0.4 - y) / 0.04, 1e-3);
  }
  assertLess(at(fast, 0.4, 0.025), 0);
  assertGreater(at(slow, 0.4, 0.025), 0);
});
