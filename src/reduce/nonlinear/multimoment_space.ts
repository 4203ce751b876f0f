// The Krylov spaces whose projection matches multimoments (Benner and Breiten, 2015).
import {
  add,
  columnVector,
  type ComplexMatrix,
  type Dense,
  DenseMatrix,
  type Factorization,
  multiply,
  OrthonormalBasis,
  type RealMatrix,
  type SparseTensor,
  toComplex,
} from "../../linalg/mod.ts";

/** An input's column of B, and its bilinear term. The constant source has none. */
export interface Channel {
  readonly b: DenseMatrix;
  readonly N?: RealMatrix;
}

/** How many moments are matched, and with which pairs of left and right vectors. */
export interface MomentCounts {
  readonly linear: number;
  readonly quadratic: number;
  readonly allPairs: boolean;
}

/** The start of a Krylov sequence, and how many of its vectors are needed. */
type Seed = readonly [start: Dense, length: number];

/** Krylov sequences of (sE − A)⁻¹·E at one point, or of the transposes. */
export class KrylovChains {
  readonly #factors: Factorization;
  readonly #E: RealMatrix;
  readonly #complex: boolean;
  readonly #operation: "plain" | "transpose";

  constructor(factors: Factorization, E: RealMatrix, complex: boolean, transposed: boolean) {
    this.#factors = factors;
    this.#E = E;
    this.#complex = complex;
    this.#operation = transposed ? "transpose" : "plain";
  }

  /** Nested orthonormal vectors for the first moments; fewer, if the sequence ends. */
  vectors([start, length]: Seed): Dense[] {
    using basis = this.#basis();
    const operation = this.#operation, vectors: Dense[] = [];
    for (let load = start; vectors.length < length;) {
      if (basis.append(this.#factors.solve(load, { operation })).added === 0) break;
      vectors.push(basis.vectors(vectors.length));
      load = multiply(this.#E, vectors[vectors.length - 1], { left: operation });
    }
    return vectors;
  }

  /**
   * The vectors of several sequences. A start that depends on those of longer ones adds nothing, and
   * is dropped before a solve's rounding can make it look new.
   */
  union(seeds: readonly Seed[]): Dense[] {
    using starts = this.#basis();
    return seeds.toSorted((a, b) => b[1] - a[1])
      .flatMap((seed) => starts.append(seed[0]).added > 0 ? this.vectors(seed) : []);
  }

  #basis(): OrthonormalBasis<Dense> {
    return new OrthonormalBasis<Dense>(this.#factors.size, { complex: this.#complex });
  }
}

/** The starts at 2σ that V needs beside the moments v at σ. */
export function rightSeeds(
  H: SparseTensor,
  { N }: Channel,
  v: readonly Dense[],
  { quadratic }: MomentCounts,
): Seed[] {
  return v.slice(0, quadratic).flatMap((first, i): Seed[] => [
    ...N ? [[multiply(N, first), quadratic - i] as const] : [],
    ...v.slice(0, Math.min(quadratic - i, i + 1))
      .map((
        second,
        j,
      ): Seed => [bilinear((x, y) => H.apply(x, y), first, second), quadratic - i - j]),
  ]);
}

/**
 * The starts at σ that W needs beside the moments w at 2σ. A pair (v, w) is not symmetric, so the
 * match needs all of them, and not only those with j ≤ i as in the paper.
 */
export function leftSeeds(
  H: SparseTensor,
  { N }: Channel,
  v: readonly Dense[],
  w: readonly Dense[],
  { quadratic, allPairs }: MomentCounts,
): Seed[] {
  const bilinearSeeds = w.slice(0, N ? quadratic : 0)
    .map((left, i): Seed => [multiply(N!, left, { left: "transpose" }), quadratic - i]);
  const quadraticSeeds = v.slice(0, quadratic).flatMap((right, i) =>
    w.slice(0, Math.min(quadratic - i, allPairs ? Infinity : i + 1))
      .map((
        left,
        j,
      ): Seed => [bilinear((x, y) => H.applyAdjoint(x, y), right, left), quadratic - i - j])
  );
  return [...bilinearSeeds, ...quadraticSeeds];
}

/** Extends a real bilinear map to complex columns. */
function bilinear(
  map: (x: Float64Array, y: Float64Array) => Float64Array,
  x: Dense,
  y: Dense,
): Dense {
  const real = (a: DenseMatrix, b: DenseMatrix) => columnVector(map(a.data, b.data));
  if (x instanceof DenseMatrix && y instanceof DenseMatrix) return real(x, y);
  const parts = (z: ComplexMatrix) => [z.real(), z.imaginary()];
  const [a, b] = parts(toComplex(x)), [c, d] = parts(toComplex(y));
  return toComplex(add(real(a, c), real(b, d), -1), add(real(a, d), real(b, c)));
}
