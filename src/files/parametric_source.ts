// A parametric model from assignments such as A=A0-h*A1, whose matrices are variables or files.
import { hasCode, InputError } from "../core/mod.ts";
import {
  assembleModel,
  type FileContents,
  type ModelOptions,
  namedMatrices,
  partsOf,
  type Role,
  spelledRole,
  type Variable,
} from "../formats/mod.ts";
import { complex, type RealMatrix } from "../linalg/mod.ts";
import {
  linearCombination,
  type LinearModel,
  type Parameter,
  ParameterSpace,
  ParametricModel,
  type ParametricTermInput,
} from "../systems/mod.ts";
import { kindOf } from "./paths.ts";
import { splitSelector } from "./read_matrices.ts";
import { Gathering, type Item, itemsOf, type ModelSource } from "./sources.ts";

interface Summand extends Omit<ParametricTermInput, "matrix"> {
  readonly variable: Variable;
}

// Hyphens and slashes are operators, but also stand in paths.
const WORD = /[^\s+*^()]+/g;

/** Whether the text is `FILE` or `FILE:NAME`, and nothing more. */
async function isFile(text: string): Promise<boolean> {
  const [path, name = ""] = await splitSelector(text);
  return !/[-+*/^(]/.test(name) && await kindOf(path) === "file";
}

/** The formula with a plain name in place of each path or dotted name, and what those stand for. */
async function withPlainNames(formula: string, whole: readonly FileContents[]) {
  const meanings = new Map<string, string>(), variables = whole.flatMap((file) => file.variables);
  const isMatrix = async (text: string) =>
    /[./\\]/.test(text) && (variables.some(({ name }) => name === text) || await isFile(text));
  let plain = "", next = 0;
  for (const { 0: word, index } of formula.matchAll(WORD)) {
    const cuts = [...word.matchAll(/[-/]|$/g)].map((match) => match.index);
    for (const start of [0, ...cuts.map((cut) => cut + 1)]) {
      for (const end of cuts.toReversed()) {
        if (index + start < next || end <= start || !await isMatrix(word.slice(start, end))) {
          continue;
        }
        const name = `_file${meanings.size + 1}`;
        meanings.set(name, word.slice(start, end));
        plain += formula.slice(next, index + start) + name;
        next = index + end;
      }
    }
  }
  return { plain: plain + formula.slice(next), meanings };
}

async function summandsOf(
  [role, formula]: readonly [Role, string],
  names: readonly string[],
  gathering: Gathering,
  whole: readonly FileContents[],
): Promise<Summand[]> {
  const { plain, meanings } = await withPlainNames(formula, whole), summands: Summand[] = [];
  const subject = `The formula ${role}=${formula}`;
  for (const [name, coefficient] of linearCombination(plain, names, subject)) {
    const variable = await gathering.variable(role, meanings.get(name) ?? name, whole);
    // A copy leaves the variable free to play its own part too, as M does in D=a*M.
    partsOf(variable.matrix).forEach((part, k) => {
      const factor = k === 0 ? 1 : complex(0, 1);
      summands.push({ variable: { ...variable, matrix: part.clone() }, coefficient, factor });
    });
  }
  return summands;
}

/**
 * Each term is read as the matrix of an ordinary model, so that it gets the same treatment of
 * triangles, transposes and numbering. With a K but no M, the model is steady.
 */
export async function readParametricSource(
  source: ModelSource,
  parameters: readonly Parameter[],
  options: ModelOptions,
): Promise<ParametricModel> {
  const { names } = new ParameterSpace(parameters), gathering = new Gathering(options);
  const items = await itemsOf(source), { whole } = await gathering.wholeFiles(items);
  const sums = new Map<Role, Summand[]>(), others: Item[] = [];
  for (const item of items) {
    const role = spelledRole(item[0] ?? "");
    if (role && sums.has(role)) throw new InputError("ambiguous", `${role} is assigned twice.`);
    if (!role || role === "Ts" || await isFile(item[1])) {
      others.push(item);
    } else sums.set(role, await summandsOf([role, item[1]], names, gathering, whole));
  }
  const firsts = new Map([...sums].map(([role, [{ variable }]]) => [role, variable]));
  async function ordinary(...changes: [Role, Variable][]): Promise<LinearModel> {
    const { contents, variables, selected } = await gathering.gather(others, [
      ...firsts,
      ...changes,
    ]);
    return assembleModel(contents, {
      ...options,
      rayleigh: undefined,
      modalDamping: undefined,
      struct: selected ?? options.struct,
      variables: { ...options.variables, ...variables },
    });
  }

  let steady = false;
  const base = await ordinary().catch(async (error) => {
    if (!hasCode(error, "missing_variable") || !/K but no M/.test(error.message)) throw error;
    const K = firsts.get("K") ?? await gathering.variable("K", "K", whole);
    steady = true;
    firsts.set("M", K);
    return ordinary(["K", K]);
  });
  const constant = namedMatrices(base),
    matrices: Record<string, ParametricTermInput[] | RealMatrix> = Object.fromEntries(
      [...constant].filter(([role]) => !steady || !["M", "D"].includes(role)),
    );
  for (const [given, summands] of sums) {
    const role = given === "feedthrough" && base.kind === "first-order" ? "D" : given;
    if (!(role in matrices)) {
      const kind = steady ? "steady" : base.kind;
      throw new InputError("invalid_argument", `A ${kind} model has no ${role}.`);
    }
    const terms: ParametricTermInput[] = matrices[role] = [];
    for (const { variable, ...term } of summands) {
      const read = terms.length === 0 ? constant : namedMatrices(await ordinary([given, variable]));
      terms.push({ ...term, matrix: read.get(role)! });
    }
  }
  return finished(base, steady, parameters, matrices);
}

function finished(
  { kind, sampleTime, inputNames, outputNames, warnings }: LinearModel,
  steady: boolean,
  parameters: readonly Parameter[],
  matrices: object,
): ParametricModel {
  if (sampleTime > 0) {
    throw new InputError("unsupported", "A parametric model cannot be in discrete time.");
  }
  const model = new ParametricModel({
    ...matrices,
    kind: steady ? "steady" : kind as "first-order" | "second-order",
    parameters,
    inputNames,
    outputNames,
    warnings: warnings.filter((warning) => !(steady && warning.includes("undamped"))),
  });
  const used = Object.values(model.matrices).flatMap(({ terms }) => terms)
    .flatMap(({ coefficient }) => coefficient.variables);
  const idle = model.space.names.find((_, i) => !used.includes(i));
  if (idle === undefined) return model;
  throw new InputError(
    "invalid_argument",
    `No matrix depends on the parameter ${idle}. Assign one as in A=A0-${idle}*A1.`,
  );
}
