import { checkChoice, checkInteger, checkpoint, LimitError } from "../../../core/mod.ts";
import { formatShape, identity, sliceColumns, svd } from "../../../linalg/mod.ts";
import { type RandomStream, randomStream } from "../../../random/mod.ts";
import { normalBlock } from "../blocks.ts";
import type { Covariance } from "../covariance/types.ts";
import { type BlockMap, matrixOf } from "../linear_map.ts";
import { lanczosSearch, type Search } from "./lanczos_search.ts";
import { Projection, ROUNDING } from "./projection.ts";
import {
  type Cutoff,
  DEFAULT_MAX_RANK,
  type Spectrum,
  type SpectrumOptions,
  threshold,
  wantedCount,
} from "./types.ts";

const METHODS = ["direct", "lanczos", "randomized"] as const;
const DIRECT_SIDE = { matrix: 1000, functions: 40, no_adjoint: Infinity };
const MOST_ENTRIES = 1e8;
const OVERSAMPLING = 10;
const FIRST_GUESS = 30;

function shorterSide({ rows, columns }: BlockMap, { factor }: Covariance): number {
  return Math.min(rows, factor?.columns ?? columns);
}

function fits({ rows, columns }: BlockMap, side: number): boolean {
  return side * Math.max(rows, columns) <= MOST_ENTRIES;
}

export function usualMethod(map: BlockMap, covariance: Covariance): "direct" | "lanczos" {
  const side = shorterSide(map, covariance);
  return fits(map, side) && side <= DIRECT_SIDE[map.form] ? "direct" : "lanczos";
}

/** The singular triplets of G·L above the thresholds, where L·Lᵀ is the covariance. */
export async function leadingSpectrum(
  map: BlockMap,
  covariance: Covariance,
  { relative = 0, absolute = 0, accuracy: given = 0 }: Partial<Omit<Cutoff, "maxRank">>,
  options: SpectrumOptions,
): Promise<Spectrum> {
  const method = checkChoice("method", options.method ?? usualMethod(map, covariance), METHODS);
  const side = shorterSide(map, covariance);
  if (method === "direct" && !fits(map, side)) {
    throw new LimitError(
      "limit_exceeded",
      `${map.name} is ${formatShape(map)}, too large for the direct method. Use "lanczos".`,
    );
  }
  const most = options.maxRank ?? (method === "direct" ? Math.max(side, 1) : DEFAULT_MAX_RANK);
  const maxRank = checkInteger("maxRank", most, 1);
  const accuracy = Math.max(given, ROUNDING);
  const cutoff = { maxRank, relative: Math.max(relative, accuracy), absolute, accuracy };
  const random = randomStream(options.seed).split("spectrum");
  await checkpoint(options, { stage: `Decomposing ${map.name}` });

  if (method === "direct" && covariance.factor) return await direct(map, covariance, cutoff);
  using projection = new Projection(map, covariance);
  const { ritz, converged } = method === "lanczos"
    ? await lanczosSearch(projection, cutoff, random, options)
    : method === "direct"
    ? await wholeRange(projection, map)
    : await randomizedSearch(projection, cutoff, random, options.maxRank !== undefined);
  const { status, ...report } = summarize(ritz.values, cutoff);
  return {
    ...report,
    ...projection.vectors(ritz, report.values.length),
    complete: report.complete && converged,
    status: converged ? status : "not_converged",
  };
}

function summarize(
  all: Float64Array,
  cutoff: Cutoff,
): Pick<Spectrum, "values" | "neglected" | "complete" | "status"> {
  const count = wantedCount(all, cutoff), neglected = all[count] ?? 0;
  return {
    values: all.slice(0, count),
    neglected,
    complete: neglected <= ROUNDING * (all[0] ?? 0),
    status: neglected > threshold(all, cutoff) ? "max_rank" : "converged",
  };
}

async function direct(map: BlockMap, { factor }: Covariance, cutoff: Cutoff): Promise<Spectrum> {
  const L = factor!, wide = map.rows < L.columns;
  const tall = wide
    ? await matrixOf(async (Y) => L.adjoint(await map.adjoint(Y)), L.columns, map.rows)
    : await matrixOf((Z) => map.apply(L.apply(Z)), map.rows, L.columns);
  const parts = svd(tall), report = summarize(parts.values, cutoff);
  const [U, V] = (wide ? [parts.V, parts.U] : [parts.U, parts.V])
    .map((vectors) => sliceColumns(vectors, 0, report.values.length));
  return { ...report, U, V, directions: L.apply(V) };
}

async function wholeRange(projection: Projection, map: BlockMap): Promise<Search> {
  const { rows, columns } = map;
  projection.left.append(
    rows <= columns ? identity(rows) : await matrixOf(map.apply, rows, columns),
  );
  await projection.project();
  return { ritz: projection.ritz(), converged: true };
}

/**
 * The range finder of Halko, Martinsson and Tropp (2011) with one power step, of which both blocks
 * are kept. Without a rank to go by, it doubles the block until values fall below the threshold.
 */
async function randomizedSearch(
  projection: Projection,
  cutoff: Cutoff,
  random: RandomStream,
  rankIsGiven: boolean,
): Promise<Search> {
  const { left, right } = projection;
  for (let drawn = 0, rank = rankIsGiven ? cutoff.maxRank : FIRST_GUESS;; rank *= 2) {
    const count = Math.min(rank, cutoff.maxRank, left.rows, right.rows) + OVERSAMPLING - drawn;
    left.append(await projection.image(normalBlock(random, right.rows, count)));
    left.append(await projection.image(await projection.project()));
    await projection.project();
    drawn += count;
    const ritz = projection.ritz();
    if (wantedCount(ritz.values, cutoff) + OVERSAMPLING <= drawn) return { ritz, converged: true };
  }
}
