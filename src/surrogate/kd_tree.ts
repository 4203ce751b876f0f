const LEAF_SIZE = 12;

interface Node {
  readonly start: number;
  readonly end: number;
  readonly split?: { axis: number; at: number; below: Node; above: Node };
}

/** Finds the nearest of a fixed set of points (Friedman, Bentley and Finkel, 1977). */
export class KdTree {
  readonly #order: Int32Array;
  readonly #root: Node;
  /** The points in the order of the leaves. */
  readonly #coordinates: Float64Array;

  constructor(points: readonly Float64Array[]) {
    const n = points[0].length;
    this.#order = Int32Array.from(points.keys());
    this.#root = this.#build(points, 0, points.length);
    this.#coordinates = new Float64Array(points.length * n);
    this.#order.forEach((index, place) => this.#coordinates.set(points[index], place * n));
  }

  #build(points: readonly Float64Array[], start: number, end: number): Node {
    if (end - start <= LEAF_SIZE) return { start, end };
    const members = this.#order.subarray(start, end), axis = widestAxis(points, members);
    members.sort((i, j) => points[i][axis] - points[j][axis]);
    const middle = start + end >> 1, at = points[this.#order[middle]][axis];
    const below = this.#build(points, start, middle), above = this.#build(points, middle, end);
    return { start, end, split: { axis, at, below, above } };
  }

  /** The indices of the `count` points nearest to x, nearest first. */
  nearest(x: Float64Array, count: number): Int32Array {
    const n = x.length, coordinates = this.#coordinates, last = count - 1;
    const found = new Int32Array(count), squares = new Float64Array(count).fill(Infinity);
    const gaps = new Float64Array(n);
    const scan = ({ start, end }: Node) => {
      for (let place = start; place < end; place++) {
        let square = 0;
        for (let a = 0; a < n; a++) square += (x[a] - coordinates[place * n + a]) ** 2;
        if (!(square < squares[last])) continue;
        let k = last;
        for (; k > 0 && squares[k - 1] > square; k--) {
          squares[k] = squares[k - 1];
          found[k] = found[k - 1];
        }
        squares[k] = square;
        found[k] = this.#order[place];
      }
    };
    // `least` is the squared distance from x to the node's cell, and `gaps` its parts by axis.
    const visit = (node: Node, least: number) => {
      if (!(least < squares[last])) return;
      if (!node.split) return scan(node);
      const { axis, at, below, above } = node.split, gap = x[axis] - at, before = gaps[axis];
      visit(gap < 0 ? below : above, least);
      gaps[axis] = gap;
      visit(gap < 0 ? above : below, least - before * before + gap * gap);
      gaps[axis] = before;
    };
    visit(this.#root, 0);
    return found;
  }
}

function widestAxis(points: readonly Float64Array[], members: Int32Array): number {
  const widths = points[0].map((_, a) => {
    let low = Infinity, high = -Infinity;
    for (const i of members) {
      low = Math.min(low, points[i][a]);
      high = Math.max(high, points[i][a]);
    }
    return high - low;
  });
  return widths.indexOf(Math.max(...widths));
}
