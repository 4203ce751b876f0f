// Installs what `deno task pack` built, as a user would, and runs it in each runtime. It fetches
// from npm, so .ci/run runs it and `deno task test` does not.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { serializeModel } from "../../src/formats/mod.ts";
import { parseOnlineModel } from "../../src/formats/online.ts";
import { BUDGETS, gzippedSize } from "../../scripts/package/bundles.ts";
import { assertAlmostEquals, assertEquals, assertLess, assertMatch } from "../support/assert.ts";
import { onlineError, rod } from "./project/rod.js";
import {
  assertReduced,
  freePort,
  newProject,
  ROOT,
  run,
  serveFolder,
  start,
  untilListening,
} from "./support.ts";

const TOOLS = ["bun@1", "workerd@1", "typescript@5", "@types/node@20", "esbuild@0.28"];
const deno = Deno.execPath(), dist = join(ROOT, "dist");
const exported = Object.entries(config.exports).filter(([key]) => key !== "./cli");
const entryPoints = exported.map(([key]) => config.name + key.slice(1));

const project = newProject("npm", { "package.json": { type: "module" } });
const tool = (name) => join(project, "node_modules/.bin", name);

Deno.test("the tarball installs with npm", async () => {
  const tarball = join(dist, readdirSync(dist).find((name) => name.endsWith(".tgz")));
  await run(project, "npm", "install", "--no-audit", "--prefer-offline", tarball, ...TOOLS);
  assertMatch(await run(project, tool("abridge"), "--version"), new RegExp(config.version));
});

for (
  const [name, ...command] of [
    ["Node", "node"],
    ["Bun", tool("bun")],
    ["Deno", deno, "run", "-A"],
  ]
) {
  Deno.test(`${name} runs the main job from the tarball`, async () => {
    assertReduced(await run(project, ...command, "main_job.js", ...entryPoints), 3);
  });
}

Deno.test("the tarball's types check, and catch a wrong option", async () => {
  const program = [
    ...entryPoints.map((name, k) => `export * as entry${k} from "${name}";`),
    'import { FirstOrderModel, reduce } from "@abridge/mor";',
    "const full = new FirstOrderModel({ A: [[-1]], B: [[1]], C: [[1]] });",
    "export const small: FirstOrderModel = (await reduce(full, { order: 1 })).model;",
    "// @ts-expect-error: a tolerance is a number",
    'await reduce(full, { tolerance: "tight" });',
  ];
  Deno.writeTextFileSync(join(project, "typed.ts"), program.join("\n"));
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  await run(project, tool("tsc"), ...flags, "typed.ts");
});

Deno.test("a user's own bundle of the tarball is within the budgets", async () => {
  const imports = {
    online: '* from "@abridge/mor/online"',
    reduce: '{ reduce } from "@abridge/mor"',
  };
  for (const [name, budget] of Object.entries(BUDGETS)) {
    Deno.writeTextFileSync(join(project, `${name}.js`), `export ${imports[name]};`);
    const flags = ["--bundle", "--minify", "--format=esm", `--outfile=${name}.min.js`];
    await run(project, tool("esbuild"), `${name}.js`, ...flags);
    assertLess(gzippedSize(join(project, `${name}.min.js`)), budget, name);
  }
});

async function post(url, body) {
  const response = await fetch(url, { method: "POST", body });
  return { status: response.status, answer: await response.json() };
}

async function assertReducesUploads(url) {
  await untilListening(url);
  assertEquals((await post(`${url}/reduce?tolerance=1e-6`, "no model")).status, 400);
  const { status, answer } = await post(
    `${url}/reduce?tolerance=1e-6`,
    serializeModel(rod(), "mat"),
  );
  assertEquals(status, 200, JSON.stringify(answer.error));
  const error = onlineError(parseOnlineModel(JSON.stringify(answer.model)));
  assertReduced(JSON.stringify([{ order: answer.order, error }]), 1);
}

Deno.test("the command reduces a file on Node, and serves reductions from a worker", async () => {
  Deno.writeFileSync(join(project, "given.mat"), serializeModel(rod(), "mat"));
  await run(project, tool("abridge"), "reduce", "given.mat", "--tol", "1e-6", "--out", "out.json");
  const saved = parseOnlineModel(Deno.readFileSync(join(project, "out.json")));
  assertReduced(JSON.stringify([{ order: saved.order, error: onlineError(saved) }]), 1);
  const port = freePort();
  await using _ = start(project, tool("abridge"), "serve", "--port", `${port}`);
  await assertReducesUploads(`http://127.0.0.1:${port}`);
});

Deno.test("workerd reduces an upload, and evaluates a parametric model", async () => {
  const address = `127.0.0.1:${freePort()}`, example = join(ROOT, "examples/edge/config.capnp");
  await using _ = start(
    project,
    tool("workerd"),
    "serve",
    example,
    `--socket-addr=http=${address}`,
  );
  await assertReducesUploads(`http://${address}`);
  const query = JSON.stringify({ frequencies: [2], parameters: { k: 5 } });
  const { answer } = await post(`http://${address}/models/oscillator/evaluate`, query);
  // 1 / (5 − 2² + 0.5·2i)
  assertAlmostEquals(answer.real[0][0][0], 0.5, 1e-14);
  assertAlmostEquals(answer.imaginary[0][0][0], -0.5, 1e-14);
});

Deno.test("Chromium reduces with the browser bundle", async () => {
  const site = newProject("site");
  cpSync(join(dist, "browser"), join(site, "browser"), { recursive: true });
  await using server = serveFolder(site);
  await using _ = start(
    site,
    "chromium",
    ...["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"],
    ...["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    `--user-data-dir=${site}/profile`,
    `${server.url}/index.html`,
  );
  const late = Promise.withResolvers(), timer = setTimeout(late.resolve, 120_000, '"No answer."');
  assertReduced(await Promise.race([server.posted, late.promise]), 2);
  clearTimeout(timer);
});

let clone;

/** A clone of a repository of the present files, so that nothing need be committed first. */
async function cloned() {
  if (clone) return clone;
  const folder = newProject("git"), origin = join(folder, "origin.git");
  const git = (...args) => run(ROOT, "git", `--git-dir=${origin}`, "--work-tree=.", ...args);
  await run(folder, "git", "init", "--bare", origin);
  await git("add", "deno.json", "deno.lock", ...config.publish.include);
  await git("-c", "user.name=ci", "-c", "user.email=ci@example.com", "commit", "-m", "Present");
  await run(folder, "git", "clone", `file://${origin}`, "abridge");
  return clone = join(folder, "abridge");
}

Deno.test("Deno runs the main job from a clone of a git URL", async () => {
  const linked = newProject("linked", { "deno.json": { links: [await cloned()] } });
  assertReduced(await run(linked, deno, "run", "-A", "main_job.js"), 3);
});

Deno.test("Deno imports the repository's files by URL, and reduces with no permission", async () => {
  await using server = serveFolder(await cloned());
  const imports = Object.fromEntries(
    exported.map(([, path], k) => [entryPoints[k], server.url + path.slice(1)]),
  );
  const remote = newProject("remote", { "deno.json": { imports } });
  const flags = ["--no-prompt", `--allow-import=${new URL(server.url).host}`];
  assertReduced(await run(remote, deno, "run", ...flags, "in_memory.js"), 2);
});

Deno.test("Deno imports the tarball, and reduces with no permission", async () => {
  assertReduced(await run(project, deno, "run", "--no-prompt", "in_memory.js"), 2);
});
