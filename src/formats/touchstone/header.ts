// What a Touchstone file says before its numbers: the option line, and the keywords of version 2.
import { decodeString, quote, type Source } from "../base/mod.ts";

/** What the matrices of a Touchstone file hold. */
export type NetworkParameter = "S" | "Y" | "Z" | "H" | "G";

/** A line without its comment. */
export interface Line {
  readonly text: string;
  readonly line: number;
}

export interface Header {
  /** Hz in the unit of the frequencies. */
  hertz: number;
  parameter: NetworkParameter;
  format: "RI" | "MA" | "DB";
  /** One for all ports, or one for each. */
  resistances: number[];
  /** The keywords' values, by their names in lower case. */
  readonly keywords: Map<string, Line>;
  /** The lines of network data. */
  readonly data: Line[];
  readonly warnings: string[];
}

const HERTZ = new Map([["HZ", 1], ["KHZ", 1e3], ["MHZ", 1e6], ["GHZ", 1e9]]);
const OPTION_LINE = /^\s*#(\s*\b([kmg]?hz|[syzhg]|ri|ma|db|r(\s+[\d.e+-]+)+)\b)*\s*(!.*)?$/i;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

/** Whether the name or the first lines are those of a Touchstone file. */
export function isTouchstone({ name, head }: Source): boolean {
  if (/\.([syzhg]\d+p|ts)$/i.test(name)) return true;
  // A table's comments may start with # too.
  const first = head.find((line) => !/^\s*(!|$)/.test(line)) ?? "";
  return /^\s*\[version\]/i.test(first) || OPTION_LINE.test(first) && /\b(ri|ma|db)\b/i.test(first);
}

export function numbersIn(source: Source, { text, line }: Line): number[] {
  return text.split(/\s+/).filter(Boolean).map((word) => {
    const value = NUMBER.test(word) ? Number(word.replace(/d/i, "e")) : NaN;
    if (Number.isFinite(value)) return value;
    const hint = word.includes(",") ? " Use decimal points, and spaces between numbers." : "";
    throw source.malformed(`${quote(word)} is not a finite number.${hint}`, { line });
  });
}

function readOptions(source: Source, { text, line }: Line, header: Header): void {
  for (const [option] of text.slice(1).toUpperCase().matchAll(/R(\s+[\d.+-]\S*)+|\S+/g)) {
    if (HERTZ.has(option)) header.hertz = HERTZ.get(option)!;
    else if (/^[SYZHG]$/.test(option)) header.parameter = option as NetworkParameter;
    else if (/^(RI|MA|DB)$/.test(option)) header.format = option as Header["format"];
    else if (/^R\s/.test(option)) {
      header.resistances = numbersIn(source, { text: option.slice(1), line });
    } else {
      const problem = option === "R" ? "must be followed by a real resistance" : "has no meaning";
      throw source.malformed(`${quote(option)} ${problem} in the option line.`, { line });
    }
  }
}

export function readHeader(source: Source): Header {
  const header: Header = {
    hertz: 1e9,
    parameter: "S",
    format: "MA",
    resistances: [50],
    keywords: new Map(),
    data: [],
    warnings: [],
  };
  const { keywords, data, warnings } = header;
  let options: Line | undefined, section = "network data";
  for (const [index, whole] of decodeString(source.text).split("\n").entries()) {
    const text = whole.split("!")[0].trim(), line = index + 1;
    const [, name, value] = /^\[([^\]]*)\](.*)$/.exec(text) ?? [];
    const keyword = name?.trim().toLowerCase().replace(/[\s_]+/g, " ");
    if (!text || section === "begin information" && keyword !== "end information") continue;
    if (keyword === "end") break;
    if (keyword) keywords.set(section = keyword, { text: value.trim(), line });
    else if (text[0] === "#" && !options) readOptions(source, options = { text, line }, header);
    else if (text[0] === "#") {
      warnings.push(source.describe("only the first option line counts.", { line }));
    } else if (!options) {
      throw source.malformed('an option line, such as "# GHz S MA R 50", must come first.', {
        line,
      });
    } else if (section === "reference") {
      const start = keywords.get(section)!;
      keywords.set(section, { ...start, text: `${start.text} ${text}` });
    } else if (section !== "noise data") data.push({ text, line });
  }
  const reference = keywords.get("reference");
  if (reference) header.resistances = numbersIn(source, reference);
  return header;
}
