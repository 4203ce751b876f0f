// deno task paper [NAME] [--json]: reproduces a paper's figures, or lists the papers.
import { AbridgeError, InputError } from "../../mod.ts";
import { type Figure, table } from "./figure.ts";
import { loadPaper, paperNames } from "./find.ts";

/** What the command prints, and its exit code: 1 if a figure does not hold, 2 for bad input. */
export interface Outcome {
  readonly text: string;
  readonly code: 0 | 1 | 2;
}

function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(13)), size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

function figureTable(figures: readonly Figure[]): string {
  return table([
    ["figure", "value", "must be", "reference", "source", "holds"],
    ...figures.map(({ name, value, relation, reference, source, holds }) => [
      name,
      formatNumber(value),
      relation,
      formatNumber(reference),
      source,
      holds ? "yes" : "NO",
    ]),
  ]);
}

async function list(json: boolean, folder?: URL): Promise<string> {
  const papers = await Promise.all(
    paperNames(folder).map(async (name) => ({
      name,
      citation: (await loadPaper(name, folder)).citation,
    })),
  );
  return json ? JSON.stringify({ papers }) : table(papers.map(Object.values));
}

export async function runPaperCommand(args: readonly string[], folder?: URL): Promise<Outcome> {
  const json = args.includes("--json"), names = args.filter((arg) => arg !== "--json");
  try {
    if (names.length > 1 || names[0]?.startsWith("-")) {
      throw new InputError("invalid_argument", "Usage: deno task paper [NAME] [--json]");
    }
    if (names.length === 0) return { text: await list(json, folder), code: 0 };
    const paper = await loadPaper(names[0], folder), notes: string[] = [];
    const figures = await paper.reproduce((text) => notes.push(text));
    return {
      text: json
        ? JSON.stringify({ figures, ...notes.length > 0 && { notes } })
        : [paper.citation, figureTable(figures), ...notes].join("\n\n"),
      code: figures.every(({ holds }) => holds) ? 0 : 1,
    };
  } catch (error) {
    if (!(error instanceof AbridgeError)) throw error;
    return { text: error.message, code: 2 };
  }
}

if (import.meta.main) {
  const { text, code } = await runPaperCommand(Deno.args);
  (code === 2 ? console.error : console.log)(text);
  Deno.exitCode = code;
}
