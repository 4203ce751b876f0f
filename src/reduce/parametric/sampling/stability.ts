import { checkpoint, NumericalError, type TaskOptions } from "../../../core/mod.ts";
import { type LinearModel, type ParametricModel, stability } from "../../../systems/mod.ts";

/** Whether a dynamic model has no pole right of the axis at a point, which may be outside its box. */
export function isStableAt(model: ParametricModel, point: Float64Array): boolean {
  try {
    return stability(model.at(point, { extrapolate: true }) as LinearModel) !== "unstable";
  } catch (error) {
    if (error instanceof NumericalError) return false;
    throw error;
  }
}

export async function unstablePoints(
  model: ParametricModel,
  points: readonly Float64Array[],
  task: TaskOptions,
): Promise<Float64Array[]> {
  const unstable: Float64Array[] = [];
  for (const point of points) {
    await checkpoint(task);
    if (!isStableAt(model, point)) unstable.push(point);
  }
  return unstable;
}

export function describeInstability(
  { space }: ParametricModel,
  unstable: readonly Float64Array[],
  tried: number,
): string {
  return `The model is unstable at ${unstable.length} of ${tried} points, such as ` +
    `${JSON.stringify(space.named(unstable[0]))}.`;
}
