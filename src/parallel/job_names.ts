import { realpath } from "node:fs/promises";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { ExecutorError, InputError } from "../core/mod.ts";
import { type AnyJob, exportedJobs, libraryJobs } from "./job_module.ts";
import { encode } from "./plain_data.ts";
import type { Call } from "./worker_main.ts";

/** Importing the running script would wait for its end, and every worker would run it again. */
async function checkNotMain(url: string): Promise<void> {
  const script = await realpath(process.argv[1] ?? "").catch(() => undefined);
  if (script === undefined || pathToFileURL(script).href !== url) return;
  throw new InputError(
    "invalid_argument",
    `${url} is the running script. Put the functions for the workers in a module of their own.`,
  );
}

/** The names under which workers know the library's jobs and a module's functions. */
export async function jobNames(url: string | undefined): Promise<Map<AnyJob, string>> {
  if (url) await checkNotMain(url);
  const jobs = [...url ? await exportedJobs(url) : [], ...await libraryJobs()];
  return new Map(jobs.map(([name, job]) => [job, name]));
}

/** The call, ready to travel, of a function that must be among `names`. */
export function callOf(
  job: AnyJob,
  args: readonly unknown[],
  names: ReadonlyMap<AnyJob, string>,
): Call {
  const name = names.get(job);
  if (name !== undefined) return { name, args: encode(args, `the arguments of ${name}`) };
  throw new ExecutorError(
    "not_served",
    `The workers do not serve ${job?.name ? `the function ${job.name}` : "this function"}. ` +
      "Export it from the executor's module, and pass it as imported, not wrapped in another.",
  );
}
