import { type Bounds, checkInteger, InputError } from "../../core/mod.ts";
import { dot, factorSparse, fromColumns, scaleVector } from "../../linalg/mod.ts";
import {
  assembleMatrix,
  assembleVector,
  numberUnknowns,
  overSegment,
  planeStressSensitivity,
  planeStressStiffness,
  rectangleMesh,
} from "../finite_elements/mod.ts";
import { positiveParameters } from "../parameters.ts";
import { addStationSlopes, KNOTS, radiiOf, stationWeights, SWEEP } from "./outline.ts";

/** Options of {@link craneHook}. */
export interface CraneHookOptions {
  /** The elements along the hook. Default: 58. */
  readonly along?: number;
  /** The elements across it. Default: 14. */
  readonly across?: number;
  /** How far the load reaches to either side of the lowest point, in degrees. Default: 45. */
  readonly seat?: number;
}

/** A family of hooks. A design is 13 inner radii from the clamp to the tip, then 13 outer, in mm. */
export interface CraneHook {
  /** The hook of constant depth, whose area is the limit. */
  readonly start: Float64Array;
  /** A box of reasonable designs. */
  readonly bounds: Bounds;
  /** The deflection under the load in mm, with its gradient. NaN if the outline crosses itself. */
  deflection(x: ArrayLike<number>): { value: number; gradient: Float64Array };
  /** Values that must not be positive: the excess area, 25 lacks of depth, 6 lacks of clearance. */
  constraints(x: ArrayLike<number>): Float64Array;
  /** Their gradients. */
  constraintJacobian(x: ArrayLike<number>): Float64Array[];
}

const STEEL = { youngsModulus: 200e3, poissonsRatio: 0.3 };
/** In N for each mm of thickness. */
const LOAD = 1000;
const INNER = 30, OUTER = 55, LEAST_DEPTH = 10, CLEARANCE = 25;

/**
 * A steel hook in plane stress, after March (2012): three quarters of a ring, clamped at the top,
 * with a cosine pressure on its seat. The deflection is the load's work over the load. That is its
 * own adjoint problem, so the exact gradient takes no second solve.
 */
export function craneHook(options: CraneHookOptions = {}): CraneHook {
  const along = checkInteger("along", options.along ?? 58, 6);
  const across = checkInteger("across", options.across ?? 14, 1);
  const { seat } = positiveParameters(options, { seat: 45 });
  const design = (inner: number, outer: number) =>
    new Float64Array(2 * KNOTS).fill(inner).fill(outer, KNOTS);
  return {
    start: design(INNER, OUTER),
    bounds: { lower: design(15, 36), upper: design(35, 90) },
    deflection: deflectionOn(along, across, seat * Math.PI / 180),
    ...geometricConstraints(),
  };
}

function deflectionOn(along: number, across: number, seat: number): CraneHook["deflection"] {
  // The grid's coordinates are the angle, clockwise from the top, and the share of the depth.
  const grid = rectangleMesh(SWEEP, 1, along, across), stations = stationWeights(along);
  const free = numberUnknowns(grid, 2, grid.edges.left.elements), all = numberUnknowns(grid, 2, []);
  const nodes = Array.from({ length: all.count / 2 }, (_, node) => {
    const [angle, share] = grid.coordinates.subarray(2 * node);
    return { station: node % (along + 1), share, sin: Math.sin(angle), cos: Math.cos(angle) };
  });
  const pressure = assembleVector(grid.edges.bottom, free, seatPressure(seat));
  const downward = -pressure.reduce((sum, force, k) => sum + force * (k % 2), 0);
  if (!(downward > 0)) throw new InputError("invalid_argument", "seat is too narrow for the mesh.");
  const load = scaleVector(pressure, LOAD / downward), stiffness = planeStressStiffness(STEEL);

  return (x) => {
    const radii = radiiOf(x, stations), gradient = new Float64Array(2 * KNOTS);
    if (!radii.every(({ inner, outer }) => inner > 0 && outer > inner)) {
      return { value: NaN, gradient: gradient.fill(NaN) };
    }
    const mesh = { ...grid, coordinates: new Float64Array(all.count) };
    nodes.forEach(({ station, share, sin, cos }, node) => {
      const { inner, outer } = radii[station], radius = inner + share * (outer - inner);
      mesh.coordinates.set([radius * sin, radius * cos], 2 * node);
    });
    using factors = factorSparse(assembleMatrix(mesh, free, stiffness));
    const u = factors.solve(fromColumns([load])).data, local = new Float64Array(8);
    let element = 0;
    const nextElement = () => {
      for (let k = 0; k < 8; k++) {
        const unknown = free.index[2 * grid.elements[4 * element + (k >> 1)] + (k & 1)];
        local[k] = unknown < 0 ? 0 : u[unknown];
      }
      element++;
      return local;
    };
    const byNodes = assembleVector(mesh, all, planeStressSensitivity(STEEL, nextElement));
    nodes.forEach(({ station, share, sin, cos }, node) => {
      const byRadius = -(byNodes[2 * node] * sin + byNodes[2 * node + 1] * cos) / LOAD;
      addStationSlopes(gradient, stations[station], (1 - share) * byRadius, share * byRadius);
    });
    return { value: dot(load, u) / LOAD, gradient };
  };
}

/** A radial force for each unit of angle, so that the load does not depend on the shape. */
function seatPressure(seat: number) {
  return overSegment(({ weight, position: [angle], shapes }, local) => {
    const offset = Math.abs(angle - Math.PI) / seat;
    const force = offset < 1 ? weight * Math.cos(offset * Math.PI / 2) : 0;
    shapes.forEach((shape, a) => {
      local[2 * a] += shape * force * Math.sin(angle);
      local[2 * a + 1] += shape * force * Math.cos(angle);
    });
  });
}

function geometricConstraints(): Pick<CraneHook, "constraints" | "constraintJacobian"> {
  const arcs = 24, stations = stationWeights(arcs), seat = [14, 16, 18, 20, 22, 24];
  // The trapezoidal rule for ∫ (outer² − inner²) dθ, over the start's.
  const share = (k: number) => (k % arcs === 0 ? 0.5 : 1) / arcs / (OUTER ** 2 - INNER ** 2);
  const row = (k: number, byInner: number, byOuter: number) =>
    addStationSlopes(new Float64Array(2 * KNOTS), stations[k], byInner, byOuter);
  return {
    constraints(x) {
      const radii = radiiOf(x, stations);
      return Float64Array.of(
        radii.reduce((sum, { inner, outer }, k) => sum + share(k) * (outer ** 2 - inner ** 2), -1),
        ...radii.map(({ inner, outer }) => LEAST_DEPTH - outer + inner),
        ...seat.map((k) => CLEARANCE - radii[k].inner),
      );
    },
    constraintJacobian(x) {
      const area = new Float64Array(2 * KNOTS);
      radiiOf(x, stations).forEach(({ inner, outer }, k) =>
        addStationSlopes(area, stations[k], -2 * share(k) * inner, 2 * share(k) * outer)
      );
      return [area, ...stations.map((_, k) => row(k, 1, -1)), ...seat.map((k) => row(k, -1, 0))];
    },
  };
}
