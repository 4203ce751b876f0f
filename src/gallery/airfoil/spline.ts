import { DenseMatrix, dot, identity, solve, tabulate } from "../../linalg/mod.ts";

/** How a cubic spline ends: with no curvature, or with one cubic across its last two pieces. */
export type SplineEnds = "natural" | "not-a-knot";

/** The cubic splines on [0, 1] that vanish at both ends, with evenly spaced knots. */
export class ChordSpline {
  readonly #pieces: number;
  /** Row k maps the interior ordinates to h² times the second derivative at knot k. */
  readonly #curvatures: Float64Array[];

  constructor(readonly ordinates: number, ends: SplineEnds) {
    const pieces = this.#pieces = ordinates + 1;
    const system = identity(pieces + 1), differences = new DenseMatrix(pieces + 1, ordinates);
    for (let k = 1; k < pieces; k++) {
      [1, 4, 1].forEach((entry, j) => system.set(k, k - 1 + j, entry));
      [6, -12, 6].forEach((entry, j) => {
        if (k + j >= 2 && k + j <= pieces) differences.set(k, k + j - 2, entry);
      });
    }
    if (ends === "not-a-knot") {
      for (const [j, entry] of [[1, -2], [2, 1]]) {
        system.set(0, j, entry);
        system.set(pieces, pieces - j, entry);
      }
    }
    this.#curvatures = solve(system, differences).to2DArray().map((row) => Float64Array.from(row));
  }

  /** The weights of the interior ordinates in the spline's value at a position. */
  weights(position: number): Float64Array {
    const k = Math.min(Math.floor(position * this.#pieces), this.#pieces - 1);
    const t = position * this.#pieces - k, s = 1 - t;
    const [left, right] = [this.#curvatures[k], this.#curvatures[k + 1]];
    return left.map((_, j) =>
      (j + 1 === k ? s : j === k ? t : 0) +
      ((s * s * s - s) * left[j] + (t * t * t - t) * right[j]) / 6
    );
  }

  /** The matrix from the ordinates to the slopes of that many equal panels. */
  panelSlopes(panels: number): DenseMatrix {
    const nodes = Array.from({ length: panels + 1 }, (_, i) => this.weights(i / panels));
    return tabulate(panels, this.ordinates, (i, j) => (nodes[i + 1][j] - nodes[i][j]) * panels);
  }

  /** Where, between the first and the last interior knot, the spline is highest. */
  peak(ordinates: Float64Array): number {
    const curvatures = this.#curvatures.map((row) => dot(row, ordinates));
    let position = 1 / this.#pieces, highest = ordinates[0];
    for (let k = 1; k < this.ordinates; k++) {
      const a = (curvatures[k + 1] - curvatures[k]) / 6, b = curvatures[k] / 2;
      const c = ordinates[k] - ordinates[k - 1] - a - b;
      // The root of the piece's derivative at which it curves down, in a form that allows a = 0.
      const root = Math.sqrt(b * b - 3 * a * c);
      for (const t of [b < 0 ? c / (root - b) : -(b + root) / (3 * a), 1]) {
        const height = ordinates[k - 1] + t * (c + t * (b + t * a));
        if (t > 0 && t <= 1 && height > highest) {
          [position, highest] = [(k + t) / this.#pieces, height];
        }
      }
    }
    return position;
  }
}
