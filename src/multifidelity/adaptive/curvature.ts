import { DenseMatrix, dot } from "../../linalg/mod.ts";
import type { CheapModel } from "../calibration/cheap_model.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import type { Region } from "../calibration/region.ts";

/** The Hessian of a weighted sum of a model's outputs, by differences that stay in the bounds. */
export async function modelHessian(
  { size, origin, steps }: Region,
  model: LocalModel,
  weights: Float64Array,
): Promise<DenseMatrix | undefined> {
  const sides = origin.map((_, k) => steps.upper[k] >= -steps.lower[k] ? 0.1 : -0.1);
  const after = async (...variables: number[]): Promise<number> => {
    const step = origin.slice();
    for (const k of variables) step[k] += sides[k];
    const change = await model.change(step);
    return change ? dot(weights, change) : NaN;
  };
  const hessian = new DenseMatrix(size, size), single: number[] = [];
  for (let i = 0; i < size; i++) {
    single.push(await after(i));
    for (let j = 0; j <= i; j++) {
      const entry = (await after(i, j) - single[i] - single[j]) / (sides[i] * sides[j]);
      if (!Number.isFinite(entry)) return undefined;
      hessian.set(i, j, entry).set(j, i, entry);
    }
  }
  return hessian;
}

const WIDER = 300, SHARPER = 20;

/**
 * Whether a cheap model has a kink or noise at the centre of a small region, which could hold the
 * search there: it then bends far more sharply across the region than across a much wider one.
 */
export async function isRough(cheap: CheapModel, region: Region): Promise<boolean> {
  const { origin, limits } = region, [center] = await cheap.evaluateAll([region.center]);
  if (!center) return false;
  const bendsOver = async (k: number, length: number): Promise<Float64Array | undefined> => {
    const points = [length, -length].map((entry) => region.pointAt(origin.with(k, entry)));
    const [ahead, behind] = await cheap.evaluateAll(points);
    return ahead && behind &&
      center.map((value, i) =>
        (Math.abs(ahead[i] + behind[i] - 2 * value) - 1e-13 * Math.abs(value)) / length ** 2
      );
  };
  for (let k = 0; k < region.size; k++) {
    const room = Math.min(WIDER, limits.upper[k], -limits.lower[k]);
    if (room < 2 * SHARPER) continue;
    const near = await bendsOver(k, 1), far = await bendsOver(k, room);
    if (far && near?.some((bend, i) => far[i] > 0 && bend > SHARPER * far[i])) return true;
  }
  return false;
}
