// Child processes lead groups of their own, so that stopping one stops all that it has started.
// Such a group no longer hears Ctrl-C, so this process passes its own end on.
import type { ChildProcess } from "node:child_process";
import process from "node:process";

const GRACE_MILLISECONDS = 1000;
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const hasGroups = process.platform !== "win32";

/** The options of `spawn` that give a child a group. */
export const OWN_GROUP = { detached: hasGroups, windowsHide: true };

/** Sends a signal to a child and to all that it has started. */
export function signalGroup(child: ChildProcess, signal: "SIGTERM" | "SIGKILL"): void {
  if (child.pid === undefined) return;
  try {
    process.kill(hasGroups ? -child.pid : child.pid, signal);
  } catch {
    // The group is gone, or Deno's permissions cover only the child itself.
    child.kill(signal);
  }
}

/** Asks a group to end, forces it after a moment, and waits for its leader. */
export async function stopGroup(child: ChildProcess): Promise<void> {
  if (child.pid === undefined) return;
  if (child.exitCode === null && child.signalCode === null) {
    const timer = setTimeout(() => signalGroup(child, "SIGKILL"), GRACE_MILLISECONDS);
    const exited = new Promise((resolve) => child.once("exit", resolve));
    signalGroup(child, "SIGTERM");
    await exited;
    clearTimeout(timer);
  }
  signalGroup(child, "SIGKILL");
}

/** How a process ended, as the end of a sentence. */
export function howItEnded({ exitCode, signalCode }: ChildProcess): string {
  return signalCode ? `was killed by ${signalCode}` : `exited with code ${exitCode}`;
}

const cleanUps = new Set<() => void>();

function cleanUpAll(): void {
  for (const cleanUp of [...cleanUps].reverse()) cleanUp();
  cleanUps.clear();
  listen("off");
}

const signalListeners = (hasGroups ? ENDING_SIGNALS : []).map((signal) =>
  [signal, () => {
    // A program that listens itself decides what the signal means.
    if (process.listenerCount(signal) > 1) return;
    cleanUpAll();
    process.kill(process.pid, signal);
  }] as const
);

function listen(change: "prependListener" | "off"): void {
  process[change]("exit", cleanUpAll);
  for (const [signal, listener] of signalListeners) process[change](signal, listener);
}

/** Runs `cleanUp` if this process ends before the returned function is called. */
export function onEarlyEnd(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) listen("prependListener");
  cleanUps.add(cleanUp);
  return () => {
    if (cleanUps.delete(cleanUp) && cleanUps.size === 0) listen("off");
  };
}
