import { type Executor, InputError } from "../core/mod.ts";
import { type AnyModel, LinearModel, ParametricModel } from "../systems/mod.ts";
import { type ServerLimits, serverLimits } from "./limits.ts";
import { answerQuery, describeModel, type QueryContext, sentModel } from "./queries.ts";
import { answerReduce } from "./reduce_route.ts";
import { reduceUpload } from "./reduce_upload.ts";
import { type Fields, readFields, withDeadline } from "./requests.ts";
import { describeError, errorResponse, jsonResponse, Refusal } from "./responses.ts";
import { answerUmBridge, UM_BRIDGE_ENDPOINTS, umBridgeError } from "./um_bridge.ts";

/** Options of {@link createHandler}. */
export interface HandlerOptions {
  /** Reduced models to offer, by name. */
  readonly models?: Readonly<Record<string, AnyModel>>;
  /** Whether requests may bring models of their own, to reduce or to evaluate. Default: true. */
  readonly uploads?: boolean;
  /** If given, every request needs the header `Authorization: Bearer TOKEN`. */
  readonly token?: string;
  /** Changes to the limits. */
  readonly limits?: Partial<ServerLimits>;
  /**
   * Runs the reductions, so that they block nothing and can be stopped at any moment. It must serve
   * `jobsModule()`. Without one they run here, and pause between factorizations.
   */
  readonly executor?: Executor;
  /** Told of each fault of the server, of which clients learn only that there was one. */
  readonly onError?: (error: unknown) => void;
}

interface Route {
  readonly method: "GET" | "POST";
  readonly limit?: "maxReductions";
  answer(request: Request, url: URL): Response | Promise<Response>;
  refuse?(error: unknown): Response;
}

const QUERIES = ["evaluate", "simulate"];

/** Takes a time that depends on the length of `given` alone. */
function isSame(given: string, secret: string): boolean {
  let difference = given.length ^ secret.length;
  for (let i = 0; i < given.length; i++) {
    difference |= given.charCodeAt(i) ^ secret.charCodeAt(i % secret.length);
  }
  return difference === 0;
}

function checkOptions({ models = {}, token, executor }: HandlerOptions): void {
  const refuse = (message: string) => {
    throw new InputError("invalid_argument", message);
  };
  if (token !== undefined && !(typeof token === "string" && /^[!-~]+$/.test(token))) {
    refuse("token must be one or more ASCII characters, without spaces.");
  }
  for (const [name, model] of Object.entries(models)) {
    if (/^\.*$/.test(name)) refuse(`"${name}" cannot be a model's name.`);
    if (!(model instanceof LinearModel || model instanceof ParametricModel)) {
      refuse(`${name} is not a linear or parametric model.`);
    }
  }
  if (executor && !executor.serves(reduceUpload)) {
    refuse("The executor must serve the reductions: workerPool({ module: jobsModule() }).");
  }
}

