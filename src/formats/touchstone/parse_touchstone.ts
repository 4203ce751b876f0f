import { complex, ComplexMatrix } from "../../linalg/mod.ts";
import { quote, type Source } from "../base/mod.ts";
import { type ParseOptions, sourceOf } from "../parse_matrices.ts";
import type { FrequencySamples } from "../table/parse_frequency_response.ts";
import { type Header, type NetworkParameter, numbersIn, readHeader } from "./header.ts";

/** The parameters of an electrical network, over frequency. */
export interface NetworkSamples extends FrequencySamples {
  /** What the responses are. Impedances are in ohms and admittances in siemens. */
  readonly parameter: NetworkParameter;
  /** The reference resistance of each port, in ohms. */
  readonly resistances: readonly number[];
}

interface Numbers {
  readonly values: number[];
  readonly line: number;
}

const NOISE_COLUMNS = 5;

/** A keyword's value, which must match `pattern`. */
function valueOf(source: Source, { keywords }: Header, name: string, pattern: RegExp) {
  const found = keywords.get(name);
  if (!found || pattern.test(found.text)) return found?.text.toLowerCase();
  throw source.malformed(`[${name}] cannot be ${quote(found.text)}.`, found);
}

/** From the keyword, the name, or the first frequency, whose later lines hold whole pairs. */
function portCount(source: Source, header: Header, lines: readonly Numbers[]): number {
  const stated = valueOf(source, header, "number of ports", /^[1-9]\d*$/) ??
    /\.[syzhg]([1-9]\d*)p$/i.exec(source.name)?.[1];
  if (stated) return Number(stated);
  const next = lines.findIndex(({ values }, k) => k > 0 && values.length % 2 === 1);
  const count = lines.slice(0, next < 0 ? undefined : next).flatMap(({ values }) => values).length;
  const ports = Math.sqrt((count - 1) / 2);
  if (ports >= 1 && Number.isInteger(ports)) return ports;
  throw source.ambiguous(
    "the number of ports is not clear. End the name in .s2p for two, and so on.",
  );
}

/** The numbers of each frequency, which starts on a line of its own. */
function recordsOf(source: Source, lines: readonly Numbers[], ports: number, length: number) {
  const records: Numbers[] = [];
  for (const [k, { values, line }] of lines.entries()) {
    const last = records.at(-1), open = last && last.values.length < length;
    // In version 1, a two-port's noise parameters follow unannounced.
    const isNoise = last && !open && ports === 2 && values[0] <= last.values[0] &&
      lines.slice(k).every(({ values }) => values.length === NOISE_COLUMNS);
    if (isNoise) break;
    if (open) values.forEach((value) => last.values.push(value));
    else records.push({ values: [...values], line });
    if (records.at(-1)!.values.length <= length) continue;
    const problem =
      `a frequency of ${ports} ports has ${length} numbers, which these lines do not make.`;
    throw source.malformed(problem, records.at(-1));
  }
  const last = records.at(-1)!;
  if (last.values.length === length) return records;
  throw source.truncated(
    `the last frequency has ${last.values.length} of ${length} numbers.`,
    last,
  );
}

/** The row and the column of each pair of numbers. */
function placesOf(source: Source, header: Header, ports: number, layout: string): number[][] {
  const order = valueOf(source, header, "two-port data order", /^(12_21|21_12)$/);
  if (ports === 2 && layout === "full" && order !== "12_21") {
    return [[0, 0], [1, 0], [0, 1], [1, 1]];
  }
  return Array.from({ length: ports ** 2 }, (_, k) => [Math.floor(k / ports), k % ports])
    .filter(([i, j]) => layout === "full" || (layout === "lower" ? j <= i : j >= i));
}

/** What undoes the normalization of an entry to the reference resistance, in version 1. */
function unitOf(source: Source, header: Header): (row: number, column: number) => number {
  const { parameter, resistances: [R], keywords } = header;
  if (parameter === "S" || parseFloat(keywords.get("version")?.text ?? "1") >= 2) return () => 1;
  if (header.resistances.some((other) => other !== R)) {
    throw source.unsupported(`${parameter} parameters with unequal resistances need version 2.`);
  }
  const powers = { Z: [1, 1], Y: [-1, -1], H: [1, -1], G: [-1, 1] }[parameter];
  return (i, j) => R ** ((powers[Math.min(i, 1)] + powers[Math.min(j, 1)]) / 2);
}

function checkCounts(source: Source, header: Header, ports: number, frequencies: number): void {
  const { resistances, parameter } = header;
  if (![1, ports].includes(resistances.length) || resistances.some((R) => R <= 0)) {
    throw source.malformed(`${ports} ports need one positive resistance, or one each.`);
  }
  if ("HG".includes(parameter) && ports !== 2) {
    throw source.malformed(`${parameter} parameters need two ports, but there are ${ports}.`);
  }
  const stated = Number(valueOf(source, header, "number of frequencies", /^\d+$/) ?? frequencies);
  const problem = `${stated} frequencies are announced, but ${frequencies} follow.`;
  if (stated > frequencies) throw source.truncated(problem);
  if (stated < frequencies) throw source.malformed(problem);
}

export function readTouchstone(source: Source): NetworkSamples {
  const header = readHeader(source), { format, parameter, resistances, warnings } = header;
  const lines = header.data.map((line) => ({ values: numbersIn(source, line), line: line.line }));
  if (lines.length === 0) throw source.truncated("there is no network data.");
  const ports = portCount(source, header, lines);
  const layout = valueOf(source, header, "matrix format", /^(full|lower|upper)$/i) ?? "full";
  const pairs = layout === "full" ? ports ** 2 : ports * (ports + 1) / 2;
  const records = recordsOf(source, lines, ports, 1 + 2 * pairs);
  checkCounts(source, header, ports, records.length);
  source.checkLimit("maxEntries", records.length * ports ** 2, "entries");
  const places = placesOf(source, header, ports, layout), unit = unitOf(source, header);
  const responses = records.map(({ values, line }) => {
    const H = new ComplexMatrix(ports, ports);
    places.forEach(([i, j], k) => {
      const a = values[2 * k + 1], b = values[2 * k + 2], angle = b * Math.PI / 180;
      const size = format === "DB" ? 10 ** (a / 20) : a;
      if (size === Infinity) throw source.malformed(`${a} dB is too large.`, { line });
      const [re, im] = format === "RI" ? [a, b] : [size * Math.cos(angle), size * Math.sin(angle)];
      H.set(i, j, complex(re * unit(i, j), im * unit(i, j)));
      if (layout !== "full") H.set(j, i, H.get(i, j));
    });
    return H;
  });
  const modes = header.keywords.get("mixed-mode order")?.text;
  if (modes) warnings.push(source.describe(`the ports are the mixed modes ${quote(modes)}.`));
  return {
    frequencies: Float64Array.from(records, ({ values }) => 2 * Math.PI * header.hertz * values[0]),
    responses,
    parameter,
    resistances: Array.from({ length: ports }, (_, k) => resistances[k] ?? resistances[0]),
    warnings,
  };
}

/**
 * Reads the network data of a Touchstone file, of version 1 or 2, with any number of ports. Noise
 * parameters are passed over. The result can go straight to `fit`.
 */
export function parseTouchstone(
  bytes: Uint8Array | ArrayBuffer,
  options: Pick<ParseOptions, "name" | "limits"> = {},
): NetworkSamples {
  return readTouchstone(sourceOf(bytes, options));
}
