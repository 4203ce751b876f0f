import { connectCluster, startClusterWorker } from "../../src/cluster/mod.ts";
import type { Executor } from "../../src/core/mod.ts";
import { metropolisHastings } from "../../src/infer/mod.ts";
import { minimizeMultidisciplinary, minimizeMultifidelity } from "../../src/multifidelity/mod.ts";
import { workerPool } from "../../src/parallel/mod.ts";
import { uniformDistribution } from "../../src/random/mod.ts";
import { estimateStatistics } from "../../src/uncertainty/mod.ts";
import { assertEquals, assertLess } from "../support/assert.ts";
import { needs } from "../support/outside.ts";
import { sharedRedis } from "../support/redis.ts";
import { bowl, firstDiscipline, gaussian, growth, secondDiscipline } from "./method_models.ts";

async function runMethods(executor?: Executor) {
  const bounds = { lower: [-3, -3], upper: [3, 3] };
  return {
    chains: await metropolisHastings({ logDensity: gaussian, bounds }, {
      warmup: 20,
      samples: 20,
      executor,
    }),
    statistics: await estimateStatistics({
      high: growth,
      low: { model: ([u]) => u, cost: 0.01 },
      inputs: [uniformDistribution(0, 1)],
    }, { budget: 80, executor }),
    multifidelity: await minimizeMultifidelity({
      high: bowl,
      low: ([a, b]) => a * a + b * b,
      x0: [-1, 2],
      bounds,
    }, { executor }),
    coupled: await minimizeMultidisciplinary({
      x0: [2],
      disciplines: {
        first: { inputs: [1], outputs: [0], high: firstDiscipline },
        second: { inputs: [0], outputs: [1], high: secondDiscipline },
      },
      objective: (_, [y]) => (y - 1) ** 2,
    }, { executor }),
  };
}

Deno.test(
  "chains, estimators and coupled designs are the same on each executor",
  needs("redis"),
  async () => {
    await using server = await sharedRedis();
    const where = { module: import.meta.resolve("./method_models.ts"), queue: crypto.randomUUID() };
    await using _worker = await startClusterWorker(server.url, { ...where, concurrency: 1 });
    await using cluster = await connectCluster(server.url, where);
    await using pool = await workerPool({ module: where.module, concurrency: 2 });
    const here = await runMethods();
    for (const executor of [pool, cluster]) assertEquals(await runMethods(executor), here);

    const { value, rmse } = here.statistics.mean;
    assertLess(Math.abs(value - (Math.E - 1)), 4 * rmse);
    assertLess(here.multifidelity.value, 1e-8);
    // The coupled equations give y₀ = 1.2·x.
    assertLess(Math.abs(here.coupled.x[0] - 1 / 1.2), 1e-4);
  },
);
