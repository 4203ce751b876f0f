// deno task pack: builds the npm tarball and the bundles into dist/, and checks their sizes.
import { stop } from "esbuild";
import { mkdirSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { BUDGETS, gzippedSize, writeBundles } from "./package/bundles.ts";
import { DIST, ROOT, runQuietly } from "./package/compile.ts";
import { packTarball, stageTypes } from "./package/npm_package.ts";

/** Gives esbuild a `node_modules`, with the versions that deno.lock holds. */
async function installLocked(folder: string, names: readonly string[]): Promise<void> {
  const lock = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.lock")));
  const locked = Object.entries<string>(lock.specifiers);
  const versionOf = (name: string) =>
    locked.find(([specifier]) => specifier.startsWith(`npm:${name}@`))?.[1].split("_")[0];
  const dependencies = Object.fromEntries(names.map((name) => [name, versionOf(name)]));
  const unlocked = names.find((name) => !dependencies[name]);
  if (unlocked) throw new Error(`deno.lock lacks ${unlocked}. Run deno install.`);
  Deno.writeTextFileSync(join(folder, "package.json"), JSON.stringify({ dependencies }));
  await runQuietly(Deno.execPath(), ["install", "--quiet"], folder);
}

const kilobytes = (bytes: number) => `${Math.round(bytes / 1e3)} kB`;
const staging = Deno.makeTempDirSync();
try {
  rmSync(DIST, { recursive: true, force: true });
  mkdirSync(DIST);
  const manifest = await stageTypes(staging);
  await installLocked(staging, [...Object.keys(manifest.dependencies), "core-js"]);
  const { tarball, portable } = await packTarball(staging, manifest);
  console.log(`${relative(ROOT, tarball)}: ${kilobytes(Deno.statSync(tarball).size)}`);
  for (const [name, path] of Object.entries(await writeBundles(staging, portable))) {
    const size = gzippedSize(path), budget = BUDGETS[name as keyof typeof BUDGETS];
    console.log(`${name}: ${kilobytes(size)} gzipped, of ${kilobytes(budget)} allowed`);
    if (size >= budget) Deno.exitCode = 1;
  }
} finally {
  rmSync(staging, { recursive: true });
  await stop();
}
