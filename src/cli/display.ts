// Tables for people.

/** Two columns. A row with no label continues the one above. */
export function table(rows: readonly (readonly [string, string])[], indent = ""): string {
  const width = rows.reduce((widest, [label]) => Math.max(widest, label.length), 0);
  return rows.map(([label, text]) => `${indent}${label.padEnd(width)}  ${text}`).join("\n");
}

/** Rows for a table: the texts, with the label on the first. */
export function labelled(label: string, texts: readonly string[]): [string, string][] {
  return texts.map((text, k) => [k === 0 ? label : "", text]);
}
