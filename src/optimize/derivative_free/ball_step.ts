import {
  addVectors,
  diagonalOf,
  dot,
  fromColumns,
  innerProduct,
  multiply,
  multiplyVector,
  qr,
  scaleVector,
  sliceColumns,
  subtractVectors,
  symmetricEigen,
  symmetricPart,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { Box } from "../box.ts";
import { diagonalMinimumInBall } from "../trust_region/minimum_in_ball.ts";
import { steepestFeasibleDescent } from "./cone.ts";
import { changeOf, movedTo, type Quadratic } from "./quadratic.ts";

/** normalᵀs ≤ limit, or = limit. The normal has length 1. */
export interface Face {
  readonly normal: Float64Array;
  readonly limit: number;
  readonly equality?: boolean;
}

const MOST_ROUNDS = 5;
/** A face is touched from within this share of the radius. */
const TOUCH = 1e-9;

/** The faces of a box of steps that a ball reaches. */
export function facesOf({ lower, upper }: Box, radius: number): Face[] {
  const faces: Face[] = [];
  for (let a = 0; a < lower.length; a++) {
    for (const [sign, limit] of [[-1, -lower[a]], [1, upper[a]]]) {
      if (limit > radius) continue;
      const normal = new Float64Array(lower.length);
      normal[a] = sign;
      faces.push({ normal, limit });
    }
  }
  return faces;
}

/**
 * Minimizes a quadratic, convex or not, in a ball cut by faces, from a start that satisfies them.
 * Each round lets go of the faces that steepest descent leaves, and minimizes exactly along the
 * others, holding on to any that it meets. It also gives the multiplier of each face.
 */
export function ballStep(
  q: Quadratic,
  radius: number,
  faces: readonly Face[],
  start: Float64Array = new Float64Array(q.gradient.length),
): { step: Float64Array; multipliers: Map<Face, number> } {
  let step = start, held: Face[] | undefined;
  for (let round = 0;; round++) {
    const touched = faces.filter((face) => face.equality || slackOf(face, step) <= TOUCH * radius);
    const length = vectorNorm(step), { gradient } = movedTo(q, step);
    const sphere = length >= (1 - TOUCH) * radius && touched.length > 0
      ? [{ normal: scaleVector(step, 1 / length), limit: radius }]
      : [];
    const { direction, multipliers } = steepestFeasibleDescent(gradient, [...touched, ...sphere]);
    const binding = touched.filter((face) => face.equality || multipliers.get(face)! > 0);
    const settled = held?.length === binding.length && binding.every((f) => held!.includes(f));
    if (settled || round === MOST_ROUNDS) return { step, multipliers };
    held = binding;
    const next = slide(q, radius, faces, held, cauchyPoint(q, radius, faces, step, direction));
    if (!(changeOf(q, next) < changeOf(q, step))) return { step, multipliers };
    step = next;
  }
}

const slackOf = ({ normal, limit }: Face, s: Float64Array) => limit - dot(normal, s);

/** The first face on the way from s to s + direction, and the share of the way that is free. */
function firstFace(faces: readonly Face[], s: Float64Array, direction: Float64Array) {
  const parallel = 1e-10 * vectorNorm(direction);
  let share = 1, met: Face | undefined;
  for (const face of faces) {
    const rate = dot(face.normal, direction), slack = Math.max(0, slackOf(face, s));
    if (rate > parallel && slack < share * rate) [share, met] = [slack / rate, face];
  }
  return { share, met };
}

function cauchyPoint(
  q: Quadratic,
  radius: number,
  faces: readonly Face[],
  s: Float64Array,
  direction: Float64Array,
): Float64Array {
  const length = vectorNorm(direction), { gradient } = movedTo(q, s);
  // A direction that is left over from cancellation need not respect the faces.
  if (!(length > 1e-6 * vectorNorm(gradient))) return s;
  const d = scaleVector(direction, 1 / length), outward = dot(s, d);
  const toSphere = Math.sqrt(Math.max(0, outward ** 2 + radius ** 2 - dot(s, s))) - outward;
  const curvature = dot(d, multiplyVector(q.hessian, d));
  const move = scaleVector(d, Math.min(toSphere, curvature > 0 ? length / curvature : Infinity));
  return addVectors(s, move, firstFace(faces, s, move).share);
}

/** The lowest point on the way to the minimum along `held`, which gains the faces met. */
function slide(
  q: Quadratic,
  radius: number,
  faces: readonly Face[],
  held: Face[],
  start: Float64Array,
): Float64Array {
  let s = start, lowest = start;
  while (true) {
    const direction = subtractVectors(minimumAlong(q, radius, held, s), s);
    const { share, met } = firstFace(faces.filter((face) => !held.includes(face)), s, direction);
    s = addVectors(s, direction, share);
    if (changeOf(q, s) <= changeOf(q, lowest)) lowest = s;
    if (!met) return lowest;
    held.push(met);
  }
}

/** The minimum over the points of the ball that are as far from the held faces as s is. */
function minimumAlong(q: Quadratic, radius: number, held: readonly Face[], s: Float64Array) {
  if (held.length === 0) return minimumInBall(q, radius);
  const { Q, R } = qr(fromColumns(held.map(({ normal }) => normal)), {
    full: true,
    pivoting: true,
  });
  const Z = sliceColumns(Q, diagonalOf(R).filter((pivot) => pivot > 1e-9).length);
  const along = (v: Float64Array) => multiplyVector(Z, v, { transposed: true });
  const foot = subtractVectors(s, multiplyVector(Z, along(s))),
    room = radius ** 2 - dot(foot, foot);
  if (Z.columns === 0 || !(room > 0)) return s;
  const gradient = along(movedTo(q, foot).gradient);
  const hessian = symmetricPart(innerProduct(Z, multiply(q.hessian, Z)));
  const u = minimumInBall({ value: 0, gradient, hessian }, Math.sqrt(room));
  return addVectors(foot, multiplyVector(Z, u));
}

function minimumInBall({ gradient, hessian }: Quadratic, radius: number): Float64Array {
  const { values, vectors } = symmetricEigen(hessian);
  const slopes = multiplyVector(vectors, gradient, { transposed: true });
  return multiplyVector(vectors, diagonalMinimumInBall(values, slopes, radius));
}
