import fc from "fast-check";
import { InputError, parseModel, simulate } from "../../../mod.ts";
import { serializeModel } from "../../../src/formats/mod.ts";
import {
  burgersModel,
  chafeeInfanteModel,
  diodeLadderModel,
  fitzHughNagumoModel,
} from "../../../src/gallery/mod.ts";
import {
  addVectors,
  columnVector,
  dot,
  fromColumns,
  multiplyVector,
  scaleVector,
  SparseTensor,
  tabulate,
  toDense,
  toSparse,
} from "../../../src/linalg/mod.ts";
import {
  liftToQuadratic,
  NonlinearModel,
  QuadraticBilinearModel,
} from "../../../src/systems/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertRejects,
  assertThrows,
} from "../../support/assert.ts";
import { assertMatrixClose, randomReal, referenceProduct } from "../../support/matrices.ts";

const vector = (n: number, seed: number) => randomReal(n, 1, seed).data;
const kronecker = (x: Float64Array, y: Float64Array) =>
  [...x].flatMap((a) => [...y].map((b) => a * b));
const assertSame = (x: ArrayLike<number>, y: ArrayLike<number>, tolerance = 1e-12) =>
  assertMatrixClose(columnVector(x), columnVector(y), tolerance);

function centralDifferences(model: NonlinearModel, x: Float64Array, at = model.conditions()) {
  return fromColumns([...x].map((_, j) => {
    const [above, below] = [1e-6, -1e-6].map((h) => model.rightHandSide(x.with(j, x[j] + h), at));
    return scaleVector(addVectors(above, below, -1), 5e5);
  }));
}

