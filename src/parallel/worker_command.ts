// How each runtime starts a worker process.
import { existsSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const PERMISSIONS = ["read", "write", "net", "env", "run", "sys", "ffi"] as const;

interface DenoGlobal {
  readonly permissions: { querySync(query: { name: string }): { state: string; partial: boolean } };
}

/** Deno would look for its configuration near our program, and so miss the module's imports. */
function configNear(path: string): string[] {
  const folder = dirname(path);
  const found = ["deno.json", "deno.jsonc"].map((name) => join(folder, name)).find(existsSync);
  if (found) return ["--config", found];
  return folder === path ? [] : configNear(folder);
}

/** A worker gets the permissions that this process has without restriction, and no others. */
function denoOptions({ permissions }: DenoGlobal, module: string | undefined): string[] {
  const granted = PERMISSIONS.filter((name) => {
    const { state, partial } = permissions.querySync({ name });
    return state === "granted" && !partial;
  });
  const local = module?.startsWith("file:") && granted.includes("read");
  return [
    ...granted.length === PERMISSIONS.length ? ["-A"] : granted.map((name) => `--allow-${name}`),
    ...local ? configNear(fileURLToPath(module!)) : [],
  ];
}

/** This process's options, less those that would replace the worker's program or claim a port. */
function inheritedOptions(): string[] {
  const isScript = (word = "") => /^(-e|-p|-pe|--eval|--print|--input-type)$/.test(word);
  return process.execArgv.filter((word, k, words) =>
    !isScript(word.split("=")[0]) && !isScript(words[k - 1]) && !/^--(inspect|watch|hot)/.test(word)
  );
}

/** The arguments with which this runtime's executable becomes a worker for `module`. */
export function workerArguments(module?: string, runtimeOptions?: readonly string[]): string[] {
  // `deno task pack` finds this pattern, and builds the file as JavaScript beside this code.
  const url = new URL(`worker_main${extname(import.meta.url)}`, import.meta.url);
  const program = [url.protocol === "file:" ? fileURLToPath(url) : url.href];
  if (module) program.push(module);
  const { Deno: deno } = globalThis as { Deno?: DenoGlobal };
  if (!deno) return [...runtimeOptions ?? inheritedOptions(), ...program];
  return ["run", "--no-prompt", ...runtimeOptions ?? denoOptions(deno, module), ...program];
}
