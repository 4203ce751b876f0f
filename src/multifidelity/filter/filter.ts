/** An objective, and a measure of infeasibility. */
export interface FilterPair {
  readonly value: number;
  readonly infeasibility: number;
}

/**
 * The pairs that no other beats in both entries, which a new point must improve on in one
 * (Fletcher and Leyffer, 2002).
 */
export class Filter {
  /** By rising infeasibility. */
  pairs: readonly FilterPair[] = [];

  /** No point is accepted above `cap`, which counts as one of the `size` pairs that are kept. */
  constructor(public cap: number, private readonly size = Infinity) {}

  /** Whether it beats every pair: by `margin` in the value, or by `share` of the infeasibility. */
  accepts({ value, infeasibility }: FilterPair, margin: number, share: number): boolean {
    return infeasibility < this.cap &&
      this.pairs.every((pair) =>
        value < pair.value - margin || infeasibility < (1 - share) * pair.infeasibility
      );
  }

  /** Enters the new iterate. In a full filter, a pair above it becomes the cap (March, 2012). */
  add(iterate: FilterPair): void {
    const beaten = ({ value, infeasibility }: FilterPair) =>
      value <= iterate.value && infeasibility <= iterate.infeasibility;
    if (this.pairs.some(beaten)) return;
    const pairs = this.pairs
      .filter(({ value, infeasibility }) =>
        value < iterate.value || infeasibility < iterate.infeasibility
      )
      .concat(iterate)
      .sort((a, b) => a.infeasibility - b.infeasibility);
    const last = pairs[this.size - 1], full = last?.infeasibility > iterate.infeasibility;
    if (full) this.cap = last.infeasibility;
    this.pairs = full ? pairs.slice(0, this.size - 1) : pairs;
  }
}
