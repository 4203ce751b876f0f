// The module whose exports are the functions that workers serve.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, type Job } from "../core/mod.ts";
import { messageOf } from "./reply.ts";

/** Any function that an executor may be given. */
export type AnyJob = Job<never, unknown>;

/** Begins the names of the library's own jobs, which keeps them apart from a module's. */
export const LIBRARY_PREFIX = "abridge:";

/** The URL of a module that is given as a URL, or as a path from the current folder. */
export function moduleUrl(module: string | URL): string {
  if (module instanceof URL) return module.href;
  if (typeof module !== "string" || module === "") {
    throw new InputError(
      "invalid_argument",
      'module must be a path or a URL, such as import.meta.resolve("./model.ts").',
    );
  }
  return /^[a-z]{2,}:/i.test(module) ? module : pathToFileURL(resolve(module)).href;
}

/** The functions that a module exports, by name. */
export async function exportedJobs(url: string): Promise<Map<string, AnyJob>> {
  const exports: Record<string, unknown> = await import(url).catch((cause) => {
    throw new InputError("invalid_argument", `Cannot load ${url}: ${messageOf(cause)}`, { cause });
  });
  const jobs = Object.entries(exports).filter((entry): entry is [string, AnyJob] =>
    typeof entry[1] === "function"
  );
  if (jobs.length === 0) throw new InputError("invalid_argument", `${url} exports no function.`);
  return new Map(jobs);
}

/** The library's own jobs, by name. A worker that gets none never loads them. */
export async function libraryJobs(): Promise<Map<string, AnyJob>> {
  const { LIBRARY_JOBS } = await import("../systems/mod.ts");
  return new Map(Object.entries(LIBRARY_JOBS).map(([name, job]) => [LIBRARY_PREFIX + name, job]));
}
