import { checkInteger } from "../core/mod.ts";

/** The option of everything that draws random numbers. */
export interface SeedOptions {
  /** A whole number, or a stream that is split and left as it was. Default: 0. */
  readonly seed?: number | RandomStream;
}

/** A repeatable stream of random numbers. */
export interface RandomStream {
  /** A number strictly between 0 and 1. */
  uniform(): number;
  /** A standard normal number. */
  normal(): number;
  /** That many uniform numbers. */
  uniforms(count: number): Float64Array;
  /** That many standard normal numbers. */
  normals(count: number): Float64Array;
  /** A whole number from 0 up to, but without, `end`. */
  integer(end: number): number;
  /** The numbers from 0 up to, but without, `count`, shuffled. */
  permutation(count: number): Int32Array;
  /**
   * An independent stream that depends on this one's seed and on the key alone, whatever has been
   * drawn so far. One for each sample or chain makes the draws independent of the order of work.
   */
  split(key: number | string): RandomStream;
}

type Words = readonly [number, number, number, number];

const rotate = (x: number, bits: number) => x << bits | x >>> 32 - bits;

function scramble(x: number): number {
  x = Math.imul(x ^ x >>> 16, 0x85ebca6b);
  x = Math.imul(x ^ x >>> 13, 0xc2b2ae35);
  return x ^ x >>> 16;
}

// Each round is a bijection of the 128 bits, so that distinct parents keep distinct children.
function absorb([a, b, c, d]: Words, word: number): Words {
  a ^= word;
  for (let round = 0; round < 2; round++) {
    b = scramble(b + a + 0x9e3779b9 | 0);
    c = scramble(c + b | 0);
    d = scramble(d + c | 0);
    a = scramble(a + d | 0);
  }
  return [a, b, c, d];
}

function derive(parent: Words, key: number | string): Words {
  const words = typeof key === "number"
    ? [key | 0, Math.floor(key / 2 ** 32) | 0, -1]
    : [...Array.from(key, (letter) => letter.codePointAt(0)!), -2];
  return words.reduce(absorb, parent);
}

/** The generator xoshiro128** (Blackman and Vigna, 2021), with a period of 2¹²⁸ − 1. */
class Xoshiro implements RandomStream {
  readonly #origin: Words;
  readonly #state: Int32Array;
  #spareNormal: number | undefined;

  constructor(origin: Words) {
    this.#origin = origin;
    this.#state = new Int32Array(origin);
  }

  #next(): number {
    const s = this.#state, result = Math.imul(rotate(Math.imul(s[1], 5), 7), 9), t = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= t;
    s[3] = rotate(s[3], 11);
    return result >>> 0;
  }

  uniform(): number {
    return ((this.#next() >>> 6) * 2 ** 26 + (this.#next() >>> 6) + 0.5) / 2 ** 52;
  }

  normal(): number {
    const spare = this.#spareNormal;
    this.#spareNormal = undefined;
    if (spare !== undefined) return spare;
    const radius = Math.sqrt(-2 * Math.log(this.uniform())), angle = 2 * Math.PI * this.uniform();
    this.#spareNormal = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }

  uniforms(count: number): Float64Array {
    return new Float64Array(checkInteger("count", count)).map(() => this.uniform());
  }

  normals(count: number): Float64Array {
    return new Float64Array(checkInteger("count", count)).map(() => this.normal());
  }

  integer(end: number): number {
    return Math.floor(this.uniform() * checkInteger("end", end, 1, 2 ** 32));
  }

  permutation(count: number): Int32Array {
    const order = new Int32Array(checkInteger("count", count));
    for (let i = 0; i < count; i++) {
      const j = this.integer(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  split(key: number | string): RandomStream {
    return new Xoshiro(derive(this.#origin, typeof key === "string" ? key : checkKey("key", key)));
  }
}

const checkKey = (name: string, key: number) =>
  checkInteger(name, key, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

/**
 * Starts a stream. The same seed gives the same numbers. They are not fit for cryptography.
 *
 * @example
 * ```ts
 * import { randomStream } from "@abridge/mor/random";
 *
 * const random = randomStream(7);
 * const noise = random.split("noise").normals(100);
 * ```
 */
export function randomStream(seed: number | RandomStream = 0): RandomStream {
  if (typeof seed === "object" && typeof seed?.split === "function") return seed.split("seed");
  return new Xoshiro(derive([1, 2, 3, 4], checkKey("seed", seed as number)));
}
