import { checkChoice, type Executor, executorFor } from "../core/mod.ts";
import { MODEL_FORMATS } from "../formats/mod.ts";
import { checkedRequestOptions, type ReduceOptions } from "../reduce/mod.ts";
import type { ServerLimits } from "./limits.ts";
import { reduceUpload } from "./reduce_upload.ts";
import { checkNames, readBody, withDeadline } from "./requests.ts";
import { bytesResponse, Refusal } from "./responses.ts";

const NAMES = ["tolerance", "order", "maxOrder", "band", "method", "measure", "format"];
// Only numbers and our own words go into headers.
const IN_HEADERS = ["order", "error", "status", "stable", "method"];

function reduceOptions(query: URLSearchParams): ReduceOptions {
  checkNames(query.keys(), NAMES);
  const text = (name: string) => query.get(name) ?? undefined;
  const parse = (digits: string) => digits.trim() === "" ? NaN : Number(digits);
  const number = (name: string) => query.has(name) ? parse(text(name)!) : undefined;
  const options = {
    tolerance: number("tolerance"),
    order: number("order"),
    maxOrder: number("maxOrder"),
    band: text("band")?.split(":").map(parse),
    method: text("method"),
    measure: text("measure") as ReduceOptions["measure"],
  };
  checkedRequestOptions(options);
  return options;
}

/** `POST /reduce?tolerance=…`, with a model file as the body. */
export async function answerReduce(
  request: Request,
  query: URLSearchParams,
  limits: ServerLimits,
  executor: Executor | undefined,
): Promise<Response> {
  const options = reduceOptions(query), asked = query.get("format");
  const format = checkChoice("format", asked ?? "json", MODEL_FORMATS);
  const bytes = await readBody(request, "maxUploadBytes", limits),
    seconds = limits.reductionSeconds;
  const late = () =>
    new Refusal(
      "timed_out",
      `The reduction took over ${seconds} s. Ask for less accuracy, or a narrower band.`,
    );
  const work = (signal: AbortSignal) =>
    executorFor(reduceUpload, executor).run(reduceUpload, [bytes, options, format, limits], {
      signal,
    });
  const { file, summary } = await withDeadline(seconds, late, work, request.signal);
  if (asked === null) {
    return bytesResponse(
      `${summary.slice(0, -1)},"model":${new TextDecoder().decode(file)}}`,
      "application/json",
    );
  }
  const facts = JSON.parse(summary);
  return bytesResponse(
    file,
    format === "json" ? "application/json" : "application/octet-stream",
    200,
    {
      "content-disposition": `attachment; filename="reduced.${format}"`,
      ...Object.fromEntries(IN_HEADERS.map((name) => [`abridge-${name}`, String(facts[name])])),
    },
  );
}
