// The files for browsers and edge runtimes, which hold their dependencies.
import type { Plugin } from "esbuild";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { kernelBytes } from "../../src/wasm/mod.ts";
import {
  compile,
  compileLight,
  DIST,
  ENTRY_POINTS,
  LIGHT,
  ROOT,
  withMissingBuiltIns,
} from "./compile.ts";

/** The most that a bundle may weigh, in bytes after gzip. */
export const BUDGETS = { online: 50e3, reduce: 400e3 } as const;

export function gzippedSize(path: string): number {
  return gzipSync(Deno.readFileSync(path)).length;
}

/** HDF5 weighs megabytes, and compiles its own WebAssembly at run time. */
const withoutHdf5: Plugin = {
  name: "without-hdf5",
  setup(builder) {
    builder.onResolve({ filter: /^npm:h5wasm/ }, () => ({ path: "hdf5", namespace: "absent" }));
    builder.onLoad({ filter: /^/, namespace: "absent" }, () => ({
      resolveDir: ROOT,
      contents: `import { InputError } from "./src/core/mod.ts";
        export const ready = { then: (_, reject) => reject(new InputError(
          "unsupported", "MAT v7.3 is not read at the edge. Save the file with -v7.")) };`,
    }));
  },
};

/** Writes the bundles, and gives the path of each one that has a budget. */
export async function writeBundles(
  packages: string,
  portable: readonly string[],
): Promise<Record<keyof typeof BUDGETS, string>> {
  const light = { bundledFrom: packages, minify: true, external: ["node:*"] };
  const full = { ...light, ...withMissingBuiltIns(packages) }, browser = join(DIST, "browser");
  const oneFile = (outfile: string, exports: Record<string, string>) => {
    const contents = Object.entries(exports)
      .map(([entry, names]) => `export ${names} from ${JSON.stringify(ENTRY_POINTS[entry])};`);
    const stdin = { contents: contents.join("\n"), resolveDir: ROOT };
    return compile({ ...full, outfile, stdin, plugins: [withoutHdf5] });
  };
  await compileLight({ ...light, outdir: browser });
  await compile({
    ...full,
    entryPoints: Object.fromEntries(portable.map((name) => [name, ENTRY_POINTS[name]])),
    outdir: browser,
    splitting: true,
    chunkNames: "chunks/[hash]",
  });
  await oneFile(join(DIST, "edge/abridge.js"), { abridge: "*", serve: "*" });
  Deno.writeFileSync(join(DIST, "edge/kernels.wasm"), kernelBytes("portable"));
  const reduce = join(packages, "reduce.js");
  await oneFile(reduce, { abridge: "{ reduce }" });
  return { online: join(browser, `${LIGHT}.js`), reduce };
}
