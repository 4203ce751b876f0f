// Which pairs of ports are drawn, and what they are called.

/** The names of a model's ports. A model itself will do. */
export interface PortNames {
  /** Default: u1, u2, …. */
  readonly inputNames?: readonly string[];
  /** Default: y1, y2, …. */
  readonly outputNames?: readonly string[];
}

/** More curves than this cannot be told apart. */
export const MOST_CHANNELS = 4;

export const inputName = ({ inputNames }: PortNames, j: number): string =>
  inputNames?.[j] ?? `u${j + 1}`;
export const outputName = ({ outputNames }: PortNames, i: number): string =>
  outputNames?.[i] ?? `y${i + 1}`;

/** The indices of the largest sizes, ascending. */
export function strongest(sizes: readonly number[], count: number): number[] {
  return [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, count).sort((a, b) =>
    a - b
  );
}

/** Joins the parts of a name that are there. */
export const seriesName = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join(": ");
