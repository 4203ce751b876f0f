/** Whether a reference was printed in a paper, or computed apart from this library. */
export type Source = "published" | "independent";

/** One number of a reproduction, beside what it should be. */
export interface Figure {
  readonly name: string;
  /** Computed by the public API in this run. */
  readonly value: number;
  readonly reference: number;
  readonly source: Source;
  readonly holds: boolean;
  /** How the value must compare with the reference: `≤`, `≥` or `= ±1e-9`. */
  readonly relation: string;
}

/** What each paper's file exports as `paper`. */
export interface Paper {
  /** Authors, year and subject, in one line. */
  readonly citation: string;
  /** `note` takes text to show after the figures, such as what was left out or does not reproduce. */
  reproduce(note?: (text: string) => void): Promise<Figure[]>;
}

/** A value that may differ from its reference by an absolute amount, or by a fraction of it. */
export function equalsWithin(
  name: string,
  value: number,
  reference: number,
  tolerance: { readonly absolute: number } | { readonly relative: number },
  source: Source,
): Figure {
  const margin = "absolute" in tolerance
    ? tolerance.absolute
    : tolerance.relative * Math.abs(reference);
  const holds = Math.abs(value - reference) <= margin;
  return { name, value, reference, source, holds, relation: `= ±${Number(margin.toPrecision(2))}` };
}

/** A value that must not exceed its reference. */
export function atMost(name: string, value: number, reference: number, source: Source): Figure {
  return { name, value, reference, source, holds: value <= reference, relation: "≤" };
}

/** A value that must reach its reference. */
export function atLeast(name: string, value: number, reference: number, source: Source): Figure {
  return { name, value, reference, source, holds: value >= reference, relation: "≥" };
}

/** Rows of cells as text, in aligned columns. */
export function table(rows: readonly string[][]): string {
  const width = (column: number) => Math.max(...rows.map((row) => row[column].length));
  return rows.map((row) => row.map((cell, j) => cell.padEnd(width(j))).join("  ").trimEnd())
    .join("\n");
}
