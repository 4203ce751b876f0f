import { basename } from "node:path";
import process from "node:process";
import { checkInteger } from "../../core/mod.ts";
import { withoutFormatExtension } from "../../formats/mod.ts";
import { workerPool } from "../../parallel/mod.ts";
import { createHandler, jobsModule, SERVER_LIMIT_NAMES } from "../../serve/mod.ts";
import type { AnyModel } from "../../systems/mod.ts";
import { usageError } from "../arguments.ts";
import { type Command, untilStopped } from "../command.ts";
import { listen } from "../http_server.ts";
import { loadAnyModel, parseLimit } from "../model_argument.ts";

async function loadModels(words: readonly string[]): Promise<Record<string, AnyModel>> {
  const models = new Map<string, AnyModel>();
  for (const word of words) {
    const [, given, source = word] = /^([\w.-]+)=(.+)$/s.exec(word) ?? [];
    const name = given ??
      withoutFormatExtension(basename(source)).replace(/^gallery:([^:]*).*/, "$1");
    if (models.has(name)) {
      throw usageError(`Two models are named ${name}. Name one with NAME=FILE.`);
    }
    models.set(name, await loadAnyModel([source], {}));
  }
  return Object.fromEntries(models);
}

export const serveCommand: Command = {
  name: "serve",
  usage: "[[NAME=]FILE ...] [--port N] [--token TOKEN]",
  summary: "Serve reduced models, and reduce uploaded ones, over HTTP and UM-Bridge.",
  flags: [
    {
      name: "host",
      value: "ADDRESS",
      help: "where to listen; by default 127.0.0.1, this machine alone",
    },
    { name: "port", value: "N", help: "by default 4242; 0 takes a free one" },
    { name: "token", value: "TOKEN", help: "a bearer token that every request must have" },
    { name: "workers", value: "N", help: "processes for reductions; by default 1" },
    { name: "no-uploads", help: "offer only the models named here" },
    { name: "limit", value: "NAME=N", list: true, help: "change a limit on requests" },
  ],
  notes: [
    "The variable ABRIDGE_TOKEN may hold the token, which keeps it off the command line.",
    `Limits:\n  ${SERVER_LIMIT_NAMES.join("\n  ")}`,
  ],
  async run(args, context) {
    const host = args.text("host") ?? "127.0.0.1",
      token = args.text("token") ?? process.env.ABRIDGE_TOKEN;
    const port = args.number("port", (name, value) => checkInteger(name, value, 0, 65535)) ?? 4242;
    const limits = Object.fromEntries(
      args.list("limit")?.map((text) => parseLimit(text, SERVER_LIMIT_NAMES)) ?? [],
    );
    const uploads = !args.has("no-uploads"), concurrency = args.count("workers") ?? 1;
    const models = await loadModels(args.positionals);
    await using executor = uploads
      ? await workerPool({ module: jobsModule(), concurrency, retries: 0 })
      : undefined;
    const onError = (error: unknown) => context.log(`error: ${(error as Error)?.message}`);
    const server = await listen(
      createHandler({ models, token, limits, uploads, executor, onError }),
      host,
      port,
    );
    if (token === undefined && !/^(127\.|::1$|localhost$)/.test(host)) {
      context.log("warning: Anyone who can reach this address may use the server. Set --token.");
    }
    await untilStopped(context, `Listening on ${server.url}`);
    await server.close();
    return {
      json: { url: server.url, models: Object.keys(models) },
      lines: [["stopped", server.url]],
    };
  },
};
