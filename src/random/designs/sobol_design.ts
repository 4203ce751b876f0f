import { InputError } from "../../core/mod.ts";
import type { RandomStream, SeedOptions } from "../stream.ts";
import { SOBOL_NUMBERS } from "./sobol_numbers.ts";
import { designIn, type DesignSpace } from "./space.ts";

/** Options of {@link sobolDesign}. */
export interface SobolOptions extends SeedOptions {
  /** False gives the plain sequence, whose first point is the lower corner. Default: true. */
  readonly scramble?: boolean;
}

const BITS = 32;

/**
 * The first points of Sobol's sequence in up to 256 dimensions, with a random linear scramble and
 * shift (Matoušek, 1998) that makes averages over them unbiased. They are most even when `count` is
 * a power of two. A longer design with the same seed begins with the shorter one.
 */
export function sobolDesign(
  space: DesignSpace,
  count: number,
  options: SobolOptions = {},
): Float64Array[] {
  const { scramble = true } = options;
  return designIn(space, count, options, (dimension, random) => {
    const table = SOBOL_NUMBERS.split(",");
    if (dimension > table.length + 1) {
      throw new InputError(
        "unsupported",
        `Sobol designs have up to ${
          table.length + 1
        } variables, not ${dimension}. Use latinHypercube.`,
      );
    }
    const points = Array.from({ length: count }, () => new Float64Array(dimension));
    for (let i = 0; i < dimension; i++) {
      const plain = directions(table[i - 1]), numbers = scramble ? scrambled(plain, random) : plain;
      let digits = scramble ? random.integer(2 ** BITS) : 0;
      points.forEach((point, k) => {
        // The half keeps a scrambled point off the faces, where a quantile may be infinite.
        point[i] = ((digits >>> 0) + (scramble ? 0.5 : 0)) / 2 ** BITS;
        digits ^= numbers[BITS - 1 - Math.clz32(~k & k + 1)];
      });
    }
    return points;
  });
}

/** The direction numbers as binary fractions. Without a row, those of the first dimension. */
function directions(row: string | undefined): Uint32Array {
  const numbers = new Uint32Array(BITS);
  if (row === undefined) return numbers.map((_, k) => 1 << BITS - 1 - k);
  const [polynomial, ...initial] = row.trim().split(" ").map(Number), degree = initial.length;
  initial.forEach((m, k) => numbers[k] = m << BITS - 1 - k);
  for (let k = degree; k < BITS; k++) {
    numbers[k] = numbers[k - degree] >>> degree;
    for (let j = 1; j <= degree; j++) {
      if (polynomial >> degree - j & 1) numbers[k] ^= numbers[k - j];
    }
  }
  return numbers;
}

/** Each digit of each number is added to a random choice of the digits after it. */
function scrambled(numbers: Uint32Array, random: RandomStream): Uint32Array {
  const images = numbers.map((_, bit) => 1 << bit | random.integer(2 ** bit));
  return numbers.map((number) =>
    images.reduce((sum, image, bit) => number >>> bit & 1 ? sum ^ image : sum, 0)
  );
}
