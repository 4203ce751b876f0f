import { checkChoice, InputError, type TaskOptions } from "../../core/mod.ts";
import type { ErrorMeasure } from "../../systems/mod.ts";
import { checkedGoal, type Goal } from "../options.ts";
import type { Hold } from "./time/data.ts";

/** How `fit` finds poles. Loewner and AAA take frequency data; ERA and DMD, evenly spaced times. */
export type FitMethod = "auto" | "vector-fitting" | "loewner" | "aaa" | "era" | "dmd";

/** The names that `fit` takes as a `method`. */
export const FIT_METHODS: readonly FitMethod[] = [
  "auto",
  "vector-fitting",
  "loewner",
  "aaa",
  "era",
  "dmd",
];

/** What to ask of `fit`. Give either `tolerance` or `order`. */
export interface FitOptions extends TaskOptions {
  /** The largest relative error allowed at the samples. */
  readonly tolerance?: number;
  /** The order wanted. The result is smaller if more states would fit only noise or rounding. */
  readonly order?: number;
  /** With `tolerance`: the largest order allowed, even if the tolerance is then missed. */
  readonly maxOrder?: number;
  /** Default: `"auto"`, which is vector fitting, and then another method if that gets stuck. */
  readonly method?: FitMethod;
  /** Whether the model must be stable. Default: true. */
  readonly stable?: boolean;
  /** For frequency data. Default: `"peak"`. */
  readonly measure?: ErrorMeasure;
  /** For time data: how the inputs ran between samples. Default: whichever the samples suggest. */
  readonly hold?: Hold;
}

export interface Request extends TaskOptions {
  readonly goal: Goal;
  readonly method: FitMethod;
  readonly stable: boolean;
  readonly measure: ErrorMeasure;
  readonly hold?: Hold;
}

const OTHERS_ONLY = {
  frequency: { methods: ["era", "dmd"], option: "hold", other: "time" },
  time: { methods: ["loewner", "aaa"], option: "measure", other: "frequency" },
} as const;

export function checkedRequest(domain: "frequency" | "time", options: FitOptions = {}): Request {
  const { method = "auto", stable = true, measure = "peak", hold, signal, onProgress } = options;
  const { methods, option, other } = OTHERS_ONLY[domain];
  const misplaced = methods.some((name) => name === method)
    ? `The method ${method}`
    : options[option] && `The option ${option}`;
  if (misplaced) {
    throw new InputError(
      "invalid_argument",
      `${misplaced} is for ${other} data, but this is ${domain} data.`,
    );
  }
  if (typeof stable !== "boolean") {
    throw new InputError("invalid_argument", `stable must be true or false, but is ${stable}.`);
  }
  return {
    goal: checkedGoal(options),
    method: checkChoice("method", method, FIT_METHODS),
    measure: checkChoice<ErrorMeasure>("measure", measure, ["peak", "pointwise"]),
    hold: hold && checkChoice<Hold>("hold", hold, ["linear", "constant"]),
    stable,
    signal,
    onProgress,
  };
}
