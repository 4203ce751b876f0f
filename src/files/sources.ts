// Gathers the files and assignments that together describe a model.
import { checkChoice, InputError } from "../core/mod.ts";
import {
  type FileContents,
  findVariable,
  mergeContents,
  type ParseOptions,
  type Role,
  ROLES,
  soleVariable,
  spelledRole,
  stemOf,
  type Variable,
} from "../formats/mod.ts";
import { kindOf, toPath } from "./paths.ts";
import { readPath, splitSelector } from "./read_matrices.ts";

/**
 * Where a model is: a file, a folder, a stem, or `FILE:STRUCT`; the file or `FILE:NAME` of each
 * matrix, and of the `map` of equations; or a list of paths and assignments such as `K=stiff.hb`.
 */
export type ModelSource =
  | string
  | URL
  | readonly (string | URL)[]
  | { readonly [Part in Role | "map"]?: string | URL };

/** The merged contents of a source, with what its assignments and selector chose. */
export interface Gathered {
  /** Every variable that was read. An assigned one has the name of its part. */
  readonly contents: FileContents;
  /** The assigned parts, as `assembleModel` takes them. */
  readonly variables: { readonly [R in Role]?: string };
  /** What followed the colon in `FILE:NAME`. */
  readonly selected?: string;
}

const MAP_EXTENSIONS = [".mapping", ".dof", ".mapping.gz", ".dof.gz"];

export type Item = readonly [part: string | undefined, path: string];

export async function itemsOf(source: ModelSource): Promise<Item[]> {
  if (typeof source === "object" && source && !(source instanceof URL) && !Array.isArray(source)) {
    return Object.entries(source).filter(([, path]) => path).map((
      [part, path],
    ) => [part, toPath(path)]);
  }
  const items: Item[] = [];
  for (const text of ([source].flat() as (string | URL)[]).map(toPath)) {
    const [matched, part, path] = /^([a-z]+)=(.+)$/is.exec(text) ?? [];
    items.push(matched && !await kindOf(text) ? [part, path] : [undefined, text]);
  }
  return items;
}

export class Gathering {
  readonly #options: ParseOptions;
  readonly #files = new Map<string, FileContents>();

  constructor(options: ParseOptions) {
    this.#options = options;
  }

  get paths(): string[] {
    return [...this.#files.keys()];
  }

  async read(path: string): Promise<FileContents> {
    if (!this.#files.has(path)) this.#files.set(path, await readPath(path, this.#options));
    return this.#files.get(path)!;
  }

  /** The variable that `FILE`, `FILE:NAME` or, beside whole files, `NAME` stands for. */
  async variable(role: Role, text: string, whole: readonly FileContents[]): Promise<Variable> {
    const [path, name] = await splitSelector(text);
    if (name !== undefined) return findVariable(await this.read(path), name);
    const inWhole = whole.length > 0 && !/[\\/]/.test(path) && !await kindOf(path);
    if (inWhole) return findVariable({ ...mergeContents(whole), file: whole[0].file }, path);
    return soleVariable(await this.read(path), role);
  }

  /** The maps of equations that lie beside the files read so far, under the same stems. */
  async companions(): Promise<FileContents[]> {
    const maps = [];
    for (const stem of new Set(this.paths.map(stemOf))) {
      for (const path of MAP_EXTENSIONS.map((extension) => stem + extension)) {
        if (await kindOf(path) === "file") maps.push(await this.read(path));
      }
    }
    return maps;
  }

  /** The contents of the items that are not assignments, and the first selector among them. */
  async wholeFiles(items: readonly Item[]): Promise<{ whole: FileContents[]; selected?: string }> {
    const whole: FileContents[] = [];
    let selected: string | undefined;
    for (const [, text] of items.filter(([part]) => !part)) {
      const [path, name] = await splitSelector(text);
      whole.push(await this.read(path));
      selected ??= name;
    }
    return { whole, selected };
  }

  /** Merges the items with variables that have their parts already. */
  async gather(
    items: readonly Item[],
    given: readonly (readonly [Role, Variable])[] = [],
  ): Promise<Gathered> {
    const { whole, selected } = await this.wholeFiles(items), assigned = new Map(given);
    let map: FileContents | undefined;
    for (const [part, text] of items) {
      if (part?.toLowerCase() === "map") {
        map = await this.read(text);
        if (!map.equations) {
          throw new InputError("invalid_argument", `${text} is not a map of equations.`);
        }
      } else if (part) {
        const role = spelledRole(part) ??
          checkChoice("The name before =", part, [...ROLES, "map" as Role]);
        if (assigned.has(role)) throw new InputError("ambiguous", `${role} is assigned twice.`);
        assigned.set(role, await this.variable(role, text, whole));
      }
    }
    const file = this.paths.join(", "), maps = map ? [map] : await this.companions();
    // An assigned variable replaces its original, and whatever else has its new name.
    const originals = new Set([...assigned.values()].map(({ matrix }) => matrix));
    const kept = [...new Set(whole)].map((contents) => ({
      ...contents,
      variables: contents.variables.filter(({ name, matrix }) =>
        !assigned.has(name as Role) && !originals.has(matrix)
      ),
    }));
    const renamed = [];
    for (const path of this.paths) {
      const contents = await this.read(path);
      if (!whole.includes(contents) && !maps.includes(contents)) {
        renamed.push({ ...contents, variables: [], skipped: [], model: undefined });
      }
    }
    const variables = [...assigned].map(([name, variable]) => ({ ...variable, name }));
    const parts = { format: "", variables, skipped: [], warnings: [] };
    return {
      contents: { ...mergeContents([...maps, parts, ...renamed, ...kept]), file },
      variables: Object.fromEntries([...assigned.keys()].map((role) => [role, role])),
      selected,
    };
  }
}

/** Reads everything that a source names, each file once. */
export async function gatherSource(
  source: ModelSource,
  options: ParseOptions = {},
): Promise<Gathered> {
  const items = await itemsOf(source);
  if (items.length === 0) throw new InputError("invalid_argument", "No file is named.");
  return new Gathering(options).gather(items);
}
