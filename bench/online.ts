// What a service pays: to start, and to evaluate a reduced model.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import config from "../deno.json" with { type: "json" };
import { complex, createStepper, transferFunction } from "../mod.ts";
import { writeModel } from "../src/files/mod.ts";
import { frobeniusNorm } from "../src/linalg/mod.ts";
import { randomStableModel } from "../tests/support/models.ts";
import {
  against,
  expectBelow,
  inTurns,
  python,
  report,
  seconds,
  timeOf,
  withFile,
} from "./measure.ts";

const REPEATS = 10_000, STEP = 0.01;

export async function benchEvaluation(): Promise<void> {
  console.log("A reduced model of order 50, with 3 inputs and 3 outputs");
  const model = randomStableModel(50, { inputs: 3, outputs: 3 }), H = transferFunction(model);
  const stepper = createStepper(model, STEP), input = Float64Array.of(1, 1, 1);
  const each = async (work: (k: number) => unknown) =>
    await timeOf(() => {
      for (let k = 0; k < REPEATS; k++) work(k);
    }) / REPEATS;
  const step = await each(() => stepper.step(input)),
    frequency = await each((k) => H(complex(0, k)));
  const peer = await withFile(async (path) => {
    await writeModel(path, model);
    return python("evaluation", [path, STEP]);
  });
  expectBelow(
    "The difference from SciPy",
    peer && Math.abs(frobeniusNorm(H(complex(0, REPEATS - 1))) / peer.norm! - 1),
    1e-10,
  );
  report("one time step", seconds(step), against("NumPy", step, peer?.step));
  report("one frequency", seconds(frequency), against("SciPy", frequency, peer?.seconds));
}

const importOf = (library: string) => `import { FirstOrderModel, reduce } from "${library}";`;
const FIRST_REDUCTION = `
const rod = (entry) => Array.from({ length: 20 }, (_, i) => entry(i));
const A = rod((i) => rod((j) => i === j ? -2 : +(Math.abs(i - j) === 1)));
const model = new FirstOrderModel({ A, B: rod((i) => [+(i === 0)]), C: [rod((i) => +(i === 5))] });
await reduce(model, { tolerance: 1e-3 });`;

/** Unpacks what `deno task pack` built into a folder, and gives the library's path from there. */
function unpackInto(folder: string): string | undefined {
  const tarball = new URL(`../dist/abridge-mor-${config.version}.tgz`, import.meta.url);
  if (!existsSync(tarball)) return void console.log("  deno task pack has not run; source only");
  new Deno.Command("tar", { args: ["-xzf", fileURLToPath(tarball), "-C", folder] }).outputSync();
  new Deno.Command(Deno.execPath(), { args: ["install"], cwd: `${folder}/package` }).outputSync();
  return "./lib/abridge.js";
}

export async function benchStart(): Promise<void> {
  console.log("Start-up, beyond that of an empty script");
  const folder = Deno.makeTempDirSync();
  const script = (home: string) => (text: string, k: number) => {
    const path = `${home}/${k}.js`;
    Deno.writeTextFileSync(path, text);
    return () => {
      if (!new Deno.Command(Deno.execPath(), { args: ["run", path] }).outputSync().success) {
        throw new Error(`${text} failed.`);
      }
    };
  };
  try {
    for (
      const [name, home, library] of [
        ["source", folder, import.meta.resolve("../mod.ts")],
        ["tarball", `${folder}/package`, unpackInto(folder)],
      ] as const
    ) {
      if (!library) continue;
      const texts = ["", importOf(library), importOf(library) + FIRST_REDUCTION];
      const [empty, imported, reduced] = await inTurns(texts.map(script(home)), 9);
      report(`${name}, import`, seconds(imported - empty));
      report(`${name}, import and a first reduce of order 20`, seconds(reduced - empty));
    }
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
