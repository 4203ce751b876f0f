// A user's project outside the checkout, and the programs that run in it.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { assert, assertEquals, assertLess } from "../support/assert.ts";
import { ORDER, TOLERANCE } from "./project/rod.js";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

const scratch = Deno.makeTempDirSync();
addEventListener("unload", () => Deno.removeSync(scratch, { recursive: true }));

export function newProject(name: string, files: Record<string, object> = {}): string {
  const folder = join(scratch, name);
  cpSync(join(ROOT, "tests/package/project"), folder, { recursive: true });
  for (const [file, content] of Object.entries(files)) {
    Deno.writeTextFileSync(join(folder, file), JSON.stringify(content));
  }
  return folder;
}

/** What a program prints, which must succeed. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  const signal = AbortSignal.timeout(300_000);
  const { success, stdout, stderr } = await new Deno.Command(program, { args, cwd, signal })
    .output();
  const [printed, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert(success, `${program} ${args.join(" ")}:\n${printed}${errors.slice(-4000)}`);
  return printed;
}

/** Each result must be much smaller than the rod, and agree with its closed form. */
export function assertReduced(json: string, count: number): void {
  const results = JSON.parse(json);
  assert(Array.isArray(results), json);
  assertEquals(results.length, count);
  for (const { order, error } of results) {
    assertLess(order, ORDER / 3);
    assertLess(error ?? Infinity, TOLERANCE);
  }
}

/** Starts a program, which disposing of the result ends. */
export function start(cwd: string, program: string, ...args: string[]): AsyncDisposable {
  const child = new Deno.Command(program, { args, cwd, stdout: "null", stderr: "null" }).spawn();
  let ended = false;
  const status = child.status.then(() => ended = true);
  return {
    async [Symbol.asyncDispose]() {
      if (!ended) child.kill();
      await status;
    },
  };
}

export function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

export async function untilListening(url: string): Promise<void> {
  for (const end = Date.now() + 60_000; Date.now() < end;) {
    if (await fetch(url).then((response) => response.text(), () => false)) return;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  throw new Error(`Nothing answers at ${url}.`);
}

/** Serves a folder's files on loopback. `posted` is the body of the first POST. */
export function serveFolder(folder: string) {
  const { promise: posted, resolve } = Promise.withResolvers<string>();
  const types = { html: "text/html", js: "text/javascript", ts: "application/typescript" };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    if (request.method === "POST") resolve(await request.text());
    const { pathname } = new URL(request.url);
    const headers = { "content-type": types[pathname.split(".").at(-1)] ?? "application/json" };
    return Deno.readFile(join(folder, pathname)).then(
      (bytes) => new Response(bytes, { headers }),
      () => new Response(null, { status: 404 }),
    );
  });
  const url = `http://127.0.0.1:${server.addr.port}`;
  return { url, posted, [Symbol.asyncDispose]: () => server.shutdown() };
}