Deno.test("a tensor acts as its unfolding does on Kronecker products", () => {
  const size = fc.integer({ min: 1, max: 5 });
  fc.assert(
    fc.property(size, size, size, fc.nat(1e6), (rows, n, r, seed) => {
      const dense = randomReal(rows, n * n, seed);
      const unfolding = tabulate(rows, n * n, (i, j) => (i + j) % 3 ? 0 : dense.get(i, j));
      const H = SparseTensor.fromMatrix(unfolding), S = H.symmetrize();
      const [x, y, w] = [n, n, rows].map((length, k) => vector(length, seed + k + 1));
      const expected = (x: Float64Array, y: Float64Array) =>
        toDense(referenceProduct(unfolding, columnVector(kronecker(x, y)))).data;
      assertSame(H.apply(x, y), expected(x, y));
      assertSame(multiplyVector(H.contract(x), y), expected(x, y));
      assertAlmostEquals(dot(y, H.applyAdjoint(x, w)), dot(w, expected(y, x)), 1e-12);
      assertSame(S.apply(x), expected(x, x));
      assertSame(S.apply(x, y), S.apply(y, x));
      const V = randomReal(n, r, seed + 4), W = randomReal(rows, 2, seed + 5);
      const a = vector(r, seed + 6), b = vector(r, seed + 7);
      const full = expected(multiplyVector(V, a), multiplyVector(V, b));
      assertSame(H.project(V, W).apply(a, b), multiplyVector(W, full, { transposed: true }));
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("repeated entries of a tensor add up, and bad ones are named", () => {
  const H = new SparseTensor(2, 2, {
    i: [1, 0, 1, 0],
    j: [0, 1, 0, 1],
    k: [1, 1, 1, 1],
    values: [2, 5, 3, -5],
  });
  assertEquals([H.nonzeros, ...H.apply([1, 2])], [1, 0, 10]);
  assertThrows(
    () => new SparseTensor(1, 2, { i: [0], j: [2], k: [0], values: [1] }),
    InputError,
    "j[0]",
  );
  assertThrows(() => SparseTensor.fromMatrix([[1, 2, 3]]), InputError, "square number");
});

Deno.test("every form of a term gives the same right-hand side and its derivative", () => {
  const n = 6,
    next = (i: number) => (i + 1) % n,
    x = vector(n, 1),
    [A, B] = [n, 1].map((m) => randomReal(n, m, 2));
  const f = (a: number, b: number, k: number, u: number, t: number) =>
    k * Math.sin(a * b) / (2 + a ** 2) + u * t * 3 ** b;
  const variables = {
    a: tabulate(n, n, (i, j) => +(i === j)),
    b: tabulate(n, n, (i, j) => +(next(i) === j)),
  };
  const terms = [
    (x, { parameters: { k }, input, time }) => x.map((a, i) => f(a, x[next(i)], k, input[0], time)),
    {
      dependencies: (i) => [i, next(i)],
      entry: ([a, b], _, { parameters: { k }, input, time }) => f(a, b, k, input[0], time),
    },
    [{ formula: "k*sin(a*b)/(2 + a^2)", variables }, {
      formula: "u*t*3^x",
      variables: { x: variables.b },
    }],
  ] satisfies ConstructorParameters<typeof NonlinearModel>[0]["nonlinear"][];
  const expected = addVectors(
    multiplyVector(A, x),
    x.map((a, i) => f(a, x[next(i)], 4, 2, 0.3) + 2 * B.data[i] + 7),
  );
  for (const nonlinear of terms) {
    const model = new NonlinearModel({ A, B, nonlinear, constant: 7, parameters: { k: 1 } });
    const point = { time: 0.3, input: 2, parameters: { k: 4 } }, at = model.conditions(point);
    assertSame(model.rightHandSide(x, at), expected);
    const linear = model.linearize(x, point);
    assertMatrixClose(toDense(linear.A), centralDifferences(model, x, at), 1e-6);
    assertSame(linear.B.data, B.data.map((b, i) => b + 0.3 * 3 ** x[next(i)]), 1e-9);
  }
});

Deno.test("a tridiagonal pattern takes three differences at any size", () => {
  const n = 200, pattern = tabulate(n, n, (i, j) => +(Math.abs(i - j) < 2));
  let calls = 0;
  const evaluate = (
    x: Float64Array,
  ) => (calls++, x.map((_, i) => (x[i - 1] ?? 0) * (x[i + 1] ?? 0)));
  const x = vector(n, 1),
    J = new NonlinearModel({ order: n, nonlinear: { evaluate, pattern } }).jacobian(x);
  assertEquals(calls, 1 + 3);
  assertMatrixClose(
    toDense(J),
    tabulate(n, n, (i, j) => Math.abs(i - j) === 1 ? x[2 * i - j] ?? 0 : 0),
    1e-6,
  );
});

Deno.test("a projection about an offset is Wᵀ·f(offset + V·z), quadratic or not", () => {
  const n = 5,
    [V, W] = [1, 2].map((seed) => randomReal(n, 3, seed)),
    z = vector(3, 3),
    offset = vector(n, 4);
  const parts = {
    A: randomReal(n, n, 5),
    B: randomReal(n, 2, 6),
    C: randomReal(1, n, 7),
    constant: vector(n, 8),
  };
  const N = [9, 10].map((seed) => randomReal(n, n, seed)),
    x = addVectors(offset, multiplyVector(V, z));
  const quadratic = new QuadraticBilinearModel({ ...parts, H: randomReal(n, n * n, 11), N });
  for (
    const model of [quadratic, new NonlinearModel({ ...parts, nonlinear: { formula: "u2*x^3" } })]
  ) {
    const reduced = model.project(V, W, { offset }), at = model.conditions({ input: [2, -3] });
    assertSame(
      reduced.rightHandSide(z, at),
      multiplyVector(W, model.rightHandSide(x, at), { transposed: true }),
    );
    assertSame(reduced.output(z), model.output(x));
    assertMatrixClose(toDense(reduced.jacobian(z, at)), centralDifferences(reduced, z, at), 1e-7);
  }
});

Deno.test("the gallery's models are their equations, and lift to the known sizes", () => {
  const g = (v: number) => Math.exp(40 * v) + v - 1, v = Float64Array.of(0.03, -0.02, 0.01);
  const [a, b, c] = v,
    u = 0.7,
    rate = (model: NonlinearModel, x: Float64Array) =>
      model.rightHandSide(x, model.conditions({ input: u }));
  const stencils = [[u, a, b], [a, b, c], [b, c, c]], nodes = 3;
  assertSame(
    rate(burgersModel({ nodes }), v),
    stencils.map(([l, m, r]) => 0.32 * (l - 2 * m + r) - 2 * m * (r - l)),
  );
  const ladder = diodeLadderModel({ nodes }),
    rod = chafeeInfanteModel({ nodes }),
    nerve = fitzHughNagumoModel({ nodes });
  assertSame(rate(ladder, v), [u - g(a) - g(a - b), g(a - b) - g(b - c), g(b - c)]);
  assertSame(rate(rod, v), stencils.map(([l, m, r]) => 16 * (l - 2 * m + r) + m - m ** 3));
  const [dv, , , dw] = rate(nerve, Float64Array.of(...v, 1, 1, 1));
  assertSame([dv, dw], [
    0.135 * (u / 3 - a + b) + (a * (a - 0.1) * (1 - a) - 0.95) / 0.015,
    a / 2 - 1.95,
  ]);
  assertEquals([ladder, rod, nerve].map((model) => liftToQuadratic(model).order), [6, 6, 9]);
  const slopes = rate(rod, v), squares = v.map((x) => x * x);
  assertSame(
    rate(liftToQuadratic(rod), Float64Array.of(...v, ...squares)),
    [...slopes, ...slopes.map((slope, i) => 2 * v[i] * slope)],
  );
});

Deno.test("a lifted model has the trajectories of the original", async () => {
  const variables = { x: [[1, 0]], y: [[0.5, 1]] },
    options = { input: 0.8, times: [0.2, 0.5, 1], tolerance: 1e-5 };
  const cases = [
    ["sin(x*y) - tanh(y) + cos(t)*u"],
    ["k*x*exp(-1/(2 + y))"],
    ["u^2*x - x^5*y + log(2 + x^2)"],
    ["sqrt(3 + y) + (2 + x)^y - atan(x)"],
    ["tan(x/4)*cosh(y) + log10(3 + x)*(2 + y)^-2"],
    ["exp(x) - y^3", [[2, 1], [1, 3]]],
    ["-x^3*y^2 + exp(x)", [[2, 0], [0, 0]]],
  ] as const;
  for (const [formula, E] of cases) {
    const model = new NonlinearModel({
      E,
      A: [[-1, 0.5], [0.3, -2]],
      B: [[1], [0.5]],
      nonlinear: { formula, variables, F: [[1], [E?.[1][1] === 0 ? 0 : -0.5]] },
      initialState: [0.4, 0.26],
      parameters: { k: 3 },
    });
    const [original, lifted] = [
      await simulate(model, options),
      await simulate(liftToQuadratic(model), options),
    ];
    assertMatrixClose(lifted.outputs, original.outputs, 1e-5);
  }
});

Deno.test("bad models and formulas that cannot be lifted are refused by name", () => {
  const make = (nonlinear: unknown, rest = {}) =>
    new NonlinearModel({ order: 2, nonlinear: nonlinear as [], ...rest });
  const refused = (run: () => unknown, text: string) => assertThrows(run, InputError, text);
  refused(() => make({ formula: "x*y" }), '"y"');
  refused(() => make({ formula: "x", variables: { x: [[1, 2]] } }), "The variable x is 1×2");
  refused(() => make({ dependencies: () => [2], entry: () => 0 }), "dependency of entry 0");
  refused(() => make({}), "needs a formula");
  refused(() => make(undefined), "nonlinear");
  refused(() => make([], { B: [[1]] }), "B has 1 row");
  refused(() => make(() => [1]).rightHandSide(new Float64Array(2)), "list of 2 numbers");
  refused(() => new QuadraticBilinearModel({ A: [[1]], N: [[[1]]] }), "each column of B");
  refused(() => liftToQuadratic(make((x: Float64Array) => x)), "formulas");
  refused(() => liftToQuadratic(make({ formula: "abs(x)" })), "abs is not smooth");
  refused(() => liftToQuadratic(make({ formula: "sqrt(x)" })), "initial state");
  refused(() => liftToQuadratic(make({ formula: "exp(u)" }, { B: [[1], [1]] })), "an input");
});

const saved = () =>
  new QuadraticBilinearModel({
    E: [[2, 0], [0, 0]],
    A: toSparse([[-1, 0.1], [0, -3]]),
    H: [[0, 1 / 3, 0, 0], [5, 0, 0, -1e-300]],
    N: [[[0, 1], [0, 0]], toSparse([[0, 0], [7, 0]])],
    B: [[1, 0], [0, 2]],
    C: [[1, -1]],
    D: [[0, 0.5]],
    constant: [0.25, 0],
    outputOffset: 9,
    initialState: [1, 2],
    inputNames: ["flow", 'Δp "in"'],
    outputNames: ["level"],
  });
const fixture = () =>
  Deno.readFileSync(new URL("../../fixtures/version_1/quadratic_bilinear.json", import.meta.url));

Deno.test("a quadratic-bilinear model comes back from JSON bit for bit, also from version 1", async () => {
  const parts = ({ nonlinear: _, ...rest }: QuadraticBilinearModel) => rest;
  const reduced = burgersModel({ nodes: 6, controlled: false }).project(randomReal(6, 3, 1));
  for (const model of [saved(), reduced, new QuadraticBilinearModel({ A: [[1]] })]) {
    assertEquals(parts(await parseModel(serializeModel(model), { nonlinear: true })), parts(model));
  }
  assertEquals(parts(await parseModel(fixture(), { nonlinear: true })), parts(saved()));
});

Deno.test("a file of the wrong kind or with a damaged tensor is refused, and code is not saved", async () => {
  await assertRejects(() => parseModel(fixture()), InputError, "nonlinear: true");
  const linear = serializeModel(saved().linearize());
  await assertRejects(() => parseModel(linear, { nonlinear: true }), InputError, "not quadratic");
  const file = JSON.parse(new TextDecoder().decode(fixture()));
  file.matrices.H.values[0] = 2;
  const damaged = new TextEncoder().encode(JSON.stringify(file));
  await assertRejects(() => parseModel(damaged, { nonlinear: true }), InputError, "i[0]");
  assertThrows(() => serializeModel(saved(), "mat"), InputError, "only as JSON");
  const general = chafeeInfanteModel({ nodes: 2 }) as QuadraticBilinearModel;
  assertThrows(() => serializeModel(general), InputError, "liftToQuadratic");
});
