import { checkPositive, type ExecutorOptions, InputError } from "../../core/mod.ts";
import { frobeniusNorm, innerProduct, subtract } from "../../linalg/mod.ts";
import { randomStream, type SeedOptions } from "../../random/mod.ts";
import { normalBlock } from "./blocks.ts";
import { type BlockMap, type LinearMap, toBlockMap } from "./linear_map.ts";

/** The option of every method that relies on a map's adjoint. */
export interface AdjointOptions {
  /** The largest {@link adjointMismatch} that passes. Default: 1e-6. */
  readonly adjointTolerance?: number;
}

const PROBES = 2;

/**
 * How far yᵀ(G·x) is from (Gᵀy)ᵀx for random x and y, as a fraction of their typical size. That
 * estimates the relative error of the adjoint in the Frobenius norm. It is near 1e-16 for a right
 * adjoint, and large too if `apply` is not linear. It costs two runs of each function.
 */
export function adjointMismatch(
  map: LinearMap,
  options: SeedOptions & ExecutorOptions = {},
): Promise<number> {
  return mismatchOf(toBlockMap("The map", map, options), options);
}

async function mismatchOf(map: BlockMap, { seed }: SeedOptions): Promise<number> {
  const random = randomStream(seed).split("adjoint");
  const X = normalBlock(random, map.columns, PROBES), Y = normalBlock(random, map.rows, PROBES);
  const images = await map.apply(X), preimages = await map.adjoint(Y);
  const size = Math.SQRT2 * Math.max(frobeniusNorm(images), frobeniusNorm(preimages));
  const gap = frobeniusNorm(subtract(innerProduct(Y, images), innerProduct(preimages, X)));
  return size && gap / size;
}

/** Refuses a map whose adjoint is wrong, and returns the mismatch of one that passes. */
export async function checkAdjoint(
  map: BlockMap,
  options: AdjointOptions & SeedOptions,
): Promise<number> {
  const tolerance = checkPositive("adjointTolerance", options.adjointTolerance ?? 1e-6);
  if (map.form === "matrix") return 0;
  const mismatch = await mismatchOf(map, options);
  if (mismatch <= tolerance) return mismatch;
  const { name } = map, by = `by ${mismatch.toPrecision(2)} of their size`;
  throw new InputError(
    "invalid_argument",
    map.form === "no_adjoint"
      ? `${name}.apply is not linear: its results differ from those of its matrix ${by}. ` +
        "Subtract the response to zero, or raise adjointTolerance if the solver is inexact."
      : `${name}.adjoint is not the transpose of ${name}.apply: yᵀ(G·x) and (Gᵀy)ᵀx differ ${by}. ` +
        "Transpose the discrete steps exactly, with any mass matrix, and check that apply is " +
        "linear. Raise adjointTolerance if the solver is inexact.",
  );
}
