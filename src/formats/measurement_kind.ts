import { type ParseOptions, sourceOf } from "./parse_matrices.ts";
import { FREQUENCY_HEADING } from "./table/parse_frequency_response.ts";
import { TIME_HEADING } from "./table/parse_time_series.ts";
import { frequencyFactorOf } from "./table/response_columns.ts";
import { parseSamples } from "./table/samples.ts";
import { isTouchstone } from "./touchstone/header.ts";

const IN_SECONDS = /[[(][mun]?s(ec)?[\])]$/i;

/** Which reader a file of measurements is for, if its name or its headings tell. */
export async function measurementKind(
  bytes: Uint8Array,
  options: Pick<ParseOptions, "name" | "limits">,
): Promise<"touchstone" | "frequency" | "time" | undefined> {
  if (isTouchstone(sourceOf(bytes, options))) return "touchstone";
  const { headings = [] } = await parseSamples(bytes, options, "times or frequencies", /(?!)/);
  for (const [column, heading] of headings.entries()) {
    if (TIME_HEADING.test(heading) || column === 0 && IN_SECONDS.test(heading)) return "time";
    if (FREQUENCY_HEADING.test(heading) || column === 0 && frequencyFactorOf(heading)) {
      return "frequency";
    }
  }
}
