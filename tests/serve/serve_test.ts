import fc from "fast-check";
import { fileURLToPath } from "node:url";
import { InputError, localExecutor, parseModel } from "../../mod.ts";
import { serializeModel } from "../../src/formats/mod.ts";
import { heatModel } from "../../src/gallery/mod.ts";
import { connectUmBridge } from "../../src/parallel/mod.ts";
import { createHandler } from "../../src/serve/mod.ts";
import { inFolder } from "../files/support.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";
import { client, cooled, documentOf, lag } from "./support.ts";

const models = { "lag 1": lag, cooled }, ask = client(createHandler({ models }));
const lagFile = serializeModel(lag, "mat"), heatFile = serializeModel(heatModel(), "mat");

async function assertRefusal(answer: ReturnType<typeof ask>, status: number, message: string) {
  const { status: actual, json } = await answer;
  assertEquals(actual, status, json.error?.message);
  assertStringIncludes(json.error.message, message);
}

Deno.test("an upload is reduced, and its result can be sent back to be evaluated and simulated", async () => {
  const { json: { order, status, model } } = await ask(
    "/reduce?tolerance=1e-3&band=0.01:100",
    lagFile,
  );
  assertEquals([order, status], [1, "met"]);
  const { json: { real, imaginary } } = await ask("/evaluate", { model, frequencies: [1] });
  assertAlmostEquals(real[0][0][0], 0.5, 1e-3);
  assertAlmostEquals(imaginary[0][0][0], -0.5, 1e-3);
  const { json: { outputs } } = await ask("/simulate", {
    model,
    input: { times: [0, 1], values: [2, 2] },
  });
  assertAlmostEquals(outputs[0][1], 2 * (1 - Math.exp(-1)), 2e-3);

  const { bytes, headers } = await ask("/reduce?order=1&format=mat", lagFile);
  assertEquals([
    (await parseModel(bytes)).order,
    headers.get("abridge-order"),
    headers.get("x-evil"),
  ], [1, "1", null]);
});

Deno.test("a parametric model is evaluated and simulated at a point in its range", async () => {
  assertEquals((await ask("/models")).json.cooled.parameters[0].name, "h");
  assertEquals((await ask("/models/lag%201")).json.order, 2);
  assertAlmostEquals(
    (await ask("/models/cooled/evaluate", { parameters: { h: 3 } })).json.real[0][0][0],
    0.5,
    1e-15,
  );
  const { json } = await ask("/simulate", {
    model: documentOf(cooled),
    parameters: [1],
    input: 1,
    times: [2],
  });
  assertAlmostEquals(json.outputs[0][0], 1 - Math.exp(-4), 1e-9);
  await assertRefusal(ask("/models/cooled/evaluate", { parameters: { h: 10 } }), 400, "outside");
  await assertRefusal(ask("/models/cooled/evaluate", {}), 400, "No value is given for h");
});

Deno.test("bad requests, and those that name a file or a URL, get a JSON error", async () => {
  await assertRefusal(ask("/models/__proto__"), 404, "no such route");
  await assertRefusal(ask("/%E0"), 404, "no such route");
  await assertRefusal(ask("/reduce"), 405, "POST");
  await assertRefusal(ask("/reduce?tol=1", lagFile), 400, '"tol"');
  await assertRefusal(ask("/reduce?tolerance=", lagFile), 400, "tolerance");
  await assertRefusal(ask("/reduce?order=1", lagFile.slice(0, 150)), 400, "the upload");
  await assertRefusal(ask("/reduce?order=1", "gallery:heat"), 400, "the upload");
  await assertRefusal(ask("/evaluate", { model: "deno.json" }), 400, "must be a JSON object");
  await assertRefusal(ask("/evaluate", "{"), 400, "not JSON");
  await assertRefusal(ask("/evaluate", "[".repeat(1e5) + "]".repeat(1e5)), 400, "nested");
  await assertRefusal(
    client(createHandler({ uploads: false }))("/reduce?order=1", lagFile),
    404,
    "no such route",
  );
});

