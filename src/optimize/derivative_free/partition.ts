/** A box of a partition of the unit cube. */
export interface Cell {
  readonly center: Float64Array;
  /** How often each side has been cut in three. */
  readonly cuts: Uint8Array;
  /** The objective at the centre, or if that failed, a guess from the cells around. */
  readonly value: number;
  readonly failed: boolean;
}

/** How often the longest side has been cut. */
export const fewestCuts = ({ cuts }: Cell): number => Math.min(...cuts);

interface Shelf {
  readonly size: number;
  /** The lowest value comes last. */
  readonly cells: Cell[];
}

/** The cells of DIRECT, sorted by size and value. */
export class Partition {
  readonly #shelves: (Shelf | undefined)[] = [];
  readonly #locallyBiased: boolean;

  /** With the local bias, a cell's size is its longest side, and otherwise its diagonal. */
  constructor(locallyBiased: boolean) {
    this.#locallyBiased = locallyBiased;
  }

  add(cell: Cell): void {
    const { cuts, value } = cell;
    // Sides differ by one cut at most, so that the total tells the diagonal.
    const rank = this.#locallyBiased ? fewestCuts(cell) : cuts.reduce((sum, each) => sum + each, 0);
    const { cells } = this.#shelves[rank] ??= {
      size: this.#locallyBiased ? 3 ** -rank : Math.hypot(...Array.from(cuts, (c) => 3 ** -c)),
      cells: [],
    };
    let low = 0, high = cells.length;
    while (low < high) {
      const middle = low + high >> 1;
      if (cells[middle].value > value) low = middle + 1;
      else high = middle;
    }
    cells.splice(low, 0, cell);
  }

  /**
   * Removes and returns the cells that, for some Lipschitz constant, have the lowest bound of all
   * and promise a value below `worthwhile`. They lie on the lower hull of value over size.
   */
  takePromising(worthwhile: number): Cell[] {
    const lowest = ({ cells }: Shelf) => cells[cells.length - 1].value;
    const slope = (large: Shelf, small: Shelf) =>
      (lowest(large) - lowest(small)) / (large.size - small.size);
    const hull: Shelf[] = [];
    for (const shelf of this.#shelves) {
      if (!shelf?.cells.length || (hull.length > 0 && !(slope(hull.at(-1)!, shelf) > 0))) continue;
      while (hull.length > 1 && slope(hull.at(-2)!, shelf) < slope(hull.at(-1)!, shelf)) hull.pop();
      hull.push(shelf);
    }
    const promising = hull.filter((shelf, k) =>
      k === 0 || lowest(shelf) - slope(hull[k - 1], shelf) * shelf.size <= worthwhile
    );
    // The smallest come first, since a budget may end amid the batch.
    return promising.reverse().flatMap(({ cells }) => {
      const taken = [cells.pop()!];
      while (!this.#locallyBiased && cells.at(-1)?.value === taken[0].value) {
        taken.push(cells.pop()!);
      }
      return taken;
    });
  }
}
