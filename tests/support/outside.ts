// Things from outside the repository. A test that needs one is skipped without it, except when
// CI=true, where it runs and fails.
import { fileURLToPath } from "node:url";

const required = Deno.env.get("CI") === "true";

/** The path of a public benchmark file, in the folder `shared` beside the repository. */
export function sharedPath(path: string): string {
  return fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
}

function succeeds(probe: () => unknown): boolean {
  try {
    return Boolean(probe());
  } catch {
    return false;
  }
}

const runs = (program: string, ...args: string[]) =>
  succeeds(() => new Deno.Command(program, { args }).outputSync().success);

export function hasPythonModule(name: string): boolean {
  return runs("python3", "-c", `import importlib.util as u; assert u.find_spec('${name}')`);
}

const probes = {
  shared: () => succeeds(() => Deno.statSync(sharedPath("data"))),
  scipy: () => hasPythonModule("scipy"),
  redis: () => runs("redis-server", "--version"),
  octave: () => runs("octave-cli", "--eval", "pkg load control"),
  chromium: () => runs("chromium", "--version"),
};
const found: Partial<Record<keyof typeof probes, boolean>> = {};

/** Options for `Deno.test`: `Deno.test("…", needs("shared", "scipy"), () => { … })`. */
export function needs(...things: (keyof typeof probes)[]): { ignore: boolean } {
  return { ignore: !required && !things.every((thing) => found[thing] ??= probes[thing]()) };
}

/**
 * Runs Python statements with `np`, `scipy` and the JSON value `data` in scope, and returns what
 * they assign to `result`. NumPy arrays come back as nested lists.
 */
export async function python(statements: string, data: unknown = null) {
  const program = [
    "import json, sys, numpy as np, scipy",
    "data = json.load(sys.stdin)",
    statements,
    "print(json.dumps(result, default=lambda x: x.tolist()))",
  ].join("\n");
  const child = new Deno.Command("python3", {
    args: ["-c", program],
    env: { OPENBLAS_NUM_THREADS: "1" },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const [{ success, stdout, stderr }] = await Promise.all([
    child.output(),
    new Blob([JSON.stringify(data)]).stream().pipeTo(child.stdin),
  ]);
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout));
}
