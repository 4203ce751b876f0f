// What the npm package and the bundles share: the entry points, and esbuild on Deno's source.
import { build, type BuildOptions, type Metafile, type Plugin } from "esbuild";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const DIST = join(ROOT, "dist");

/** The entry point that must stay small, and so is built apart from the rest. */
export const LIGHT = "online";

/** Each entry point's source, by the name of its built file. */
export const ENTRY_POINTS: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(config.exports).map(([key, path]) => [builtName(key), resolve(ROOT, path)]),
);

export function builtName(exportKey: string): string {
  return exportKey === "." ? "abridge" : exportKey.slice(2).replaceAll("/", "-");
}

/** Runs a program, and shows what it printed only if it fails. */
export async function runQuietly(program: string, args: string[], cwd = ROOT): Promise<void> {
  const { success, stderr } = await new Deno.Command(program, { args, cwd }).output();
  if (!success) throw new Error(`${args.join(" ")}: ${new TextDecoder().decode(stderr)}`);
}

/** Turns `npm:name@1/file` into `name/file`, and tells esbuild that importing does no work. */
function denoSource(packages: string | undefined): Plugin {
  return {
    name: "deno-source",
    setup(builder) {
      builder.onResolve({ filter: /^npm:/ }, ({ path, kind }) => {
        const bare = path.replace(/^npm:(@?[^@]+)@[^/]+/, "$1");
        return packages
          ? builder.resolve(bare, { kind, resolveDir: packages })
            .then((found) => ({ ...found, sideEffects: false }))
          : { path: bare, external: true, sideEffects: false };
      });
      builder.onResolve(
        { filter: /^\..*\.ts$/ },
        ({ path, resolveDir }) => ({ path: resolve(resolveDir, path), sideEffects: false }),
      );
    },
  };
}

/** Options for esbuild. With `bundledFrom`, npm packages are taken from that folder's `node_modules`. */
export type CompileOptions = BuildOptions & { readonly bundledFrom?: string };

export async function compile({ bundledFrom, ...options }: CompileOptions): Promise<Metafile> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    bundle: true,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    logLevel: "error",
    tsconfigRaw: {},
    ...options,
    plugins: [...options.plugins ?? [], denoSource(bundledFrom)],
    metafile: true,
  });
  return metafile;
}

/** Supplies the built-ins that older runtimes lack, from the core-js in `packages`. */
export function withMissingBuiltIns(packages: string): BuildOptions {
  return {
    inject: [join(ROOT, "scripts/package/missing_built_ins.cjs")],
    nodePaths: [join(packages, "node_modules")],
  };
}

/**
 * Builds the light entry point. It calls no lazy import, but esbuild would keep everything that one
 * can reach, so they are left unresolved.
 */
export async function compileLight(options: CompileOptions): Promise<void> {
  const skipLazyImports: Plugin = {
    name: "skip-lazy-imports",
    setup: (builder) =>
      builder.onResolve(
        { filter: /^/ },
        ({ kind }) => kind === "dynamic-import" ? { external: true } : undefined,
      ),
  };
  const { outputs } = await compile({
    ...options,
    entryPoints: { [LIGHT]: ENTRY_POINTS[LIGHT] },
    plugins: [skipLazyImports, ...options.plugins ?? []],
  });
  const lazy = Object.values(outputs).flatMap(({ imports }) => imports)
    .find(({ kind }) => kind === "dynamic-import");
  if (lazy) throw new Error(`The entry point ${LIGHT} must not import ${lazy.path} lazily.`);
}