Deno.test("no JSON makes the server fail", async () => {
  const names = [
    "input",
    "times",
    "duration",
    "initialState",
    "tolerance",
    "parameters",
    "frequencies",
    "config",
  ];
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.array(fc.double({ min: -3, max: 3 }), { maxLength: 3 }),
  );
  const paths = fc.constantFrom("/models/cooled/evaluate", "/models/lag%201/simulate", "/Evaluate");
  const property = fc.asyncProperty(
    paths,
    fc.dictionary(fc.constantFrom(...names), value, { maxKeys: 2 }),
    async (path, fields) => {
      const { status } = await ask(
        path,
        path === "/Evaluate" ? { name: "cooled", ...fields } : fields,
      );
      assertLess(status, 500);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("each limit is kept", async () => {
  const limited = (limits: object) => client(createHandler({ models, limits }));
  const endless = () =>
    new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1000)) });
  await assertRefusal(
    limited({ maxUploadBytes: 5000 })("/reduce?order=1", endless()),
    413,
    "maxUploadBytes",
  );
  await assertRefusal(limited({ maxBodyBytes: 5000 })("/evaluate", endless()), 413, "maxBodyBytes");
  await assertRefusal(
    limited({ requestSeconds: 0.01 })("/evaluate", new ReadableStream()),
    408,
    "to arrive",
  );
  await assertRefusal(limited({ maxOrder: 50 })("/reduce?order=1", heatFile), 413, "maxOrder");
  await assertRefusal(
    limited({ maxFactorEntries: 500 })("/reduce?order=1", heatFile),
    413,
    "maxFactorEntries",
  );
  await assertRefusal(
    limited({ maxSavedOrder: 1 })("/evaluate", { model: documentOf(lag) }),
    413,
    "maxSavedOrder",
  );
  await assertRefusal(
    limited({ maxValues: 99 })("/models/lag%201/simulate", { duration: 1 }),
    413,
    "maxValues",
  );
  await assertRefusal(
    limited({ reductionSeconds: 1e-3 })("/reduce?tolerance=1e-9", heatFile),
    503,
    "took over",
  );
  assertThrows(() => createHandler({ limits: { maxSize: 1 } as object }), InputError, "maxOrder");
});

Deno.test("a reduction under way refuses another, blocks no query, and frees its place if its client leaves", async () => {
  const faults: unknown[] = [],
    started = Promise.withResolvers<void>(),
    leaving = new AbortController();
  const run = (_job: unknown, _args: unknown, { signal }: { signal?: AbortSignal } = {}) =>
    new Promise<never>((_, reject) => {
      if (leaving.signal.aborted) reject(new Error("/secret/path"));
      signal!.addEventListener("abort", reject);
      started.resolve();
    });
  const busy = client(
    createHandler({
      models,
      executor: { ...localExecutor(), run },
      onError: (error) => faults.push(error),
    }),
  );
  const first = busy("/reduce?order=1", lagFile, { signal: leaving.signal });
  await started.promise;
  await assertRefusal(busy("/reduce?order=1", lagFile), 503, "maxReductions");
  assertEquals((await busy("/models/lag%201/evaluate", {})).status, 200);
  leaving.abort();
  await assertRefusal(first, 503, "left");
  await assertRefusal(busy("/reduce?order=1", lagFile, { signal: leaving.signal }), 503, "left");
  assertEquals((await busy("/reduce?order=1", lagFile)).json.error, {
    code: "internal",
    message: "The server failed.",
  });
  assertEquals(faults.length, 1);
});

Deno.test("under Deno.serve, a token guards every route, and our UM-Bridge client gets closed forms", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    createHandler({ models, token: "s3cret" }),
  );
  const url = `http://127.0.0.1:${server.addr.port}`, headers = { authorization: "Bearer s3cret" };
  for (const authorization of ["", "Bearer s3cre", "Bearer s3crets3cret", "Basic s3cret"]) {
    await assertRefusal(
      client(fetch, url)("/nowhere", undefined, { headers: { authorization } }),
      401,
      "token",
    );
  }
  const connect = (model: string, config = {}) => connectUmBridge(url, { model, config, headers });
  assertAlmostEquals(await (await connect("cooled")).value([3]), 0.5, 1e-15);
  assertEquals([...await (await connect("cooled", { frequencies: [1] })).evaluate([0])], [1, -1]);
  assertAlmostEquals(
    await (await connect("cooled", { times: [2] })).value([1]),
    1 - Math.exp(-4),
    1e-9,
  );
  assertAlmostEquals((await (await connect("lag 1")).evaluate([0]))[0], 1 + 2e-5, 1e-14);
  await assertRejects(
    async () => (await connect("cooled")).value([-1]),
    InputError,
    "InvalidInput",
  );
});

Deno.test("abridge serve listens on loopback, reduces on a worker, and stops on SIGTERM", () =>
  inFolder({ "lag.mat": lagFile }, async (folder) => {
    const main = fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url));
    const args = [
      "run",
      "-A",
      main,
      "serve",
      `${folder}/lag.mat`,
      "--port",
      "0",
      "--limit",
      "maxUploadBytes=1e4",
    ];
    const child = new Deno.Command(Deno.execPath(), { args, stdout: "null", stderr: "piped" })
      .spawn();
    try {
      let said = "";
      for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
        if (/Listening.*\n/.test(said += text)) break;
      }
      const remote = client(fetch, /http:\/\/127\.0\.0\.1:\d+/.exec(said)![0]);
      assertEquals((await remote("/Info")).json, { protocolVersion: 1, models: ["lag"] });
      assertEquals((await remote("/reduce?order=1", lagFile)).json.order, 1);
      await assertRefusal(remote("/reduce?order=1", new Uint8Array(2e4)), 413, "maxUploadBytes");
      await assertRefusal(remote("/reduce?order=1", "nonsense"), 400, "the upload");
    } finally {
      child.kill("SIGTERM");
      assert((await child.status).success);
    }
  }));
