import {
  type Bounds,
  checkChoice,
  checkInteger,
  checkNumber,
  checkPositive,
  InputError,
  type TaskOptions,
} from "../../core/mod.ts";
import type { TransportInput } from "../../infer/mod.ts";
import { checkedVector, fromColumns, scaleVector, toSparse, transpose } from "../../linalg/mod.ts";
import {
  assembleMatrix,
  diffusionTerm,
  elementCount,
  massTerm,
  nodalVector,
  numberUnknowns,
  overTriangle,
  unusedNodes,
} from "../finite_elements/mod.ts";
import { BASIN_WIDTH, basinOf, BOTTOM, convectionByElement, LEFT } from "./basin.ts";
import { reservoirFlow } from "./flow.ts";
import { gaussianLoad } from "./gaussian_load.ts";

/** Options of {@link reservoirTransport}. */
export interface ReservoirOptions extends TaskOptions {
  /** The cells in a unit of length, an even number. Default: 16, which gives 1377 nodes. */
  readonly resolution?: number;
  /** Navier–Stokes flow that starts from rest, or steady potential flow. Default: `"viscous"`. */
  readonly flow?: "viscous" | "potential";
  /** The eddy viscosity. Default: 0.003. */
  readonly viscosity?: number;
  /** The speed at which the wind drags the surface along. Default: 0.06. */
  readonly surfaceSpeed?: number;
  /** Default: 0.01. */
  readonly diffusivity?: number;
  /** The standard deviation of the source's Gaussian. Default: 0.05. */
  readonly sourceWidth?: number;
  /** Default: 0.08. */
  readonly timeStep?: number;
  /** Default: 500. */
  readonly steps?: number;
}

/** What `transportModel` takes, with the source. Its 16 sensors lie on a grid of spacing 0.4. */
export interface Reservoir extends TransportInput {
  /** The x and z of each entry of the state. */
  readonly nodes: readonly Float64Array[];
  /** The size of the mesh, with the nodes that are held at zero. */
  readonly mesh: { readonly nodes: number; readonly triangles: number };
  /** The basin, where a source may be. */
  readonly bounds: Bounds;
  /** The load of a source at (x, z) that gives off 0.2 in a unit of time. */
  load(position: ArrayLike<number>): Float64Array;
  /** 1 up to the time 10, and then 0. */
  release(time: number): number;
}

const SOURCE_STRENGTH = 0.2, RELEASE_ENDS = 10, SENSOR_LINES = [0.4, 0.8, 1.2, 1.6];

/**
 * A contaminant in the vertical section of a reservoir, after Nguyen, Khoo and Willcox (2014).
 * Water enters the basin [0, 2] × [−2, 0] at its top left, and leaves by two channels on its right.
 * The concentration is zero on the inlet and the walls. It solves the flow, which takes seconds.
 */
export async function reservoirTransport(options: ReservoirOptions = {}): Promise<Reservoir> {
  const resolution = checkInteger("resolution", options.resolution ?? 16, 4);
  if (resolution % 2 !== 0) {
    throw new InputError("invalid_argument", `resolution must be even, but is ${resolution}.`);
  }
  const kind = checkChoice("flow", options.flow ?? "viscous", ["viscous", "potential"]);
  const timeStep = checkPositive("timeStep", options.timeStep ?? 0.08);
  const steps = checkInteger("steps", options.steps ?? 500, 1);
  const diffusivity = checkPositive("diffusivity", options.diffusivity ?? 0.01);
  const width = checkPositive("sourceWidth", options.sourceWidth ?? 0.05);
  const basin = basinOf(resolution), { grid, mesh, positions } = basin, dry = unusedNodes(mesh);
  const unknowns = numberUnknowns(mesh, 1, [...dry, ...basin.closed.elements]);
  const sensors = SENSOR_LINES.flatMap((depth) =>
    SENSOR_LINES.map((x) => nodalVector(unknowns, grid.locate(x - LEFT, -depth - BOTTOM)))
  );
  const unitLoad = gaussianLoad(basin, unknowns, width);
  const velocities = await reservoirFlow(basin, {
    viscosity: checkPositive("viscosity", options.viscosity ?? 0.003),
    surfaceSpeed: checkNumber("surfaceSpeed", options.surfaceSpeed ?? 0.06),
    timeStep,
    steps: kind === "viscous" ? steps : 0,
  }, options);
  return {
    mass: assembleMatrix(mesh, unknowns, overTriangle(massTerm(1))),
    diffusion: assembleMatrix(mesh, unknowns, overTriangle(diffusionTerm(diffusivity))),
    convection: (velocity) => assembleMatrix(mesh, unknowns, convectionByElement(velocity)),
    velocities,
    outputs: toSparse(transpose(fromColumns(sensors))),
    timeStep,
    steps,
    nodes: positions.filter((_, node) => unknowns.index[node] >= 0),
    mesh: { nodes: positions.length - dry.length, triangles: elementCount(mesh) },
    bounds: { lower: [0, BOTTOM], upper: [BASIN_WIDTH, 0] },
    load(position) {
      const [x, z] = checkedVector("The position", position, 2);
      return scaleVector(unitLoad(x, z), SOURCE_STRENGTH);
    },
    release: (time) => time <= RELEASE_ENDS ? 1 : 0,
  };
}
