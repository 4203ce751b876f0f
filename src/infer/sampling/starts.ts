import { type Bounds, checkedBounds, checkInteger, InputError } from "../../core/mod.ts";
import { checkedVector } from "../../linalg/mod.ts";
import { latinHypercube, type RandomStream } from "../../random/mod.ts";
import { type Chain, isWithin } from "./chain.ts";
import { pointText } from "./density.ts";
import type { SamplingOptions, SamplingSpace } from "./types.ts";

/** What a prior adds to the space: its number of variables, and draws to start from. */
export interface PriorStarts {
  readonly size?: number;
  draw?(random: RandomStream): Float64Array;
}

/** A given point, or a function that makes one for each attempt. */
type Start = Float64Array | ((random: RandomStream, attempt: number) => Float64Array);

const DEFAULT_CHAINS = 4, MOST_TRIES = 100;

function checkedBox(bounds: Bounds | undefined, length: number): Bounds {
  const filled = (value: number) => new Float64Array(length).fill(value);
  const box = checkedBounds(bounds ?? { lower: filled(-Infinity), upper: filled(Infinity) }, {
    length,
  });
  const fixed = box.lower.findIndex((low, i) => low === box.upper[i]);
  if (fixed < 0) return box;
  throw new InputError(
    "invalid_argument",
    `The bounds of variable ${fixed} are equal, so it has no density. Leave it out.`,
  );
}

export function checkedStarts(
  { x0, bounds: given }: SamplingSpace,
  prior: PriorStarts,
  { chains, seed }: SamplingOptions,
): { bounds: Bounds; starts: Start[] } {
  const listed = typeof x0?.[0] === "object";
  const points = (listed ? x0 : x0 === undefined ? [] : [x0]) as readonly ArrayLike<number>[];
  const length = checkInteger("chains", chains ?? (listed ? points.length : DEFAULT_CHAINS), 1);
  if (listed && points.length !== length) {
    throw new InputError("shape_mismatch", `x0 has ${points.length} starts for ${length} chains.`);
  }
  const size = prior.size ?? points[0]?.length ?? given?.lower?.length;
  const checked = points.map((x, c) => checkedVector(listed ? `x0[${c}]` : "x0", x, size));
  const bounds = checkedBox(given, size ?? 0), { lower, upper } = bounds;
  const finite = Array.from(lower).every((low, i) => Number.isFinite(upper[i] - low));
  if (!size || !(checked.length > 0 || prior.draw || finite)) {
    throw new InputError("invalid_argument", "The chains need a start: give x0, or finite bounds.");
  }
  function draw(random: RandomStream): Float64Array {
    const x = prior.draw?.(random);
    if (x && (!finite || isWithin(x, bounds))) return x;
    return random.uniforms(size!).map((share, i) => lower[i] + share * (upper[i] - lower[i]));
  }
  // Independent draws would too often put every chain on the same side of the box.
  const spread = checked.length > 0 || prior.draw ? [] : latinHypercube(bounds, length, { seed });
  const drawn = (c: number): Start => (random, attempt) =>
    attempt === 0 && spread[c] || draw(random);
  return { bounds, starts: Array.from({ length }, (_, c) => checked[listed ? c : 0] ?? drawn(c)) };
}

/** Puts the chain at its start, or says why that has no probability. */
export async function startChain(chain: Chain, start: Start): Promise<void> {
  const drawn = typeof start === "function";
  for (let attempt = 0; attempt < (drawn ? MOST_TRIES : 1); attempt++) {
    if (await chain.startAt(drawn ? start(chain.random, attempt) : start)) return;
  }
  const failure = chain.exact.firstFailure;
  const subject = drawn ? `Each of ${MOST_TRIES} random starts` : `The start ${pointText(start)}`;
  const reason = failure?.text ??
    (isWithin(chain.x, chain.bounds) ? "its log density is −∞" : "it is outside the bounds");
  throw new InputError(
    "invalid_argument",
    `${subject} has zero probability: ${reason}. Give an x0 where the density is positive.`,
    { cause: failure?.cause },
  );
}
