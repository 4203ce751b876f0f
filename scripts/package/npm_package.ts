// The tarball for npm. `deno pack` gives the types and the dependencies. Its JavaScript needs
// `using` and is hundreds of files, so esbuild's takes its place.
import type { Metafile, Plugin } from "esbuild";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import {
  builtName,
  compile,
  compileLight,
  DIST,
  ENTRY_POINTS,
  LIGHT,
  ROOT,
  runQuietly,
  withMissingBuiltIns,
} from "./compile.ts";

/** The fields of package.json that the build reads. */
export interface Manifest {
  readonly dependencies: Record<string, string>;
  readonly exports: Record<string, { types: string }>;
}

function filesIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => pattern.test(path)).map((path) => join(folder, path));
}

/** Fills `staging/package` with the declarations and the manual. */
export async function stageTypes(staging: string): Promise<Manifest> {
  const archive = join(staging, "types.tgz"), folder = join(staging, "package");
  const flags = ["--allow-dirty", "--no-source-maps"];
  await runQuietly(Deno.execPath(), ["pack", ...flags, "--output", archive]);
  await runQuietly("tar", ["-xzf", "types.tgz"], staging);
  for (const path of filesIn(folder, /\.js$/)) rmSync(path);
  // The declarations of an empty module are an empty file, which TypeScript takes for a script.
  for (const path of filesIn(folder, /\.d\.ts$/)) {
    if (Deno.readTextFileSync(path).trim() === "") Deno.writeTextFileSync(path, "export {};\n");
  }
  const manifest: Manifest = JSON.parse(Deno.readTextFileSync(join(folder, "package.json")));
  for (const { types } of Object.values(manifest.exports)) {
    const path = join(folder, types);
    const reference = '/// <reference lib="esnext.disposable" />\n';
    Deno.writeTextFileSync(path, reference + Deno.readTextFileSync(path));
  }
  return manifest;
}

/** The modules that the source finds beside itself at run time, such as a worker's program. */
function siblingPrograms(): Record<string, string> {
  const sibling = /new URL\(`(\w+)\$\{[^`]*import\.meta\.url/g;
  return Object.fromEntries(
    filesIn(join(ROOT, "src"), /\.ts$/).flatMap((path) =>
      [...Deno.readTextFileSync(path).matchAll(sibling)]
        .map(([, name]) => [name, join(dirname(path), `${name}.ts`)])
    ),
  );
}

/** The light entry point and the rest share one core, so that an error has one class. */
const sharedCore: Plugin = {
  name: "shared-core",
  setup: (builder) =>
    builder.onResolve(
      { filter: /\/core\/mod\.ts$/ },
      () => ({ path: "./core.js", external: true }),
    ),
};

/** The entry points that import nothing of Node's, directly or not. */
function portableEntries({ outputs }: Metafile): string[] {
  const isPortable = (output: string) => {
    const reached = new Set([output]);
    for (const path of reached) outputs[path]?.imports.forEach(({ path }) => reached.add(path));
    return ![...reached].some((path) => path.startsWith("node:"));
  };
  return Object.keys(outputs).filter(isPortable).map((path) => basename(path, ".js"))
    .filter((name) => name in ENTRY_POINTS);
}

function writeManifest(folder: string, { dependencies, exports }: Manifest): void {
  const manifest = {
    name: config.name,
    version: config.version,
    description: "Turns large simulation models into small ones with a known error.",
    license: config.license,
    type: "module",
    engines: { node: ">=20" },
    bin: { abridge: "lib/command.js" },
    // A user's bundler may drop any other file of which nothing is used.
    sideEffects: ["built_ins", "cli", "command"].map((name) => `./lib/${name}.js`),
    types: exports["."].types,
    exports: {
      ...Object.fromEntries(
        Object.entries(exports).map((
          [key, { types }],
        ) => [key, { types, default: `./lib/${builtName(key)}.js` }]),
      ),
      "./package.json": "./package.json",
    },
    dependencies,
  };
  Deno.writeTextFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}

/** Completes `staging/package` and packs it. It also tells which entry points a browser can load. */
export async function packTarball(
  staging: string,
  manifest: Manifest,
): Promise<{ tarball: string; portable: string[] }> {
  const folder = join(staging, "package"), outdir = join(folder, "lib");
  const { [LIGHT]: _, ...entries } = ENTRY_POINTS;
  const options = { outdir, platform: "node", minifyWhitespace: true } as const;
  await compile({ ...options, entryPoints: { core: join(ROOT, "src/core/mod.ts") } });
  await compileLight({ ...options, plugins: [sharedCore] });
  await compile({
    ...options,
    ...withMissingBuiltIns(staging),
    stdin: { contents: "" },
    outdir: undefined,
    outfile: join(outdir, "built_ins.js"),
    minify: true,
  });
  const built = await compile({
    ...options,
    banner: { js: 'import "./built_ins.js";' },
    entryPoints: { ...entries, ...siblingPrograms() },
    splitting: true,
    plugins: [sharedCore],
  });
  Deno.writeTextFileSync(join(outdir, "command.js"), '#!/usr/bin/env node\nimport "./cli.js";\n', {
    mode: 0o755,
  });
  cpSync(join(staging, "node_modules/core-js/LICENSE"), join(outdir, "LICENSE.core-js"));
  writeManifest(folder, manifest);
  const tarball = join(DIST, `${config.name.slice(1).replace("/", "-")}-${config.version}.tgz`);
  const files = filesIn(folder, /^/).filter((path) => Deno.statSync(path).isFile);
  await runQuietly(
    "tar",
    ["-czf", tarball, ...files.map((path) => path.slice(staging.length + 1))],
    staging,
  );
  return { tarball, portable: portableEntries(built) };
}
