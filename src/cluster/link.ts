import { checkPositive, ExecutorError, hasCode, InputError } from "../core/mod.ts";
import { type Call, messageOf, withinLimits } from "../parallel/mod.ts";
import { Redis, type RedisOptions } from "./packages.ts";

/** The options that clients and workers share. */
export interface QueueOptions {
  /** The queue's name, which keeps apart projects that share a Redis. Default: "default". */
  readonly queue?: string;
  /** How long to wait at first for Redis, and for a worker that serves a function. Default: 10. */
  readonly startSeconds?: number;
  /** Cancels the start. */
  readonly signal?: AbortSignal;
}

/** The data of a BullMQ job, whose name is the function's. */
export interface JobData {
  readonly args: Call["args"];
  readonly timeoutSeconds?: number;
}

/** How long Redis keeps what a client that has died never collects. */
export const KEPT_SECONDS = 3600;

/** How long closing waits for Redis. */
export const PARTING_SECONDS = 2;

const PREFIX = "abridge";

function checkedUrl(redis: string | URL): URL {
  const url = URL.canParse(redis) ? new URL(redis) : undefined;
  // A password with a bare / or # spills into the other parts, from where it could be shown.
  const plain = url && /^\/?\d*$/.test(url.pathname) && !url.hash && !url.search.includes("@");
  if (
    plain && /^rediss?:$/.test(url.protocol) && url.hostname && !/%(?![\da-f]{2})/i.test(url.href)
  ) return url;
  throw new InputError(
    "invalid_argument",
    "The Redis URL must be redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS, " +
      "with the password percent-encoded.",
  );
}

/** The connections to one queue in Redis, which reconnect until they are closed. */
export class Link {
  /** Where Redis is, without credentials. */
  readonly location: string;
  readonly queue: string;
  readonly startSeconds: number;
  readonly redis: Redis;
  readonly #connections: Redis[] = [];
  readonly #secrets: string[];
  #lastError: unknown;

  constructor(redis: string | URL, { queue = "default", startSeconds = 10 }: QueueOptions) {
    const url = checkedUrl(redis);
    if (typeof queue !== "string" || !/^[\w.-]+$/.test(queue)) {
      const message =
        "A queue's name may have only letters, digits, dots, hyphens and underscores.";
      throw new InputError("invalid_argument", message);
    }
    this.location = `${url.protocol}//${url.host}${url.pathname}`;
    this.queue = queue;
    this.startSeconds = checkPositive("startSeconds", startSeconds);
    this.redis = this.#track(
      new Redis(url.href, {
        lazyConnect: true,
        // Commands wait out an outage, as BullMQ requires. The client sets its own limit on that.
        maxRetriesPerRequest: null,
        retryStrategy: (attempt: number) => Math.min(100 * attempt, 1000),
        disconnectTimeout: 0,
      }),
    );
    this.#secrets = [url.password, this.redis.options.password ?? ""].filter(Boolean);
  }

  /** The options of a BullMQ class for this queue. */
  get bullOptions(): { connection: Redis; prefix: string } {
    return { connection: this.redis, prefix: PREFIX };
  }

  get connected(): boolean {
    return this.redis.status === "ready";
  }

  /** A key beside BullMQ's own. */
  key(kind: "reply" | "cancelled" | "worker" | "workers", id?: string): string {
    return [PREFIX, this.queue, kind, ...id ? [id] : []].join(":");
  }

  /** Connects, and runs `prepare`. If that fails or takes too long, it closes and says why. */
  async open<T>(signal: AbortSignal | undefined, prepare: () => Promise<T>): Promise<T> {
    const refused = new Promise<never>((_, reject) => this.redis.once("error", reject));
    const opened = Promise.race([refused, this.redis.connect().then(prepare)]);
    try {
      const limits = { timeoutSeconds: this.startSeconds, signals: [signal] };
      return await withinLimits("the connection", opened, limits);
    } catch (error) {
      this.close();
      throw hasCode(error, "cancelled") ? error : this.failure(this.#lastError ?? error);
    }
  }

  /** An error's message without the password. The error may hold that too, so it goes no further. */
  describe(error: unknown): string {
    const message = (messageOf(error) || `${Object(error).code}`).replace(/\.\s*$/, "");
    return this.#secrets.reduce((text, secret) => text.replaceAll(secret, "***"), message);
  }

  failure(cause: unknown): ExecutorError {
    const message = `Cannot use Redis at ${this.location}: ${this.describe(cause)}.`;
    return new ExecutorError("unreachable", message);
  }

  /** Gives tidying up a moment, if Redis is there. Whatever is left undone expires. */
  async briefly(work: Promise<unknown>): Promise<void> {
    const timeoutSeconds = this.connected ? PARTING_SECONDS : 0;
    await withinLimits("", work, { timeoutSeconds }).catch(() => {});
  }

  close(): void {
    for (const connection of this.#connections) connection.disconnect();
  }

  /** BullMQ makes copies for blocking commands, and cannot close them while Redis is away. */
  #track(connection: Redis): Redis {
    this.#connections.push(connection);
    connection.on("error", (error) => this.#lastError ??= error);
    const duplicate = connection.duplicate.bind(connection);
    connection.duplicate =
      ((override?: RedisOptions) => this.#track(duplicate(override))) as Redis["duplicate"];
    return connection;
  }
}