/** The routes by their paths, with each part as `encodeURIComponent` writes it. */
function routesOf(options: HandlerOptions, limits: ServerLimits): Map<string, Route> {
  const models = new Map(Object.entries(options.models ?? {})), routes = new Map<string, Route>();
  const get = (path: string, value: () => object) =>
    routes.set(path, { method: "GET", answer: () => jsonResponse(value()) });
  const late = () => new Refusal("timed_out", `The request took over ${limits.requestSeconds} s.`);
  const query = (answer: (fields: Fields, context: QueryContext) => Promise<Response>): Route => ({
    method: "POST",
    async answer(request) {
      const fields = await readFields(request, limits);
      return withDeadline(
        limits.requestSeconds,
        late,
        (signal) => answer(fields, { signal, limits }),
      );
    },
  });

  get(
    "/",
    () => ({ routes: [...routes].map(([path, { method }]) => `${method} ${path}`), limits }),
  );
  get(
    "/models",
    () => Object.fromEntries([...models].map(([name, model]) => [name, describeModel(model)])),
  );
  for (const [name, model] of models) {
    const path = `/models/${encodeURIComponent(name)}`;
    get(path, () => describeModel(model));
    for (const kind of QUERIES) {
      routes.set(
        `${path}/${kind}`,
        query(async (fields, context) =>
          jsonResponse(await answerQuery(kind, model, fields, context))
        ),
      );
    }
  }
  get("/Info", () => ({ protocolVersion: 1, models: [...models.keys()] }));
  for (const endpoint of UM_BRIDGE_ENDPOINTS) {
    const route = query((fields, context) => answerUmBridge(endpoint, models, fields, context));
    routes.set(`/${endpoint}`, { ...route, refuse: umBridgeError });
  }
  if (options.uploads === false) return routes;
  for (const kind of QUERIES) {
    routes.set(
      `/${kind}`,
      query(async ({ model, ...fields }, context) =>
        jsonResponse(await answerQuery(kind, await sentModel(model, limits), fields, context))
      ),
    );
  }
  return routes.set("/reduce", {
    method: "POST",
    limit: "maxReductions",
    answer: (request, url) => answerReduce(request, url.searchParams, limits, options.executor),
  });
}

function normalPath({ pathname }: URL): string | undefined {
  try {
    return `/${
      pathname.split("/").filter(Boolean).map((part) =>
        encodeURIComponent(decodeURIComponent(part))
      ).join("/")
    }`;
  } catch {
    return undefined;
  }
}

/**
 * An HTTP handler that reduces uploaded models, and evaluates and simulates reduced ones, also over
 * UM-Bridge. It keeps nothing between requests, and opens no file and no connection. It never
 * rejects: every error is an answer in JSON. See docs/deployment.md for the routes.
 *
 * @example
 * ```ts
 * import { FirstOrderModel } from "@abridge/mor";
 * import { createHandler } from "@abridge/mor/serve";
 *
 * const lag = new FirstOrderModel({ A: [[-1]], B: [[1]], C: [[1]] });
 * const handler = createHandler({ models: { lag } }); // for Deno.serve(handler)
 * const body = JSON.stringify({ frequencies: [1] });
 * await handler(new Request("http://localhost/models/lag/evaluate", { method: "POST", body }));
 * ```
 */
export function createHandler(
  options: HandlerOptions = {},
): (request: Request) => Promise<Response> {
  checkOptions(options);
  const { token, executor, onError } = options,
    limits = serverLimits(options.limits, executor?.concurrency);
  const routes = routesOf(options, limits), running = { maxReductions: 0, maxRequests: 0 };

  function admit(request: Request, route: Route | undefined): Route {
    const [, offered = ""] = /^Bearer +(\S+)$/i.exec(request.headers.get("authorization") ?? "") ??
      [];
    if (token !== undefined && !isSame(offered, token)) {
      throw new Refusal("unauthorized", "A valid bearer token is needed.");
    }
    if (!route) throw new Refusal("not_found", "There is no such route. GET / lists them.");
    const limit = route.limit ?? "maxRequests";
    if (running[limit] >= limits[limit]) {
      throw new Refusal(
        "busy",
        `This server's ${limit} of ${limits[limit]} are under way. Try again shortly.`,
      );
    }
    return route;
  }

  return async (request) => {
    const url = new URL(request.url), found = routes.get(normalPath(url) ?? "");
    let route: Route;
    try {
      route = admit(request, found);
    } catch (error) {
      return errorResponse(error);
    }
    if (route.method !== (request.method === "HEAD" ? "GET" : request.method)) {
      const response = errorResponse(
        new Refusal("method_not_allowed", `This route takes ${route.method}.`),
      );
      response.headers.set("allow", route.method);
      return response;
    }
    const limit = route.limit ?? "maxRequests";
    running[limit]++;
    try {
      return await route.answer(request, url);
    } catch (error) {
      if (describeError(error).ours) onError?.(error);
      return (route.refuse ?? errorResponse)(error);
    } finally {
      running[limit]--;
    }
  };
}
