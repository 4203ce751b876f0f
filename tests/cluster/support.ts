import { fileURLToPath } from "node:url";
import { eventually } from "../parallel/support.ts";

const MAIN = fileURLToPath(import.meta.resolve("../../src/cli/main.ts"));

/** Runs `abridge worker` in a process of its own, and waits until it serves. */
export async function workerProcess(redis: string, ...words: string[]) {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", MAIN, "worker", "--redis", redis, "--concurrency", "1", "--json", ...words],
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const text = { stdout: "", stderr: "" };
  const read = async (name: keyof typeof text) => {
    for await (const part of child[name].pipeThrough(new TextDecoderStream())) text[name] += part;
  };
  const ended = Promise.all([child.status, read("stdout"), read("stderr")]);
  await eventually(() => text.stderr.includes("Serving"));
  return {
    pid: child.pid,
    async stop(signal: Deno.Signal) {
      child.kill(signal);
      return { code: (await ended)[0].code, ...text };
    },
    [Symbol.asyncDispose]: () => child[Symbol.asyncDispose](),
  };
}
