import process from "node:process";
import { checkPositive } from "../../core/mod.ts";
import { usageError } from "../arguments.ts";
import { type Command, untilStopped } from "../command.ts";

export const workerCommand: Command = {
  name: "worker",
  usage: "--redis URL [MODULE]",
  summary: "Serve the functions that MODULE exports to the clients of a job queue.",
  flags: [
    {
      name: "redis",
      value: "URL",
      help: "redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss://",
    },
    { name: "queue", value: "NAME", help: 'the name of the queue; by default "default"' },
    { name: "concurrency", value: "N", help: "the most jobs at once; by default one a core" },
    {
      name: "lock",
      value: "SECONDS",
      help: "when a silent worker's jobs go to others; by default 30",
    },
  ],
  notes: [
    "Without MODULE, only the library's own jobs are served. The variable ABRIDGE_REDIS\n" +
    "may hold the URL, which keeps a password off the command line. Ctrl-C or SIGTERM\n" +
    "lets the jobs under way finish; a second one does not.",
  ],
  async run(args, context) {
    const [module, ...more] = args.positionals;
    const redis = args.text("redis") ?? process.env.ABRIDGE_REDIS;
    if (!redis || /^rediss?:/i.test(module ?? "")) throw usageError("worker needs --redis URL.");
    if (more.length > 0) throw usageError("worker takes one MODULE.");
    const options = {
      module,
      queue: args.text("queue"),
      concurrency: args.count("concurrency"),
      lockSeconds: args.number("lock", checkPositive),
      onWarning: (message: string) => context.log(`warning: ${message}`),
    };
    // The other commands do not pay for loading BullMQ.
    const { startClusterWorker } = await import("../../cluster/mod.ts");
    const worker = await context.watch(({ signal }) =>
      startClusterWorker(redis, { ...options, signal })
    );
    await untilStopped(
      context,
      `Serving ${worker.functions.join(", ") || "the library's jobs"} on the queue ` +
        `"${worker.queue}" at ${worker.location}, ${worker.concurrency} at a time.`,
    );
    context.log("Finishing the jobs under way.");
    await worker.close();
    const { queue, functions, answered } = worker;
    return { json: { queue, functions, answered }, lines: [["answered", `${answered} calls`]] };
  },
};
