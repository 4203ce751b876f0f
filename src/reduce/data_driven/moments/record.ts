import { InputError } from "../../../core/mod.ts";
import { checkedSeries, type Series, type TimeData } from "../time/data.ts";

/** The samples of one output. Times count from when the input began. */
export type OutputRecord = Omit<TimeData, "inputs">;

export function checkedRecord({ times, outputs }: OutputRecord): Series {
  const series = checkedSeries({ times, outputs });
  if (series.times[0] < 0) {
    throw new InputError("invalid_argument", `Times start from 0, but one is ${series.times[0]}.`);
  }
  return series;
}

export function checkSingle(things: string, count: number): void {
  if (count === 1) return;
  throw new InputError(
    "unsupported",
    `This method takes one of the ${things}, but there are ${count}.`,
  );
}
