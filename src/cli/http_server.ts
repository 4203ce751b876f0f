// A handler of web requests on node:http, which Deno, Node and Bun all have.
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { usageError } from "./arguments.ts";

type Handler = (request: Request) => Promise<Response>;

/** A server that is listening. */
export interface HttpServer {
  readonly url: string;
  /** Takes no more connections, and ends those that are open. */
  close(): Promise<void>;
}

// A client that is still sending needs a moment to read a refusal before its connection ends.
const LINGER_MILLISECONDS = 1000;
// One timer for each connection, which may carry any number of requests.
const lingering = new WeakMap<Socket, ReturnType<typeof setTimeout>>();

/** Unlike `Readable.toWeb`, cancelling this leaves the connection open for the answer. */
function bodyOf(incoming: IncomingMessage): ReadableStream<Uint8Array> {
  const chunks = incoming[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  }, { highWaterMark: 0 });
}

async function answer(
  handler: Handler,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const left = new AbortController(), { url = "/" } = incoming;
  // A Request cannot have the method TRACE, so another that no route takes stands in for it.
  const method = incoming.method === "TRACE" ? "OPTIONS" : incoming.method ?? "GET";
  outgoing.on("close", () => left.abort());
  const headers = Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]);
  const body = method === "GET" || method === "HEAD" ? null : bodyOf(incoming);
  const init = { method, headers, body, signal: left.signal, duplex: "half" };
  const response = await handler(
    new Request(`http://localhost/${url.replace(/^\//, "")}`, init as RequestInit),
  );
  const bytes = new Uint8Array(await response.arrayBuffer());
  outgoing.writeHead(response.status, {
    ...Object.fromEntries(response.headers),
    "content-length": bytes.length,
  });
  outgoing.end(bytes);
  if (incoming.complete) return;
  const { socket } = incoming;
  clearTimeout(lingering.get(socket));
  if (!lingering.has(socket)) socket.once("close", () => clearTimeout(lingering.get(socket)));
  const end = () => incoming.complete || incoming.destroy();
  lingering.set(socket, setTimeout(end, LINGER_MILLISECONDS));
}

export async function listen(handler: Handler, host: string, port: number): Promise<HttpServer> {
  const server = createServer((incoming, outgoing) =>
    answer(handler, incoming, outgoing).catch(() => outgoing.destroy())
  );
  await new Promise<void>((resolve, reject) =>
    server.once("error", reject).listen(port, host, resolve)
  )
    .catch((error) => {
      throw usageError(`Cannot listen on ${host}, port ${port}: ${error.message}`);
    });
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${
      (server.address() as AddressInfo).port
    }`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
