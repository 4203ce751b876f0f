import { CancelledError } from "./errors.ts";

/** A report from a long computation. */
export interface Progress {
  /** What is being done, in a few words. */
  readonly stage: string;
  /** An estimate of the share done, from 0 to 1, where there is one. */
  readonly fraction?: number;
}

/** The options that every long computation takes. */
export interface TaskOptions {
  /** Stops the computation at its next step, with a `CancelledError`. */
  readonly signal?: AbortSignal;
  /** Called between steps. */
  readonly onProgress?: (progress: Progress) => void;
}

const MILLISECONDS_BETWEEN_PAUSES = 50;
let lastPause = 0;

/** Reports progress, lets timers and other requests run now and then, and honours the signal. */
export async function checkpoint(options: TaskOptions, progress?: Progress): Promise<void> {
  if (progress) options.onProgress?.(progress);
  if (performance.now() - lastPause > MILLISECONDS_BETWEEN_PAUSES) {
    await new Promise((resolve) => setTimeout(resolve, 0));
    lastPause = performance.now();
  }
  throwIfCancelled(options.signal);
}

/** Throws a `CancelledError` if the signal is aborted. */
export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancellation(signal);
}

/** The error for an aborted signal. */
export function cancellation({ reason }: AbortSignal): CancelledError {
  return new CancelledError("cancelled", "The computation was cancelled.", { cause: reason });
}
