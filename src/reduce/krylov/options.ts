import {
  checkChoice,
  checkInteger,
  checkNumber,
  InputError,
  type TaskOptions,
} from "../../core/mod.ts";
import { type Complex, complex, largestEntry, type Scalar } from "../../linalg/mod.ts";
import { type Band, checkNotParametric, LinearModel } from "../../systems/mod.ts";
import {
  DAMPING_TREATMENTS,
  type DampingTreatment,
  degreeOf,
  expandedModel,
  naturalDamping,
} from "./expansion.ts";
import { pointsAcross, realPoint } from "./points.ts";

/**
 * How the moments at a point are spanned; the space is the same for all. `"arnoldi"` is block
 * Arnoldi, and TOAR for a second-order model. `"soar"` is second-order Arnoldi. `"global"` and the
 * two-sided `"lanczos"` need a first-order model, or damping that is proportional or ignored.
 */
export type Recurrence = "arnoldi" | "soar" | "global" | "lanczos";

/**
 * Which point gets the next block: each in turn, the one with the largest indicator of Bonin et al.
 * (2010), or the one where the first unmatched moment has the largest error.
 */
export type OrderAllocation = "even" | "indicator" | "moment-error";

/** Options of {@link momentMatching}. Give `order`, `moments` or both. */
export interface MomentMatchingOptions extends TaskOptions {
  /** The order of the result. With `moments`, the most that it may have. */
  readonly order?: number;
  /** The number of block moments in each basis: one count for all points, or one for each. */
  readonly moments?: number | readonly number[];
  /**
   * The points s, or z in discrete time. A complex one stands for its conjugate too, and takes two
   * columns for each vector. Default: chosen from `band`, or else the static point.
   */
  readonly points?: readonly Scalar[];
  /** The frequencies of interest, in rad/s, across which points are spread if none are given. */
  readonly band?: readonly number[];
  /** Default: `"arnoldi"`, or `"global"` with a greedy allocation, which has no other. */
  readonly recurrence?: Recurrence;
  /** Also builds a left basis, which doubles the match but may lose stability. Default: false. */
  readonly twoSided?: boolean;
  /** Default: `"proportional"` where D = aM + bK, except for SOAR; else `"general"`. */
  readonly damping?: DampingTreatment;
  /** Default: `"even"`. The others need an `order`, and are one-sided. */
  readonly allocation?: OrderAllocation;
  /** If `moments` gives bases of unequal widths: extend the narrower (default), or cut the wider. */
  readonly equalize?: "extend" | "cut";
  /** Drops trailing columns of the bases until the model is stable, if that helps. Default: false. */
  readonly stabilize?: boolean;
}

/** How the bases are built at any points. */
export interface Scheme {
  /** The model whose moments are matched. */
  readonly expanded: LinearModel;
  readonly damping: DampingTreatment;
  readonly recurrence: Recurrence;
  readonly twoSided: boolean;
  readonly allocation: OrderAllocation;
}

/** Checked options, with their defaults. */
export interface Plan extends Scheme {
  readonly points: readonly Complex[];
  readonly band: Band | undefined;
  readonly order: number | undefined;
  readonly moments: readonly number[] | undefined;
  readonly equalize: "extend" | "cut";
}

function refuse(message: string): never {
  throw new InputError("invalid_argument", message);
}

export function checkReducible(model: LinearModel): void {
  checkNotParametric(model);
  if (!(model instanceof LinearModel)) {
    refuse("Moment matching needs a model, such as new FirstOrderModel({ A, B, C }).");
  }
  const { B, C, Cv } = model;
  if (largestEntry(B) === 0 || largestEntry(C) + largestEntry(Cv ?? C) === 0) {
    refuse("B or C is zero or empty, so there are no moments to match.");
  }
}

