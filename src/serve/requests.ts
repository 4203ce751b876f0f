// Reading a request within its limits.
import { checkLimit, type ServerLimits } from "./limits.ts";
import { Refusal } from "./responses.ts";

/** A JSON object from a client. */
export type Fields = Readonly<Record<string, unknown>>;

// A timer that is set beyond this fires at once.
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs `work` with a signal that fires after some time, or when the client leaves. */
export async function withDeadline<T>(
  seconds: number,
  late: () => Refusal,
  work: (signal: AbortSignal) => Promise<T>,
  client?: AbortSignal,
): Promise<T> {
  const controller = new AbortController(),
    leave = () => controller.abort(new Refusal("cancelled", "The client left."));
  const timer = setTimeout(() => controller.abort(late()), Math.min(1000 * seconds, LONGEST_TIMER));
  client?.addEventListener("abort", leave);
  try {
    if (client?.aborted) leave();
    controller.signal.throwIfAborted();
    return await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    clearTimeout(timer);
    client?.removeEventListener("abort", leave);
  }
}

/** The body, which is not read beyond the limit, whatever length it declares. */
export function readBody(
  request: Request,
  name: "maxUploadBytes" | "maxBodyBytes",
  limits: ServerLimits,
): Promise<Uint8Array> {
  const late = () =>
    new Refusal("body_timed_out", `The body took over ${limits.requestSeconds} s to arrive.`);
  return withDeadline(limits.requestSeconds, late, async (signal) => {
    checkLimit(
      "The body's length is",
      Number(request.headers.get("content-length")) || 0,
      name,
      limits,
    );
    const reader = request.body?.getReader(), chunks: Uint8Array[] = [];
    if (!reader) return new Uint8Array();
    const stop = () => void reader.cancel().catch(() => {});
    const broken = () => {
      throw new Refusal("truncated_file", "The body broke off.");
    };
    signal.addEventListener("abort", stop);
    let length = 0;
    for (let next; !(next = await reader.read().catch(broken)).done;) {
      if ((length += next.value.length) > limits[name]) stop();
      checkLimit("The body's length is at least", length, name, limits);
      chunks.push(next.value);
    }
    signal.throwIfAborted();
    const bytes = new Uint8Array(length);
    chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
    return bytes;
  });
}

export function checkedObject(name: string, value: unknown): Fields {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Fields;
  throw new Refusal("invalid_argument", `${name} must be a JSON object.`);
}

// Deeper text would overflow the stack of whatever walks it.
const DEEPEST = 32;

function checkDepth(value: unknown, depth = 0): void {
  if (typeof value !== "object" || value === null) return;
  if (depth > DEEPEST) {
    throw new Refusal("invalid_argument", `The JSON is nested more than ${DEEPEST} deep.`);
  }
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    checkDepth(item, depth + 1);
  }
}

/** The body as a JSON object. An empty body is an empty object. */
export async function readFields(request: Request, limits: ServerLimits): Promise<Fields> {
  const text = new TextDecoder().decode(await readBody(request, "maxBodyBytes", limits));
  let value;
  try {
    value = JSON.parse(text || "{}");
  } catch (error) {
    throw new Refusal("malformed_file", `The body is not JSON: ${(error as Error).message}`);
  }
  checkDepth(value);
  return checkedObject("The body", value);
}

/** A misspelt name must not be passed over in silence. */
export function checkNames(given: Iterable<string>, known: readonly string[]): void {
  for (const name of given) {
    if (known.includes(name)) continue;
    throw new Refusal(
      "invalid_argument",
      `${JSON.stringify(name.slice(0, 40))} is not one of ${known.join(", ")}.`,
    );
  }
}

export function checkedNumbers(name: string, value: unknown): number[] {
  if (Array.isArray(value) && value.every(Number.isFinite)) return value;
  throw new Refusal("invalid_argument", `${name} must be a list of finite numbers.`);
}

export function optionalNumber(name: string, value: unknown): number | undefined {
  if (value === undefined || Number.isFinite(value)) return value as number | undefined;
  throw new Refusal("invalid_argument", `${name} must be a finite number.`);
}
