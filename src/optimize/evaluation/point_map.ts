interface Entry<V> {
  readonly second: number;
  readonly third: number;
  readonly value: V;
  readonly next: Entry<V> | undefined;
}

const number = new Float64Array(1), words = new Int32Array(number.buffer);

function mix(state: number, word: number, factor: number): number {
  const once = Math.imul(state ^ word, factor);
  const twice = Math.imul(once ^ once >>> 15, factor);
  return twice ^ twice >>> 13;
}

/**
 * A map from points. It keeps a 94-bit digest in place of each point, since finite differences in n
 * variables would otherwise leave n² numbers behind at every iteration.
 */
export class PointMap<V> {
  readonly #buckets = new Map<number, Entry<V>>();
  #first = 0;
  #second = 0;
  #third = 0;

  get(x: ArrayLike<number>): V | undefined {
    this.#digest(x);
    let entry = this.#buckets.get(this.#first);
    while (entry && (entry.second !== this.#second || entry.third !== this.#third)) {
      entry = entry.next;
    }
    return entry?.value;
  }

  set(x: ArrayLike<number>, value: V): void {
    this.#digest(x);
    const next = this.#buckets.get(this.#first);
    this.#buckets.set(this.#first, { second: this.#second, third: this.#third, value, next });
  }

  clear(): void {
    this.#buckets.clear();
  }

  #digest(x: ArrayLike<number>): void {
    let first = 1, second = 2, third = 3;
    for (let i = 0; i < x.length; i++) {
      number[0] = x[i] + 0;
      const low = words[0], high = words[1];
      first = mix(mix(first, low, 0x85ebca6b), high, 0x85ebca6b);
      second = mix(mix(second, low, 0xc2b2ae35), high, 0xc2b2ae35);
      third = mix(mix(third, low, 0x9e3779b1), high, 0x9e3779b1);
    }
    this.#first = first >> 2;
    this.#second = second;
    this.#third = third;
  }
}
