// The program of a worker process. It loads the module, says what it serves, and answers calls.
import process from "node:process";
import { ExecutorError } from "../core/mod.ts";
import { setThreads } from "../wasm/mod.ts";
import { type AnyJob, exportedJobs, libraryJobs } from "./job_module.ts";
import { decode, encode, type Encoded } from "./plain_data.ts";
import { failure, type Reply } from "./reply.ts";

/** A call of the function with this name. */
export interface Call {
  readonly name: string;
  readonly args: Encoded;
}

let jobs = new Map<string, AnyJob>();

async function load(url: string | undefined): Promise<Encoded> {
  if (url) jobs = await exportedJobs(url);
  delete process.env.ABRIDGE_LOADING;
  return encode([...jobs.keys()], "the names");
}

async function call({ name, args }: Call): Promise<Encoded> {
  const job = jobs.get(name) ?? (await libraryJobs()).get(name);
  if (!job) throw new ExecutorError("not_served", `The worker has no function ${name}.`);
  return encode(await job(...decode(args) as never), `the result of ${name}`);
}

async function answer(work: Promise<Encoded>): Promise<void> {
  const reply: Reply = await work.then((value) => ({ value }), failure);
  process.send!(reply, (error: Error | null) => error && process.exit());
}

// The workers already use the cores.
setThreads(1);
process.on("disconnect", () => process.exit());
// Deno reports no disconnection if the parent is killed with a reply unread.
const parent = process.ppid;
setInterval(() => process.ppid !== parent && process.exit(), 250);
process.on("message", (message) => answer(call(message as Call)));
answer(load(process.argv[2]));
