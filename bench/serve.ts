// Our own servers on loopback, under a fixed number of good and bad requests.
import { fileURLToPath } from "node:url";
import { frequencyResponse, reduce } from "../mod.ts";
import { writeModel } from "../src/files/mod.ts";
import { serializeModel } from "../src/formats/mod.ts";
import { heatModel } from "../src/gallery/mod.ts";
import { expectBelow, mebibytes, median, report, seconds, withFile } from "./measure.ts";

const ROUNDS = 6, REQUESTS_PER_ROUND = 3000, CLIENTS = 8;

interface Probe {
  readonly path: string;
  readonly body?: string | Uint8Array;
  readonly statuses: readonly number[];
  /** The first real part of the answer, where it is known. */
  readonly value?: number;
}

async function send(url: string, { path, body, statuses, value }: Probe): Promise<number> {
  const method = body === undefined ? "GET" : "POST";
  const response = await fetch(url + path, { method, body: body as BodyInit });
  const answer = await response.json();
  if (!statuses.includes(response.status) || !response.ok && !answer.error.code) {
    throw new Error(`${path} gave ${response.status}: ${JSON.stringify(answer).slice(0, 200)}`);
  }
  if (value) expectBelow("An answer's error", Math.abs(answer.real[0][0][0] / value - 1), 1e-3);
  return response.status;
}

/** A client that announces a body, sends a part of it, and leaves. */
async function breakOff(url: string, path: string): Promise<void> {
  using connection = await Deno.connect({ hostname: "127.0.0.1", port: Number(new URL(url).port) });
  const text = `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000\r\n\r\n{"fre`;
  await connection.write(new TextEncoder().encode(text));
}

/** The resident bytes of a process and its workers. */
function residentBytes(pid: number): number {
  const { stdout } = new Deno.Command("ps", { args: ["-A", "-o", "pid=,ppid=,rss="] }).outputSync();
  return new TextDecoder().decode(stdout).trim().split("\n")
    .map((line) => line.trim().split(/ +/).map(Number))
    .reduce((sum, [id, parent, size]) => sum + (id === pid || parent === pid ? 1024 * size : 0), 0);
}

/** Starts a server, and passes on whatever it says after its address. */
async function startServer(script: string, args: string[]) {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", fileURLToPath(new URL(script, import.meta.url)), ...args],
    stdout: "null",
    stderr: "piped",
  }).spawn();
  let said = "", url: string | undefined;
  for await (const bytes of child.stderr.values({ preventCancel: true })) {
    url = /Listening on (\S+)\n/.exec(said += new TextDecoder().decode(bytes))?.[1];
    if (url) break;
  }
  if (!url) throw new Error(`${script} did not start: ${said}`);
  const rest = child.stderr.pipeTo(Deno.stderr.writable, { preventClose: true });
  const stop = async () => {
    child.kill();
    await rest;
  };
  return { url, pid: child.pid, [Symbol.asyncDispose]: stop };
}

async function showLoad(url: string, pid: number, probes: readonly Probe[]): Promise<void> {
  const counts = new Map<number, number>(), sizes: number[] = [], start = performance.now();
  for (let round = 0; round < ROUNDS; round++) {
    let sent = 0;
    await Promise.all(Array.from({ length: CLIENTS }, async () => {
      while (sent < REQUESTS_PER_ROUND) {
        const k = sent++;
        if (k % 50 === 0) await breakOff(url, k % 100 ? "/evaluate" : "/reduce?order=2");
        const status = await send(url, probes[k % probes.length]);
        counts.set(status, (counts.get(status) ?? 0) + 1);
      }
    }));
    sizes.push(residentBytes(pid));
  }
  report(
    `${ROUNDS * REQUESTS_PER_ROUND} requests in ${seconds((performance.now() - start) / 1000)}`,
    ...[...counts].sort().map(([status, count]) => `${count} × ${status}`),
  );
  report(
    "memory after each round, worker included",
    sizes.map((size) => mebibytes(size)).join(", "),
  );
  // The heap and the compiled code grow at first.
  expectBelow(
    "The late growth of memory",
    sizes.at(-1)! / Math.max(...sizes.slice(0, ROUNDS / 2)),
    1.2,
  );
}

async function showLatency(url: string, quick: Probe, long: Probe): Promise<void> {
  const timed = async (probe: Probe) => {
    const start = performance.now();
    await send(url, probe);
    return (performance.now() - start) / 1000;
  };
  const idle: number[] = [], busy: number[] = [];
  while (idle.length < 200) idle.push(await timed(quick));
  let running = true;
  const reduction = timed(long).finally(() => running = false);
  while (running) busy.push(await timed(quick));
  const whole = await reduction, slowest = busy.reduce((a, b) => Math.max(a, b));
  report(
    `${busy.length} evaluations during a reduction of ${seconds(whole)}`,
    `median ${seconds(median(busy))}`,
    `slowest ${seconds(slowest)}`,
    `median when idle ${seconds(median(idle))}`,
  );
  expectBelow("The slowest evaluation, over the reduction's time", slowest / whole, 0.25);
}

export async function benchServe(): Promise<void> {
  const full = heatModel({ cells: 8 }), { model } = await reduce(full, { tolerance: 1e-6 });
  const saved = new TextDecoder().decode(serializeModel(model, "json"));
  const upload = serializeModel(full, "mat"), path = "/models/small/evaluate";
  const value = (await frequencyResponse(full, [0]))[0].get(0, 0).re;
  const evaluation = { path, body: '{"frequencies":[0,1]}', statuses: [200], value };
  const probes: Probe[] = [
    evaluation,
    { path: "/models", statuses: [200] },
    { path: "/models/small/simulate", body: '{"input":1,"times":[0,1,2]}', statuses: [200] },
    { path: "/evaluate", body: `{"model":${saved}}`, statuses: [200], value },
    { path: "/reduce?tolerance=1e-3", body: upload, statuses: [200, 503] },
    { path: "/reduce?tolerance=1e-3", body: upload.subarray(0, 500), statuses: [400, 503] },
    { path, body: '{"frequencies":[0,', statuses: [400] },
    { path, body: '{"frequencies":["high"]}', statuses: [400] },
    { path, body: JSON.stringify({ frequencies: Array(2e5).fill(1) }), statuses: [413] },
    { path, statuses: [405] },
    { path: "/nowhere", body: saved, statuses: [404] },
  ];
  const large = serializeModel(heatModel({ cells: 200 }), "mat");
  const long = { path: "/reduce?tolerance=1e-6", body: large, statuses: [200] };
  await withFile(async (file) => {
    await writeModel(file, model);
    for (
      const [name, script, ...args] of [
        ["abridge serve", "../src/cli/main.ts", "serve", `small=${file}`, "--port", "0"],
        ["The handler under Deno.serve", "serve_process.ts", file],
      ]
    ) {
      console.log(name);
      await using server = await startServer(script, args);
      await showLoad(server.url, server.pid, probes);
      await showLatency(server.url, evaluation, long);
    }
  });
}
