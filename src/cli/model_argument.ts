// MODEL, and the flags that say how to read it.
import { realpath } from "node:fs/promises";
import { checkChoice, checkNonNegative } from "../core/mod.ts";
import { readModel, type ReadModelOptions } from "../files/mod.ts";
import { addDamping, DEFAULT_LIMITS } from "../formats/mod.ts";
import { GALLERY, galleryModel } from "../gallery/mod.ts";
import type { AnyModel, LinearModel, RayleighDamping } from "../systems/mod.ts";
import { type Arguments, decimal, type Flag, usageError } from "./arguments.ts";
import { parseBand } from "./band.ts";
import { table } from "./display.ts";
import { PARAMETER_FLAGS, PARAMETER_NOTE, parameterOptions } from "./parameters.ts";

/** The flags that make a model of matrices, or change one. */
export const BUILDING_FLAGS: readonly Flag[] = [
  { name: "inputs", value: "PORT,...", list: true, help: "unit loads, in place of B" },
  { name: "outputs", value: "PORT,...", list: true, help: "sensors, in place of C" },
  { name: "rayleigh", value: "SPEC", help: "damping: A,B for A·M + B·K, or RATIO@LO:HI[Hz]" },
  { name: "modal-damping", value: "RATIO", help: "the same damping ratio for every mode" },
  { name: "modes", value: "N", help: "with --modal-damping: keep only the N lowest modes" },
  ...PARAMETER_FLAGS,
];

export const MODEL_FLAGS: readonly Flag[] = [
  ...BUILDING_FLAGS,
  { name: "triangle", value: "KIND", help: "a lone triangle is: symmetric or as-stored" },
  { name: "limit", value: "NAME=N", list: true, help: "raise a limit on the size of files" },
];

export const MODEL_NOTES: readonly string[] = [
  "MODEL is a file, a folder, the common stem of files (rail for rail.A, ...),\n" +
  "assignments (K=stiff.hb M=mass.hb map=mass.mapping, A=sys.mat:Afull), or\n" +
  `gallery:NAME[:SIZE] with one of these names:\n${
    table(GALLERY.map(({ name, summary }) => [name, summary.split(";")[0]]), "  ")
  }`,
  "PORT is an equation number, or [NAME=]NODE:DOF[:velocity] such as tip=51:UY.",
  PARAMETER_NOTE,
];

function parseRayleigh(text: string): RayleighDamping {
  const [numbers, band, ...rest] = text.split("@"), values = numbers.split(",").map(decimal);
  const valid = rest.length === 0 && values.length <= 2 && values.every((value) => value >= 0);
  if (valid && band !== undefined) {
    return {
      ratios: [values[0], values.at(-1)!],
      frequencies: parseBand("The band of --rayleigh", band),
    };
  }
  if (valid && values.length === 2) return { mass: values[0], stiffness: values[1] };
  throw usageError(
    "--rayleigh must be A,B for the damping A·M + B·K, or a damping ratio at two frequencies such " +
      `as 0.02@10:500Hz, but is "${text}".`,
  );
}

export function parseLimit(text: string, names: readonly string[]): [string, number] {
  const [name, value = ""] = text.split("=");
  checkChoice("The name in --limit", name, names);
  if (decimal(value) > 0) return [name, decimal(value)];
  throw usageError(`--limit must be NAME=N with a positive N, but is "${text}".`);
}

export function modelOptions(args: Arguments): ReadModelOptions {
  const rayleigh = args.text("rayleigh"), triangle = args.text("triangle");
  const ratio = args.number("modal-damping", checkNonNegative);
  const modes = args.count("modes");
  if (modes && ratio === undefined) throw usageError("--modes goes with --modal-damping.");
  return {
    ...parameterOptions(args),
    inputs: args.list("inputs"),
    outputs: args.list("outputs"),
    rayleigh: rayleigh ? parseRayleigh(rayleigh) : undefined,
    modalDamping: ratio === undefined ? undefined : { ratio, modes },
    triangle: triangle
      ? checkChoice("--triangle", triangle, ["symmetric", "as-stored"] as const)
      : undefined,
    limits: Object.fromEntries(
      args.list("limit")?.map((text) => parseLimit(text, Object.keys(DEFAULT_LIMITS))) ?? [],
    ),
  };
}

export function namesGallery(words: readonly string[]): boolean {
  return words.some((word) => word.startsWith("gallery:"));
}

/** The ordinary model that the words of MODEL name. A parametric one needs --at. */
export function loadModel(
  words: readonly string[],
  options: ReadModelOptions,
): Promise<LinearModel> {
  return loadAnyModel(words, { ...options, parametric: false }) as Promise<LinearModel>;
}

/** The model that the words of MODEL name, which may be parametric. */
export function loadAnyModel(
  words: readonly string[],
  options: ReadModelOptions,
): Promise<AnyModel> {
  if (words.length === 0) throw usageError("A MODEL is needed: a file, a folder or gallery:NAME.");
  if (!namesGallery(words)) return readModel(words, options);
  const [, name, size, ...rest] = words[0].split(":");
  if (words.length > 1 || rest.length > 0 || (size !== undefined && Number.isNaN(decimal(size)))) {
    throw usageError(
      `A generated model is gallery:NAME or gallery:NAME:SIZE, not "${words.join(" ")}".`,
    );
  }
  if (options.inputs || options.outputs) throw usageError("A gallery model has its own ports.");
  if (options.parameters || options.at) throw usageError("This gallery model has no parameters.");
  return addDamping(galleryModel(name, size ? { size: decimal(size) } : {}), options);
}

/** Refuses an output that is one of the files that MODEL names. */
export async function checkNotAnInput(path: string, words: readonly string[]): Promise<void> {
  const resolve = (path: string) => realpath(path).catch(() => undefined),
    target = await resolve(path);
  for (const word of target ? words : []) {
    const assigned = word.replace(/^[a-z]+=/i, "");
    const terms = [assigned, ...assigned.split(/[\s+*()]/), ...assigned.split(/[\s+*()-]/)];
    for (const input of [word, ...terms, ...terms.map((term) => term.replace(/:[^:]*$/, ""))]) {
      if (await resolve(input) !== target) continue;
      throw usageError(`${path} is an input, and would be overwritten. Choose another name.`);
    }
  }
}
