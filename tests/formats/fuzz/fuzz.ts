import { AbridgeError } from "../../../src/core/mod.ts";
import { assembleAnyModel, exportableMatrices, parseMatrices } from "../../../src/formats/mod.ts";
import { uniformSource } from "../../support/matrices.ts";
import { mutate } from "./mutate.ts";
import type { Seed } from "./seeds.ts";

// Lower than the defaults, so that a mutant which is valid but huge takes little time.
const limits = { maxDimension: 1e5 };

/** Reads `runs` mutants of a file, and gives those that threw anything but an error of ours. */
export async function fuzz(
  { name, bytes, wrap = (bytes) => bytes }: Seed,
  runs: number,
  seed: number,
) {
  const uniform = uniformSource(seed),
    below = (limit: number) => Math.floor((uniform() + 1) / 2 * limit);
  const strays: string[] = [];
  let refused = 0, slowest = 0;
  await parseMatrices(wrap(bytes), { name });
  for (let run = 0; run < runs; run++) {
    const mutant = wrap(mutate(bytes, below)), start = performance.now();
    let contents;
    try {
      contents = await parseMatrices(mutant, { name, limits });
      exportableMatrices(contents);
      await assembleAnyModel(contents, run % 2 ? {} : { inputs: [1] });
    } catch (error) {
      const ours = error instanceof AbridgeError && error.message.startsWith(name);
      if (!contents) refused++;
      if (!ours) strays.push(`${name}, seed ${seed}, run ${run}: ${(error as Error).stack}`);
    }
    slowest = Math.max(slowest, performance.now() - start);
  }
  return { strays, refused, slowest };
}
