import type { Box } from "../box.ts";

/** How to take differences. */
export interface DifferenceRule {
  /** Two extra points for each variable, which is second order, or else one. */
  readonly central: boolean;
  /** The step, relative to the size of the variable. */
  readonly step: number;
}

// The first two steps balance truncation and rounding for a function that is exact to the last bit.
// None is a round number, so that only a function that rounds gives round values.
export const FORWARD: DifferenceRule = { central: false, step: 1e-8 * Math.SQRT2 };
export const CENTRAL: DifferenceRule = { central: true, step: 5e-6 * Math.SQRT2 };
/** For a function whose last digits are noise. */
export const WIDE: DifferenceRule = { central: true, step: 1e-3 * Math.SQRT2 };

/** The multiples of the step that are tried in turn, until enough of them fit and succeed. */
const MULTIPLES = [1, -1, 0.5, -0.5, 0.75, -0.75, 1.5, -1.5, 2, -2, 0.25, -0.25];

interface Stencil {
  readonly variable: number;
  readonly step: number;
  /** How many of the multiples have been used up. */
  tried: number;
  readonly found: { readonly offset: number; readonly values: ArrayLike<number> }[];
}

/** A vector function at many points, with nothing where it fails. */
export type BatchFunction = (
  points: Float64Array[],
) => Promise<readonly (ArrayLike<number> | undefined)[]>;

/**
 * The rows of the Jacobian at x, where the function has the given values. It stays in the box, and
 * replaces a point that fails by one on the other side or at another distance. The column of a
 * fixed variable is zero. Gives nothing if every point along some variable fails.
 */
export async function differenceJacobian(
  evaluateAll: BatchFunction,
  x: Float64Array,
  values: ArrayLike<number>,
  settings: DifferenceRule & { readonly box: Box; readonly scale?: ArrayLike<number> },
): Promise<Float64Array[] | undefined> {
  const { box: { lower, upper }, scale, central } = settings, needed = central ? 2 : 1;
  const stencils: Stencil[] = [];
  for (let i = 0; i < x.length; i++) {
    const room = Math.max(upper[i] - x[i], x[i] - lower[i]);
    const step = Math.min(settings.step * Math.max(Math.abs(x[i]), scale?.[i] ?? 1), room);
    if (step > 0) stencils.push({ variable: i, step, tried: 0, found: [] });
  }
  while (true) {
    const points: Float64Array[] = [], owners: Stencil[] = [];
    for (const stencil of stencils) {
      const i = stencil.variable;
      for (let missing = needed - stencil.found.length; missing > 0; missing--) {
        const moved = nextCoordinate(stencil, x[i], lower[i], upper[i]);
        if (moved === undefined) break;
        points.push(x.with(i, moved));
        owners.push(stencil);
      }
    }
    if (points.length === 0) break;
    (await evaluateAll(points)).forEach((values, k) => {
      const { variable, found } = owners[k], offset = points[k][variable] - x[variable];
      if (values && offset !== found[0]?.offset) found.push({ offset, values });
    });
  }
  const rows = Array.from({ length: values.length }, () => new Float64Array(x.length));
  for (const { variable, found: [a, b] } of stencils) {
    if (!a) return undefined;
    for (let k = 0; k < rows.length; k++) {
      const first = (a.values[k] - values[k]) / a.offset;
      const second = b ? (b.values[k] - values[k]) / b.offset : first;
      // The slope at x of the parabola through three points, wherever the other two lie.
      const slope = b ? (first * b.offset - second * a.offset) / (b.offset - a.offset) : first;
      if (!Number.isFinite(slope)) return undefined;
      rows[k][variable] = slope;
    }
  }
  return rows;
}

function nextCoordinate(
  stencil: Stencil,
  center: number,
  lower: number,
  upper: number,
): number | undefined {
  while (stencil.tried < MULTIPLES.length) {
    const offset = MULTIPLES[stencil.tried++] * stencil.step;
    if (offset > upper - center || -offset > center - lower) continue;
    const moved = Math.min(Math.max(center + offset, lower), upper);
    if (moved !== center) return moved;
  }
}
