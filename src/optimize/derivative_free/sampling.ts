// Where the model-based method samples for the sake of its models, and not of the objective.
import { scale, scaleVector, vectorNorm } from "../../linalg/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import { ballStep, facesOf } from "./ball_step.ts";
import type { FreeVariables } from "./free_variables.ts";
import type { Models } from "./models.ts";

/** The lengths to try along an axis, in radii. The first two that fit and succeed are taken. */
const STENCIL = [1, -1, 2, -2, 0.5, -0.5, 0.25, -0.25, 0.125, -0.125];
const RANDOM_ATTEMPTS = 10;

/** The centre, and two points along each variable. Random ones stand in where an axis fails. */
export async function stencilAround(
  center: Point,
  radius: number,
  problem: ProblemEvaluator,
  variables: FreeVariables,
  random: RandomStream,
): Promise<Point[]> {
  const { lower, upper } = variables.roomAt(center.x), points = [center];
  const axes = Array.from(upper, (room, k) => {
    const unit = Math.min(radius, Math.max(room, -lower[k]));
    const lengths = STENCIL.map((l) => l * unit).filter((l) => l >= lower[k] && l <= room);
    return { missing: 2, steps: lengths.map((length) => variables.along(k, length)) };
  });
  const anywhere = () =>
    random.normals(variables.size).map((draw, k) => {
      const move = draw * radius / Math.sqrt(variables.size);
      return move < lower[k] || move > upper[k] ? -move : move;
    });
  for (let round = 0; round < STENCIL.length + RANDOM_ATTEMPTS; round++) {
    const batch = axes.flatMap((axis) =>
      Array.from({ length: axis.missing }, () => ({ axis, step: axis.steps.shift() ?? anywhere() }))
    );
    if (batch.length === 0) break;
    const found = await problem.atAll(batch.map(({ step }) => variables.after(center.x, step)));
    found.forEach((point, k) => {
      if (!point) return;
      points.push(point);
      batch[k].axis.missing--;
    });
  }
  return points;
}

/** Steps to try in turn in place of the point at `index`, where its Lagrange function is large. */
export function geometrySteps(
  { interpolation, center }: Models,
  index: number,
  radius: number,
  variables: FreeVariables,
): Float64Array[] {
  const lagrange = interpolation.lagrange(index), old = interpolation.offsets[index];
  const faces = facesOf(variables.roomAt(center.x), radius);
  const opposite = {
    value: 0,
    gradient: scaleVector(lagrange.gradient, -1),
    hessian: scale(lagrange.hessian, -1),
  };
  const steps = [
    ballStep(lagrange, radius, faces).step,
    ballStep(opposite, radius, faces).step,
    scaleVector(old, radius / vectorNorm(old)),
  ];
  const rated = [...steps, ...steps.map((step) => scaleVector(step, 0.6))]
    .map((step) => ({ step, rating: interpolation.insertion(step).exchange[index] }))
    .sort((a, b) => b.rating - a.rating);
  return rated.filter(({ rating }) => rating > 1e-4 * rated[0].rating).map(({ step }) => step);
}
