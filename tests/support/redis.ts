import { eventually, freePort } from "../parallel/support.ts";

/** A Redis of the caller's own on a free loopback port, which keeps its data across restarts. */
export async function startRedis({ password = "" } = {}) {
  const port = freePort(), folder = Deno.makeTempDirSync();
  const settings = {
    bind: "127.0.0.1",
    port,
    dir: folder,
    appendonly: "yes",
    save: "",
    requirepass: password,
  };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  let server: Deno.ChildProcess | undefined;

  async function start() {
    server = new Deno.Command("redis-server", { args, stdout: "null" }).spawn();
    const connect = () => Deno.connect({ hostname: "127.0.0.1", port }).catch(() => undefined);
    (await eventually(connect)).close();
  }
  async function kill() {
    server?.kill("SIGKILL");
    await server?.status;
    server = undefined;
  }
  await start();
  return {
    url: `redis://${password && `:${encodeURIComponent(password)}@`}127.0.0.1:${port}`,
    start,
    kill,
    async [Symbol.asyncDispose]() {
      await kill();
      Deno.removeSync(folder, { recursive: true });
    },
  };
}

/** A Redis that must be left running: the one that .ci/run has started, or else a new one. */
export async function sharedRedis(): Promise<{ url: string } & AsyncDisposable> {
  const url = Deno.env.get("ABRIDGE_TEST_REDIS");
  return url ? { url, async [Symbol.asyncDispose]() {} } : await startRedis();
}
