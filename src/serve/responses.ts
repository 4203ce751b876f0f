import { AbridgeError } from "../core/mod.ts";

const STATUSES: Readonly<Record<string, number>> = {
  unauthorized: 401,
  not_found: 404,
  method_not_allowed: 405,
  body_timed_out: 408,
  limit_exceeded: 413,
  out_of_memory: 413,
  singular: 422,
  not_positive_definite: 422,
  no_convergence: 422,
  unstable: 422,
  unsolvable: 422,
  internal: 500,
  busy: 503,
  timed_out: 503,
  cancelled: 503,
  unavailable: 503,
};
const EXTRA_HEADERS: Readonly<Record<string, Record<string, string>>> = {
  unauthorized: { "www-authenticate": "Bearer" },
  busy: { "retry-after": "1" },
};
const WORKER_FAULTS = ["crashed", "not_served", "unreachable", "worker_lost", "closed"];
const LONGEST_MESSAGE = 2000;

/** A request that the server itself turns down. Its name and code survive the way from a worker. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export function bytesResponse(
  body: string | Uint8Array,
  type: string,
  status = 200,
  headers: Record<string, string> = {},
): Response {
  return new Response(body as BodyInit, {
    status,
    headers: {
      "content-type": type,
      "x-content-type-options": "nosniff",
      "cache-control": "no-store",
      ...headers,
    },
  });
}

/** JSON in which typed arrays are lists. NaN and the infinities become null. */
export function jsonText(value: unknown): string {
  return JSON.stringify(value, (_, item) => item instanceof Float64Array ? Array.from(item) : item);
}

export function jsonResponse(
  value: unknown,
  status = 200,
  headers?: Record<string, string>,
): Response {
  return bytesResponse(jsonText(value), "application/json", status, headers);
}

/** What a client is told of an error. Faults of the server are not described to it. */
export function describeError(
  error: unknown,
): { status: number; code: string; message: string; ours: boolean } {
  const known = error instanceof AbridgeError || (error as Error)?.name === "Refusal";
  const { code, message } = known ? error as Refusal : { code: "internal", message: "" };
  if (code === "internal") return { status: 500, code, message: "The server failed.", ours: true };
  if (WORKER_FAULTS.includes(code)) {
    return {
      status: 503,
      code: "unavailable",
      message: "No worker could finish the request.",
      ours: true,
    };
  }
  return {
    status: STATUSES[code] ?? 400,
    code,
    message: message.slice(0, LONGEST_MESSAGE),
    ours: false,
  };
}

export function errorResponse(error: unknown): Response {
  const { status, code, message } = describeError(error);
  return jsonResponse({ error: { code, message } }, status, EXTRA_HEADERS[code]);
}