/** The band, which in discrete time ends at the Nyquist frequency. */
export function checkedBand(
  { sampleTime }: LinearModel,
  band: readonly number[] | undefined,
): Band {
  const [low, high] = band?.length === 2 ? band : [NaN, NaN];
  const top = sampleTime > 0 ? Math.min(high, Math.PI / sampleTime) : high;
  if (low >= 0 && top > low && top < Infinity) return [low, top];
  const limit = sampleTime > 0 ? ", and low below the Nyquist frequency" : "";
  return refuse(`band must be [low, high] in rad/s with 0 ≤ low < high${limit}, but is [${band}].`);
}

export function checkedScheme(model: LinearModel, options: MomentMatchingOptions): Scheme {
  const allocation = checkChoice<OrderAllocation>("allocation", options.allocation ?? "even", [
    "even",
    "indicator",
    "moment-error",
  ]);
  const greedy = allocation !== "even";
  const recurrence = checkChoice<Recurrence>(
    "recurrence",
    options.recurrence ?? (greedy ? "global" : "arnoldi"),
    ["arnoldi", "soar", "global", "lanczos"],
  );
  const damping = checkChoice(
    "damping",
    options.damping ?? (recurrence === "soar" ? "general" : naturalDamping(model)),
    DAMPING_TREATMENTS,
  );
  const twoSided = options.twoSided ?? recurrence === "lanczos";
  if (recurrence === "lanczos" && !twoSided) refuse("The Lanczos recurrence is two-sided.");
  if (greedy && (twoSided || recurrence !== "global")) {
    refuse(`allocation: "${allocation}" is one-sided, and uses the global recurrence.`);
  }
  const degree = damping === "general" ? degreeOf(model.pencil) : 1;
  if (recurrence !== "arnoldi" && degree > (recurrence === "soar" ? 2 : 1)) {
    throw new InputError(
      "unsupported",
      degree === 2
        ? `The ${recurrence} recurrence needs a first-order model or proportional damping. Use ` +
          'recurrence: "arnoldi", damping: "ignored" or toFirstOrder(model).'
        : `The ${recurrence} recurrence cannot take delays or powers of s above 2. ` +
          "Plain moment matching takes any model.",
    );
  }
  return { expanded: expandedModel(model, damping), damping, recurrence, twoSided, allocation };
}

export function checkedPlan(model: LinearModel, options: MomentMatchingOptions | undefined): Plan {
  checkReducible(model);
  if (!options || (options.order ?? options.moments) === undefined) {
    refuse("Give an order, or a number of moments.");
  }
  const scheme = checkedScheme(model, options);
  if (scheme.allocation !== "even" && options.moments !== undefined) {
    refuse(`allocation: "${scheme.allocation}" chooses the moments itself. Give only an order.`);
  }
  const order = options.order === undefined ? undefined : checkInteger("order", options.order, 1);
  const band = options.band && checkedBand(model, options.band);
  const points = options.points !== undefined
    ? checkedPoints(options.points)
    : band
    ? pointsAcross(model, band, (order ?? Infinity) / (2 * model.inputs))
    : [realPoint(scheme.expanded)];
  return {
    ...scheme,
    points,
    band,
    order,
    moments: options.moments === undefined ? undefined : countsFor(points, options.moments),
    equalize: checkChoice("equalize", options.equalize ?? "extend", ["extend", "cut"] as const),
  };
}

function checkedPoints(points: readonly Scalar[]): Complex[] {
  if (!Array.isArray(points) || points.length === 0) {
    refuse("points must be a list such as [0, complex(0, 100)].");
  }
  return points.map((given) => {
    const { re, im } = complex(given ?? NaN);
    return complex(checkNumber("A point's real part", re), checkNumber("Its imaginary part", im));
  });
}

function countsFor(points: readonly Complex[], moments: number | readonly number[]): number[] {
  const counts = Array.isArray(moments) ? moments : points.map(() => moments as number);
  if (counts.length !== points.length) {
    refuse(`moments has ${counts.length} counts for ${points.length} points.`);
  }
  return counts.map((count) => checkInteger("moments", count, 1));
}
