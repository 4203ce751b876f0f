// What a time step costs after reduction, as the full model grows tenfold.
import { simulate } from "../mod.ts";
import { chafeeInfanteModel } from "../src/gallery/mod.ts";
import { largestEntry, subtract } from "../src/linalg/mod.ts";
import { podDeim, podGalerkin } from "../src/reduce/mod.ts";
import type { NonlinearModel } from "../src/systems/mod.ts";
import { expectBelow, inTurns, report, seconds } from "./measure.ts";

const SIZES = [1000, 10_000], ORDER = 10, ENTRIES = 14, STEPS = 200, DURATION = 2;
const times = Array.from({ length: 101 }, (_, k) => k / 100 * DURATION);
const run = { input: (t: number) => 2 * Math.sin(Math.PI * t) ** 2, times, step: DURATION / STEPS };

async function modelsOf(nodes: number): Promise<Record<string, NonlinearModel>> {
  const full = chafeeInfanteModel({ nodes });
  const snapshots = await simulate(full, { ...run, states: true });
  const reduced = {
    "POD-Galerkin": (await podGalerkin(full, snapshots, { order: ORDER })).model,
    "DEIM": (await podDeim(full, snapshots, { order: ORDER, entries: ENTRIES })).model,
  };
  for (const [name, model] of Object.entries(reduced)) {
    const { outputs } = await simulate(model, run);
    const error = largestEntry(subtract(outputs, snapshots.outputs)) / largestEntry(outputs);
    expectBelow(`The error of ${name} at ${nodes} nodes`, error, 1e-4);
  }
  return { "full model": full, ...reduced };
}

export async function benchDeim(): Promise<void> {
  console.log(`A Radau step of Chafee–Infante, reduced to order ${ORDER} and ${ENTRIES} entries`);
  const small = await modelsOf(SIZES[0]), large = await modelsOf(SIZES[1]);
  for (const name of Object.keys(small)) {
    const works = [small, large].map((models) => () => simulate(models[name], run));
    const taken = await inTurns(works, name === "DEIM" ? 41 : 3);
    report(
      name,
      ...taken.map((time, k) => `${seconds(time / STEPS)} at ${SIZES[k]} nodes`),
      `ratio ${(taken[1] / taken[0]).toFixed(2)}`,
    );
  }
}
