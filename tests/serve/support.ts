import { FirstOrderModel, ParametricModel } from "../../mod.ts";
import { serializeModel } from "../../src/formats/mod.ts";

/** H = 1/(s + 1) + 0.001/(s + 50) */
export const lag = new FirstOrderModel({
  A: [[-1, 0], [0, -50]],
  B: [[1], [1e-3]],
  C: [[1, 1]],
  outputNames: ["a\r\nx-evil: 1"],
});
/** H = 2/(s + 1 + h) */
export const cooled = new ParametricModel({
  kind: "first-order",
  parameters: [{ name: "h", lower: 0, upper: 9 }],
  A: [{ matrix: [[-1]], coefficient: "1 + h" }],
  B: [[1]],
  C: [[2]],
});

export const documentOf = (model: FirstOrderModel | ParametricModel) =>
  JSON.parse(new TextDecoder().decode(serializeModel(model, "json")));

/** Sends bytes or a stream as they are, and anything else as JSON. Without a body it is a GET. */
export function client(send: (request: Request) => Promise<Response>, origin = "http://localhost") {
  return async (path: string, given?: unknown, init: RequestInit = {}) => {
    const raw = given instanceof Uint8Array || given instanceof ReadableStream ||
      typeof given === "string";
    const body = raw ? given as BodyInit : JSON.stringify(given);
    const response = await send(
      new Request(origin + path, { method: body === undefined ? "GET" : "POST", body, ...init }),
    );
    const bytes = new Uint8Array(await response.arrayBuffer()), { status, headers } = response;
    const isJson = headers.get("content-type") === "application/json";
    return {
      status,
      headers,
      bytes,
      json: isJson ? JSON.parse(new TextDecoder().decode(bytes)) : undefined,
    };
  };
}
