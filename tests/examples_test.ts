// Runs the examples in comments and in the manual. `deno test --doc` runs them too, but loads the
// library anew for each, which takes minutes.
import config from "../deno.json" with { type: "json" };
import { assertGreater } from "./support/assert.ts";

const ROOT = new URL("../", import.meta.url);
const entryPoints: Record<string, string> = config.exports;

function filesIn(folder: string): string[] {
  return [...Deno.readDirSync(new URL(folder, ROOT))].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesIn(`${folder}${name}/`) : /\.(ts|md)$/.test(name) ? [folder + name] : []
  );
}

/** The fenced TypeScript blocks of a file, but for those marked `ignore`. */
function examplesIn(path: string) {
  const whole = Deno.readTextFileSync(new URL(path, ROOT));
  const text = path.endsWith(".ts") ? whole.replace(/^ *\* ?/gm, "") : whole;
  return [...text.matchAll(/^ *```(?:ts|js)\n([^]*?)^ *```$/gm)].map((match) => ({
    name: `${path}:${text.slice(0, match.index).split("\n").length}`,
    code: match[1],
  }));
}

function withResolvedImports(code: string): string {
  return code.replace(/"@abridge\/mor(\/[\w-]+)?"/g, (specifier, entry = "") => {
    const path = entryPoints[`.${entry}`];
    return path ? JSON.stringify(new URL(path, ROOT)) : specifier;
  });
}

const examples = ["README.md", "mod.ts", ...filesIn("src/"), ...filesIn("docs/")].flatMap(
  examplesIn,
);

Deno.test("the examples are found", () => assertGreater(examples.length, 100));

for (const { name, code } of examples) {
  Deno.test(`the example at ${name} runs`, async () => {
    const source = `${withResolvedImports(code)}\n// ${name}`;
    await import(`data:application/typescript,${encodeURIComponent(source)}`);
  });
}
