import { checkChoice, checkPositive } from "../core/mod.ts";
import { Refusal } from "./responses.ts";

/** What one request may ask for. `Infinity` lifts a limit. */
export interface ServerLimits {
  /** The bytes of a model file that is sent to be reduced. Default: 32 MiB. */
  readonly maxUploadBytes: number;
  /** The bytes of any other body. Default: 4 MiB. */
  readonly maxBodyBytes: number;
  /** The order of a model to reduce. Default: 200 000. */
  readonly maxOrder: number;
  /** The entries of any of its matrices, with B and C counted as dense. Default: 10 million. */
  readonly maxEntries: number;
  /** The predicted entries of its sparse factor. Default: 20 million. */
  readonly maxFactorEntries: number;
  /** The order of a model that comes with a request to evaluate or simulate it. Default: 200. */
  readonly maxSavedOrder: number;
  /** The numbers in an answer, and the time steps of a discrete model. Default: 1 million. */
  readonly maxValues: number;
  /** The seconds for a reduction. Default: 60. */
  readonly reductionSeconds: number;
  /** The seconds for a body to arrive, and for any request that is not a reduction. Default: 10. */
  readonly requestSeconds: number;
  /** The reductions under way at once. Default: the executor's concurrency, or 1. */
  readonly maxReductions: number;
  /** The other requests under way at once. Default: 64. */
  readonly maxRequests: number;
}

const DEFAULTS: ServerLimits = {
  maxUploadBytes: 2 ** 25,
  maxBodyBytes: 2 ** 22,
  maxOrder: 2e5,
  maxEntries: 1e7,
  maxFactorEntries: 2e7,
  maxSavedOrder: 200,
  maxValues: 1e6,
  reductionSeconds: 60,
  requestSeconds: 10,
  maxReductions: 1,
  maxRequests: 64,
};

/** The names of the limits. */
export const SERVER_LIMIT_NAMES = Object.keys(DEFAULTS) as readonly (keyof ServerLimits)[];

export function serverLimits(given: Partial<ServerLimits> = {}, workers = 1): ServerLimits {
  const limits = { ...DEFAULTS, maxReductions: workers };
  for (const [key, value] of Object.entries(given)) {
    const name = checkChoice("A limit's name", key, SERVER_LIMIT_NAMES);
    if (value !== undefined) limits[name] = value === Infinity ? value : checkPositive(name, value);
  }
  return limits;
}

/** Refuses a size above a limit. `what` starts the message, and the size follows it. */
export function checkLimit(
  what: string,
  size: number,
  name: keyof ServerLimits,
  limits: ServerLimits,
): void {
  if (size <= limits[name]) return;
  throw new Refusal(
    "limit_exceeded",
    `${what} ${size}, but this server's ${name} is ${limits[name]}.`,
  );
}
