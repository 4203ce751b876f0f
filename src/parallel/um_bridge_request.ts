// One exchange of the UM-Bridge protocol, version 1.0.
import { Buffer } from "node:buffer";
import http from "node:http";
import https from "node:https";
import { EvaluationError, ExecutorError, InputError, throwIfCancelled } from "../core/mod.ts";
import { type CallLimits, withinLimits } from "./limits.ts";
import { messageOf } from "./reply.ts";

/** A server, and what goes with every request to it. */
export interface UmBridgeServer {
  readonly url: URL;
  readonly headers?: Readonly<Record<string, string>>;
}

/** A JSON object from the server. */
export type Answer = Readonly<Record<string, unknown>>;

const MOST_BYTES = 2 ** 28, SHOWN_CHARACTERS = 500;
// A gateway answers so when the model's server is not there.
const GATEWAY_STATUSES = [502, 503];

/** The server's address without its credentials. */
export function addressOf({ url }: UmBridgeServer): string {
  return url.origin + url.pathname.replace(/\/$/, "");
}

/** Whole numbers get a decimal point, or Python would hand the model integers. */
function jsonOf(value: unknown): string {
  if (Array.isArray(value) && value[0] instanceof Float64Array) return `[${value.map(jsonOf)}]`;
  if (!(value instanceof Float64Array)) return JSON.stringify(value);
  const decimal = (x: number) => Object.is(x, -0) ? "-0.0" : `${x}`.replace(/^-?\d+$/, "$&.0");
  return `[${Array.from(value, decimal)}]`;
}

/** Python's server writes nan and inf, which are not JSON. They become null and an overflow. */
function parseAnswer(text: string): Answer | undefined {
  const json = text.replace(
    /"(?:[^"\\]|\\.)*"|(-?nan\b)|\binf(?:inity)?\b/gi,
    (match, nan) => match[0] === '"' ? match : nan ? "null" : "1e999",
  );
  try {
    const answer = JSON.parse(json);
    return typeof answer === "object" && answer !== null ? answer : undefined;
  } catch {
    return undefined;
  }
}

function refusal(where: string, status: number, answer: Answer | undefined, text: string): Error {
  const { type, message } = Object(answer?.error);
  if (type !== undefined) {
    const said = `${where} reports ${type}: ${String(message).slice(0, SHOWN_CHARACTERS)}`;
    if (type === "UnsupportedFeature") return new InputError("unsupported", said);
    if (type === "InvalidInput") return new InputError("invalid_argument", said);
    if (type === "ModelNotFound") return new ExecutorError("not_served", said);
    return new EvaluationError("evaluation_failed", said);
  }
  const said = `${where} answered ${status}: ${text.trim().slice(0, SHOWN_CHARACTERS)}`;
  return status >= 500 && !GATEWAY_STATUSES.includes(status)
    ? new EvaluationError("evaluation_failed", said)
    : new ExecutorError("unreachable", `${said}\nIs that a UM-Bridge server?`);
}

/** Sends a request, with `fields` if it is a POST. `fetch` would give up after five minutes. */
export async function umBridgeRequest(
  server: UmBridgeServer,
  endpoint: string,
  fields: Answer | undefined,
  limits: CallLimits,
): Promise<Answer> {
  limits.signals?.forEach(throwIfCancelled);
  const url = new URL(server.url), where = `${addressOf(server)}/${endpoint}`;
  url.pathname = new URL(where).pathname;
  const body = fields &&
    `{${Object.entries(fields).map(([name, value]) => `"${name}":${jsonOf(value)}`)}}`;
  const content = body &&
    { "content-type": "application/json", "content-length": Buffer.byteLength(body) };
  // A connection of its own cannot be one that the server is just closing.
  const request = (url.protocol === "https:" ? https : http).request(url, {
    method: body ? "POST" : "GET",
    headers: { ...content, ...server.headers },
    agent: false,
  });
  const exchange = new Promise<[number, string]>((resolve, reject) => {
    const fail = (error: unknown) => {
      const reason = messageOf(error) || Object(error).code;
      reject(new ExecutorError("unreachable", `Cannot reach ${where}: ${reason}.`));
    };
    request.on("error", fail).on("response", (response) => {
      const chunks: Buffer[] = [];
      let bytes = 0;
      response.on("error", fail).on("data", (chunk: Buffer) => {
        if ((bytes += chunk.length) > MOST_BYTES) fail("its answer is larger than 256 MiB");
        else chunks.push(chunk);
      }).on("end", () => resolve([response.statusCode ?? 0, Buffer.concat(chunks).toString()]));
    }).end(body);
  });
  const [status, text] = await withinLimits(where, exchange, limits)
    .finally(() => request.destroy());
  const answer = parseAnswer(text);
  if (status === 200 && answer && !answer.error) return answer;
  throw refusal(where, status, answer, text);
}
