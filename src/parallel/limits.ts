// What ends a call early: its time-out, and its signals.
import { cancellation, checkPositive, EvaluationError } from "../core/mod.ts";

/** The option that limits the time of each call. */
export interface TimeoutOptions {
  /** Stops a call that has run this long, with an `EvaluationError`. Default: no limit. */
  readonly timeoutSeconds?: number;
}

/** The limits of one call. */
export interface CallLimits extends TimeoutOptions {
  readonly signals?: readonly (AbortSignal | undefined)[];
}

// A timer that is set beyond this fires at once.
const LONGEST_TIMER = 2 ** 31 - 1;

/** The time-out, if there is one. */
export function checkedTimeout({ timeoutSeconds }: TimeoutOptions): number | undefined {
  if (timeoutSeconds === undefined || timeoutSeconds === Infinity) return undefined;
  return checkPositive("timeoutSeconds", timeoutSeconds);
}

// Many calls share one signal, and Node warns of a leak if each adds a listener.
const listeners = new WeakMap<AbortSignal, Set<() => void>>();

function listenersOf(signal: AbortSignal): Set<() => void> {
  const known = listeners.get(signal);
  if (known) return known;
  const added = new Set<() => void>();
  listeners.set(signal, added);
  signal.addEventListener("abort", () => added.forEach((listener) => listener()), { once: true });
  return added;
}

/** Settles as `work` does, or rejects when a limit is reached. Stopping it is left to the caller. */
export async function withinLimits<T>(
  what: string,
  work: Promise<T>,
  { timeoutSeconds, signals = [] }: CallLimits,
): Promise<T> {
  const undo: (() => void)[] = [];
  const limit = new Promise<never>((_, reject) => {
    for (const signal of signals) {
      if (!signal) continue;
      const cancel = () => reject(cancellation(signal));
      if (signal.aborted) return cancel();
      listenersOf(signal).add(cancel);
      undo.push(() => listenersOf(signal).delete(cancel));
    }
    if (timeoutSeconds === undefined) return;
    const timer = setTimeout(
      () => reject(new EvaluationError("timed_out", `${what} took over ${timeoutSeconds} s.`)),
      Math.min(1000 * timeoutSeconds, LONGEST_TIMER),
    );
    undo.push(() => clearTimeout(timer));
  });
  try {
    return await Promise.race([limit, work]);
  } finally {
    for (const step of undo) step();
  }
}
