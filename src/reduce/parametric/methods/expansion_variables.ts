// Variables in which a model's pencil and load are exactly linear.
import { type Dense, dot, subtractVectors } from "../../../linalg/mod.ts";
import type {
  AffineSum,
  ParameterFunction,
  ParameterSpace,
  ParametricModel,
} from "../../../systems/mod.ts";

/** The derivatives of K(s) and of B by one variable. */
export interface Variable {
  readonly pencil: AffineSum;
  readonly load: Dense;
}

const PROBES = 16;
const ROUNDING = 1e-12;

/** The parameters, for the coefficients that are linear in them, and each other coefficient itself. */
export function expansionVariables(model: ParametricModel): Variable[] {
  const { space, coefficients, operator, matrices: { B } } = model;
  const all = [...coefficients, ...B.terms.map(({ coefficient }) => coefficient)];
  const slopes = all.map((coefficient) => constantSlope(coefficient, space));
  const identities = all.map((coefficient) => coefficient.text ?? coefficient);
  const curved = new Set(identities.filter((_, k) => !slopes[k]));
  return [
    ...space.names.map((_, i) => slopes.map((slope) => slope?.[i] ?? 0)),
    ...[...curved].map((one) => identities.map((other) => Number(other === one))),
  ].filter((direction) => direction.some((x) => x !== 0)).map((direction) => ({
    pencil: operator.scaled(direction),
    load: B.combine(direction.slice(coefficients.length)),
  }));
}

/** The gradient of a coefficient that is linear all over the box. */
function constantSlope(
  coefficient: ParameterFunction,
  space: ParameterSpace,
): Float64Array | undefined {
  const { centre } = space,
    slope = coefficient.gradient(centre),
    middle = coefficient.value(centre);
  const probes = [...space.corners(PROBES), ...space.sample(PROBES)];
  const changes = probes.map((point) => dot(slope, subtractVectors(point, centre)));
  const margin = ROUNDING * (Math.abs(middle) + Math.max(...changes.map(Math.abs)));
  const linear = probes.every((point, k) =>
    Math.abs(coefficient.value(point) - middle - changes[k]) <= margin
  );
  return linear ? slope : undefined;
}
