// serve_process.ts FILE: the handler under Deno.serve, as `abridge serve small=FILE` sets it up.
import { readModel } from "../src/files/mod.ts";
import { workerPool } from "../src/parallel/mod.ts";
import { createHandler, jobsModule } from "../src/serve/mod.ts";

const executor = await workerPool({ module: jobsModule(), concurrency: 1, retries: 0 });
Deno.serve(
  {
    hostname: "127.0.0.1",
    port: 0,
    onListen: ({ port }) => console.error(`Listening on http://127.0.0.1:${port}`),
  },
  createHandler({ models: { small: await readModel(Deno.args[0]) }, executor }),
);
