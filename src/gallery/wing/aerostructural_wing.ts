import { checkInteger } from "../../core/mod.ts";
import { subtractVectors } from "../../linalg/mod.ts";
import type { DisciplineModel, MultidisciplinaryProblem } from "../../multifidelity/mod.ts";
import { CRUISE_WEIGHT } from "./turboprop.ts";
import { aerodynamics, structure, type WingAnalysis } from "./wing_disciplines.ts";

/** Options of {@link aerostructuralWing}. */
export interface AerostructuralWingOptions {
  /** The stations beyond the root whose twist is designed. Default: 8. */
  readonly twists?: number;
  /** The bays of the half wing, each with a skin and a spar thickness. Default: 19. */
  readonly bays?: number;
  /** The knots of each spline that the disciplines exchange, from 4 to 10. Default: 4. */
  readonly knots?: number;
  /** Whether the models give Jacobians, as a code with an adjoint would. Default: true. */
  readonly derivatives?: boolean;
}

/** The most that a wall may change from bay to bay, in mm for each share of the half span. */
const STEEPEST_TAPER = 19;

/**
 * The wing of a regional turboprop (March, 2012): minimize the drag, in kN, where the lift carries
 * the aircraft and its wing box, and the box does not yield. x holds the incidence and the twists
 * in degrees, and then the skins and the spars in mm. A lattice of 80×4 vortices is coupled to a box
 * beam of at least 38 elements, and the cheap models have 10×1 and half as many.
 *
 * With k knots, y holds k numbers for the lift along the span and k for its torque, the wing's lift
 * and drag, k − 1 for the elastic twist, the box's weight, and the tip's deflection.
 */
export function aerostructuralWing(
  options: AerostructuralWingOptions = {},
): MultidisciplinaryProblem {
  const twists = checkInteger("twists", options.twists ?? 8, 1);
  const bays = checkInteger("bays", options.bays ?? 19, 2);
  const knots = checkInteger("knots", options.knots ?? 4, 4, 10), { derivatives = true } = options;
  const shape = 1 + twists, size = shape + 2 * bays, elements = bays * Math.ceil(19 / bays);
  const lift = 2 * knots, drag = lift + 1, weight = drag + knots, width = size + weight + 2;
  const design = (incidence: number, twist: number, wall: number) =>
    range(0, size).map((i) => i === 0 ? incidence : i < shape ? twist : wall);
  const row = (entries: Readonly<Record<number, number>>) =>
    Float64Array.from({ length: width }, (_, i) => entries[i] ?? 0);
  const walls = range(shape, size).filter((i) => (i - shape) % bays > 0);
  const tapers = walls.flatMap((i) => [1, -1].map((sign) => ({ i, sign })));
  const taperRows = tapers.map(({ i, sign }) => row({ [i]: sign, [i - 1]: -sign }));
  return {
    x0: design(1, 0, 12),
    bounds: { lower: design(-5, -5, 1), upper: design(5, 5, 20) },
    disciplines: {
      aerodynamics: {
        variables: range(0, shape),
        inputs: range(drag + 1, weight),
        outputs: range(0, drag + 1),
        high: modelOf(aerodynamics({ strips: 80, panels: 4 }, twists, knots), 0, derivatives),
        low: modelOf(aerodynamics({ strips: 10, panels: 1 }, twists, knots), 0, derivatives),
      },
      structure: {
        variables: range(shape, size),
        inputs: range(0, lift),
        outputs: range(drag + 1, weight + 2),
        high: modelOf(structure(2 * elements, bays, knots), 4, derivatives),
        low: modelOf(structure(elements, bays, knots), 4, derivatives),
      },
    },
    objective: (_, y) => y[drag],
    gradient: () => row({ [size + drag]: 1 }),
    equalities: (_, y) => (y[lift] - y[weight]) * PER_WEIGHT - 1,
    equalityJacobian: () => [row({ [size + lift]: PER_WEIGHT, [size + weight]: -PER_WEIGHT })],
    inequalities: (x) =>
      tapers.map(({ i, sign }) => sign * (x[i] - x[i - 1]) - STEEPEST_TAPER / bays),
    inequalityJacobian: () => taperRows,
  };
}

const PER_WEIGHT = 1000 / CRUISE_WEIGHT, STEP = 1e-5;

const range = (from: number, to: number) => Array.from({ length: to - from }, (_, k) => from + k);

/** An analysis that ends in so many inequalities. Its Jacobian is by central differences. */
function modelOf(analysis: WingAnalysis, limits: number, derivatives: boolean): DisciplineModel {
  return (x, y) => {
    const values = analysis(x, y), count = values.length - limits;
    const answer = { outputs: values.slice(0, count), inequalities: values.slice(count) };
    if (!derivatives) return answer;
    const point = Float64Array.of(...x, ...y);
    const changes = Array.from(point, (entry, i) => {
      const [ahead, behind] = [STEP, -STEP].map((step) => point.with(i, entry + step))
        .map((moved) => analysis(moved.subarray(0, x.length), moved.subarray(x.length)));
      return subtractVectors(ahead, behind);
    });
    const rows = Array.from(values, (_, k) => changes.map((change) => change[k] / (2 * STEP)));
    return {
      ...answer,
      outputJacobian: rows.slice(0, count),
      inequalityJacobian: rows.slice(count),
    };
  };
}
