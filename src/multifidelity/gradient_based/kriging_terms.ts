import { hasCode, type TaskOptions } from "../../core/mod.ts";
import { dot, subtractVectors, vectorNorm } from "../../linalg/mod.ts";
import { fitKriging, type KrigingSurrogate, selectKernelPoints } from "../../surrogate/mod.ts";
import type { ScalarTerm } from "../calibration/local_model.ts";
import type { Remainder } from "./remainder.ts";

export interface KrigingTermSettings extends Pick<TaskOptions, "signal"> {
  /** Whether to match the gradient at every point, or at the centre alone. */
  readonly allGradients: boolean;
  /** Fixed lengths, in steps. Default: the likeliest. */
  readonly lengths?: Float64Array;
}

/** The centre included. March's values, as are the reach and the least pivot, √1e-9. */
const MOST_POINTS = 10, REACH = 1e3, LEAST_PIVOT = 3e-5;
/** The lengths that are tried, in distances to the farthest point. */
const LENGTHS = [0.3, 1, 3, 10, 30];
/** A fit of at most so many numbers is cheap enough to give each variable a length of its own. */
const FEW_NUMBERS = 60;
const NUGGET = 1e-12;

/**
 * For each output, the Gaussian kriging of the remainders, given nearest first, less its own
 * tangent at the centre. So it is flat there however ill-conditioned the fit is, and bounded far
 * from the data. Gives nothing for an output with nothing to fit.
 */
export async function krigingTerms(
  remainders: readonly Remainder[],
  outputs: number,
  settings: KrigingTermSettings,
): Promise<(ScalarTerm | undefined)[]> {
  if (remainders.length === 0) return [];
  const origin = remainders[0].step.map(() => 0), values = new Float64Array(outputs);
  const center = { step: origin, values, gradients: Array.from(values, () => origin) };
  const others = remainders.map((each) =>
    settings.allGradients ? each : { ...each, gradients: undefined }
  );
  const data = selectPoints([center, ...others], settings.lengths);
  const curved = [...values.keys()].filter((k) => data.some((each) => each.values[k] !== 0));
  const fit = curved.length > 0 && await fitRemainders(data, curved, settings).catch((error) => {
    if (!hasCode(error, "singular") && !hasCode(error, "not_finite")) throw error;
  });
  if (!fit) return [];
  return Array.from(values, (_, k) => {
    const output = curved.indexOf(k);
    if (output < 0) return undefined;
    const value = fit.value(origin, output), slope = fit.gradient(origin, output);
    return {
      value: (step) => fit.value(step, output) - value - dot(slope, step),
      gradient: (step) => subtractVectors(fit.gradient(step, output), slope),
    };
  });
}

/** The centre, and then the nearest points that keep the kernel matrix well conditioned. */
function selectPoints(all: readonly Remainder[], fixed?: Float64Array): Remainder[] {
  const nearest = vectorNorm(all[1].step);
  const near = all.filter(({ step }) => vectorNorm(step) <= REACH * nearest);
  return selectKernelPoints(near.map(({ step }) => step), {
    kernel: "gaussian",
    degree: 0,
    lengths: fixed ?? 3 * nearest,
    threshold: LEAST_PIVOT,
    limit: MOST_POINTS,
    required: 1,
    hasGradient: (i) => near[i].gradients !== undefined,
  }).map((i) => near[i]);
}

async function fitRemainders(
  data: readonly Remainder[],
  curved: readonly number[],
  { lengths, signal }: KrigingTermSettings,
): Promise<KrigingSurrogate> {
  const points = data.map(({ step }) => step);
  const values = data.map(({ values }) => curved.map((k) => values[k]));
  const gradients = data.map(({ gradients }) => gradients && curved.map((k) => gradients[k]));
  const fitWith = (lengths: number | Float64Array) =>
    fitKriging(points, values, { gradients, lengths, nugget: NUGGET, signal });
  if (lengths) return await fitWith(lengths);

  const derivatives = gradients.filter(Boolean).length * points[0].length;
  const farthest = vectorNorm(points[points.length - 1]);
  let best: { fit: KrigingSurrogate; score: number } | undefined;
  for (const share of LENGTHS) {
    const fit = await fitWith(share * farthest);
    // A fit measures derivatives by its own length, so their units must be made the same.
    const score = fit.logLikelihood + curved.length * derivatives * Math.log(share);
    if (!best || score > best.score) best = { fit, score };
  }
  const common = best!.fit.lengths;
  if (points.length + derivatives > FEW_NUMBERS) return best!.fit;
  const lengthBounds = { lower: common.map((l) => l / 3), upper: common.map((l) => l * 3) };
  return await fitKriging(points, values, { gradients, lengthBounds, starts: 1, signal });
}
