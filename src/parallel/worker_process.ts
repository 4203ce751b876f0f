import { type ChildProcess, spawn } from "node:child_process";
import process from "node:process";
import { EvaluationError, InputError } from "../core/mod.ts";
import { howItEnded, onEarlyEnd, OWN_GROUP, signalGroup, stopGroup } from "./process_group.ts";
import { messageOf, type Reply, unpack } from "./reply.ts";
import type { Call } from "./worker_main.ts";

/**
 * One worker, which answers one call at a time. It is a process because Deno cannot stop a thread
 * that is computing, and because a thread's crash in native code would end the caller too.
 */
export class WorkerProcess {
  /** The names of the module's functions, once the worker has loaded it. */
  readonly ready: Promise<string[]>;
  readonly #child: ChildProcess;
  #awaited?: { resolve(reply: Reply): void; reject(error: Error): void };
  #end?: Error;

  constructor(args: readonly string[]) {
    if (process.env.ABRIDGE_LOADING) {
      throw new InputError(
        "invalid_argument",
        "The workers' module starts workers itself, which would never end. Start them elsewhere.",
      );
    }
    const child = this.#child = spawn(process.execPath, args, {
      ...OWN_GROUP,
      env: { ...process.env, ABRIDGE_LOADING: "1" },
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    const end = (how: string) => {
      this.#end ??= new EvaluationError("crashed", `The worker process ${how}.`);
      this.#awaited?.reject(this.#end);
    };
    child.on("message", (reply) => this.#awaited?.resolve(reply as Reply));
    child.on("exit", () => end(howItEnded(child)));
    child.on("error", (error) => end(`failed: ${messageOf(error)}`));
    this.ready = this.#nextReply().then((reply) => unpack(reply) as string[]);
  }

  get alive(): boolean {
    return this.#end === undefined;
  }

  /** Gives the reply, or rejects with the code "crashed". */
  call(call: Call): Promise<Reply> {
    if (this.#end) return Promise.reject(this.#end);
    // If the message cannot be sent, the process has ended, and that is reported.
    this.#child.send(call, () => {});
    return this.#nextReply();
  }

  stop(): Promise<void> {
    this.#keepAlive(true);
    return stopGroup(this.#child);
  }

  async #nextReply(): Promise<Reply> {
    // An idle worker ends when its channel closes, but a busy one does not notice.
    const release = onEarlyEnd(() => signalGroup(this.#child, "SIGTERM"));
    this.#keepAlive(true);
    try {
      return await new Promise((resolve, reject) => this.#awaited = { resolve, reject });
    } finally {
      release();
      this.#keepAlive(false);
    }
  }

  #keepAlive(busy: boolean): void {
    const change = busy ? "ref" : "unref";
    this.#child[change]();
    this.#child.channel?.[change]?.();
  }
}
