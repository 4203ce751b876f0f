import { fileURLToPath } from "node:url";
import {
  CancelledError,
  EvaluationError,
  ExecutorError,
  InputError,
  localExecutor,
} from "../../src/core/mod.ts";
import { connectUmBridge } from "../../src/parallel/connect_um_bridge.ts";
import { assertEquals, assertFalse, assertRejects } from "../support/assert.ts";
import { hasPythonModule } from "../support/outside.ts";
import { eventually, freePort, pause } from "./support.ts";

// The model "pair" is F(a, b) = (g a₀² b₀, a₁ b₁), (a₀ + a₁, b₀ b₁). Here is what it has at X, for g = 2.
const X = [1, 2, 3, 4], V = [1, -1, 2, 0.5], W = [1, 2, 0, -1];
const JACOBIAN = [[12, 0, 2, 0], [0, 4, 0, 2], [1, 1, 0, 0], [0, 0, 4, 3]];
const HESSIANS: Record<string, number>[] = [{ "00": 12, "02": 4, "20": 4 }, { 13: 1, 31: 1 }, {}, {
  23: 1,
  32: 1,
}];

async function checkModels(url: string) {
  await assertRejects(() => connectUmBridge(url), InputError, "one of: pair, fickle");
  await assertRejects(() => connectUmBridge(url, { model: "x" }), InputError, 'no model "x"');

  const pair = await connectUmBridge(`${url}/`, { model: "pair", config: { g: 2 } });
  assertEquals([pair.inputSizes, pair.outputSizes, pair.supports.applyHessian], [
    [2, 2],
    [2, 2],
    true,
  ]);
  assertEquals(await pair.evaluate(X), Float64Array.of(6, 8, 3, 12));
  assertEquals(await pair.gradient(X, W), Float64Array.of(12, 8, -2, 1));
  assertEquals(await pair.applyJacobian(X, V), Float64Array.of(16, -3, 0, 9.5));
  assertEquals(await pair.applyHessian(X, V, W), Float64Array.of(20, 1, 3.5, -4));
  await assertRejects(() => pair.evaluate([1]), InputError, "x");
  await assertRejects(() => pair.value(X), InputError, "4 outputs");
  await assertRejects(() => pair.gradient(X), InputError, "a weight for each");

  const { value, gradient } = await connectUmBridge(url, { model: "fickle" });
  for (const [x, y] of [[0.1, 0.1], [-0, -0], [1e21, 1e21], [1, NaN], [2, -Infinity]]) {
    assertEquals(await value([x]), y);
  }
  await assertRejects(() => value([3]), EvaluationError, "500");
  await assertRejects(() => value([4]), EvaluationError, "InvalidOutput");
  await assertRejects(() => gradient([0]), InputError, "does not support gradient");
}

function serve(handler: Deno.ServeHandler) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return Object.assign(server, { url: `http://127.0.0.1:${server.addr.port}` });
}

async function mock(request: Request) {
  const endpoint = new URL(request.url).pathname.slice(1);
  if (endpoint === "Info") return Response.json({ protocolVersion: 1, models: ["pair", "fickle"] });
  const { name, input, config, outWrt, inWrt, inWrt1, inWrt2, sens, vec } = await request.json();
  const isPair = name === "pair", sizes = isPair ? [2, 2] : [1];
  const support = { Evaluate: true, Gradient: isPair, ApplyJacobian: isPair, ApplyHessian: isPair };
  if (!input) return Response.json({ support, inputSizes: sizes, outputSizes: sizes });
  if (!isPair) {
    const [[x]] = input;
    if (x === 3) return new Response("Internal Server Error", { status: 500 });
    if (x === 4) {
      return Response.json({ error: { type: "InvalidOutput", message: "nan" } }, { status: 500 });
    }
    if (x === 5) await pause(700);
    return new Response(`{"output": [[${Object.is(x, -0) ? "-0.0" : [, "nan", "-inf"][x] ?? x}]]}`);
  }
  assertEquals([input.flat(), config], [X, { g: 2 }]);
  const sum = (term: (k: number) => number) => term(0) + term(1);
  const entry = (k: number) =>
    endpoint === "Evaluate"
      ? [[6, 8], [3, 12]][k]
      : endpoint === "Gradient"
      ? sum((i) => sens[i] * JACOBIAN[2 * outWrt + i][2 * inWrt + k])
      : endpoint === "ApplyJacobian"
      ? sum((j) => JACOBIAN[2 * outWrt + k][2 * inWrt + j] * vec[j])
      : sum((i) =>
        sum((j) =>
          sens[i] * (HESSIANS[2 * outWrt + i][`${2 * inWrt1 + k}${2 * inWrt2 + j}`] ?? 0) * vec[j]
        )
      );
  return Response.json({ output: [entry(0), entry(1)] });
}

Deno.test("a UM-Bridge model gives its values and derivatives", async () => {
  await using server = serve(mock);
  await checkModels(server.url);
});

// Debian has no package of it, so this test is not required even in CI.
Deno.test(
  "UM-Bridge's own server gives the same",
  { ignore: !hasPythonModule("umbridge") },
  async () => {
    const port = freePort(), url = `http://127.0.0.1:${port}`;
    await using _server = new Deno.Command("python3", {
      args: [fileURLToPath(import.meta.resolve("./um_bridge_server.py")), `${port}`],
      stdout: "null",
      stderr: "null",
    }).spawn();
    await eventually(() => connectUmBridge(url, { model: "fickle" }).catch(() => undefined));
    await checkModels(url);
  },
);

Deno.test("a request to UM-Bridge times out, and is cancelled with its method", async () => {
  await using server = serve(mock);
  const { value } = await connectUmBridge(server.url, { model: "fickle", timeoutSeconds: 0.5 });
  const signal = AbortSignal.timeout(20);
  await Promise.all([
    assertRejects(() => value([5]), EvaluationError, "took over 0.5 s"),
    assertRejects(() => localExecutor().run(value, [[5]], { signal }), CancelledError),
  ]);
});

Deno.test("what is no UM-Bridge server is reported, without the password", async () => {
  await assertRejects(() => connectUmBridge("localhost:4242"), InputError, "http://");
  const closed = `http://me:sesame@127.0.0.1:${freePort()}`;
  const { message } = await assertRejects(
    () => connectUmBridge(closed),
    ExecutorError,
    "Cannot reach",
  );
  assertFalse(message.includes("sesame"));
  for (
    const [response, type, text] of [
      [new Response("<html>"), ExecutorError, "Is that a UM-Bridge server?"],
      [new Response("gone", { status: 404 }), ExecutorError, "404"],
      [Response.json({}), ExecutorError, "no list of models"],
      [Response.json({ protocolVersion: 0.9, models: [] }), InputError, "version 0.9"],
    ] as const
  ) {
    await using server = serve(() => response);
    await assertRejects<Error>(() => connectUmBridge(server.url), type, text);
  }
});
