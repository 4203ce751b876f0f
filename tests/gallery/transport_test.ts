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
import { add, columnVector, dot, multiplyVector, solve } from "../../src/linalg/mod.ts";
import { assertAlmostEquals, assertEquals } from "../support/assert.ts";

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
