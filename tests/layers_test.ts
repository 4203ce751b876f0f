import { dirname, join, normalize } from "node:path/posix";
import { assertEquals, assertGreater } from "./support/assert.ts";

const LAYERS = [
  ["core", "wasm"],
  ["linalg", "random"],
  ["systems", "optimize", "surrogate"],
  ["reduce"],
  ["infer", "uncertainty", "multifidelity"],
  ["formats", "files", "gallery", "report", "parallel", "cluster", "serve"],
  ["cli"],
];
const RUNTIME_FOLDERS = ["files", "parallel", "cluster", "cli"];
const SOURCE = new URL("../src/", import.meta.url);

function listFiles(folder = ""): string[] {
  return [...Deno.readDirSync(new URL(folder, SOURCE))].flatMap(({ name, isDirectory }) =>
    isDirectory ? listFiles(`${folder}${name}/`) : name.endsWith(".ts") ? [folder + name] : []
  );
}

const folderOf = (path: string) => path.split("/")[0];
const layerOf = (path: string) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));

const files = listFiles().filter((path) => !path.startsWith("wasm/generated/")).map((path) => {
  const code = Deno.readTextFileSync(new URL(path, SOURCE)).replace(
    /\/\*[^]*?\*\/|^\s*\/\/.*/gm,
    "",
  );
  const specifiers = [...code.matchAll(/^(?:import|export|\}).*?\bfrom "(.+)"|\bimport\("(.+?)"/gm)]
    .map((match) => match[1] ?? match[2]);
  return { path, code, specifiers };
});

const crossings = files.flatMap(({ path, specifiers }) =>
  specifiers.filter((specifier) => specifier.startsWith(".") && specifier.endsWith(".ts"))
    .map((specifier) => ({ from: path, to: normalize(join(dirname(path), specifier)) }))
).filter(({ from, to }) => folderOf(from) !== folderOf(to));

Deno.test("every folder has a layer, and imports only from its own or a lower one", () => {
  assertGreater(crossings.length, 100);
  assertEquals(files.filter(({ path }) => layerOf(path) < 0).map(({ path }) => path), []);
  assertEquals(
    crossings.filter(({ from, to }) => layerOf(to) < 0 || layerOf(to) > layerOf(from)),
    [],
  );
});

Deno.test("a folder is entered only through its mod.ts", () => {
  assertEquals(crossings.filter(({ to }) => to !== `${folderOf(to)}/mod.ts`), []);
});

Deno.test("no folders import each other in a cycle", () => {
  let edges = crossings.map(({ from, to }) => [folderOf(from), folderOf(to)]);
  // Peeling off the folders that import nothing leaves exactly what lies on or above a cycle.
  for (let count = 0; count !== edges.length;) {
    count = edges.length;
    const importers = new Set(edges.map(([from]) => from));
    edges = edges.filter(([, to]) => importers.has(to));
  }
  assertEquals(edges, []);
});

Deno.test("only the outer folders use a runtime's own APIs", () => {
  const offenders = files.filter(({ path, code, specifiers }) =>
    !RUNTIME_FOLDERS.includes(folderOf(path)) &&
    (/\b(Deno|process|Bun|console)\.[a-zA-Z]/.test(code) ||
      specifiers.some((s) => s.startsWith("node:")))
  );
  assertEquals(offenders.map(({ path }) => path), []);
});

Deno.test("only the binding sees an address", () => {
  const offenders = files.filter(({ path, code }) =>
    folderOf(path) !== "wasm" && /\.address\b(?!\()|\bWebAssembly\.[A-Z]/.test(code)
  );
  assertEquals(offenders.map(({ path }) => path), []);
});

Deno.test("the source needs no import map, so that it can be imported from a URL", () => {
  const bare = files.flatMap(({ specifiers }) => specifiers).filter((s) =>
    !/^(\.|npm:|node:)/.test(s)
  );
  assertEquals(bare, []);
});
