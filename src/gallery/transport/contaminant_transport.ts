import {
  type Bounds,
  checkChoice,
  checkedBounds,
  checkPositive,
  InputError,
} from "../../core/mod.ts";
import { add, checkedVector, multiplyVector, scale, type SparseMatrix } from "../../linalg/mod.ts";
import { FirstOrderModel, ParametricModel } from "../../systems/mod.ts";
import {
  assembleMatrix,
  assembleVector,
  convectionTerm,
  diffusionTerm,
  type Integrand,
  massTerm,
  nodalVector,
  nodeCount,
  nodePosition,
  numberUnknowns,
  overSegment,
  overTriangle,
  selectElements,
  sourceTerm,
  triangulate,
  unusedNodes,
  upwindMassTerm,
  upwindShift,
} from "../finite_elements/mod.ts";
import { namedPorts } from "../ports.ts";
import { channelMesh, type ChannelOptions } from "./channel.ts";

/** The two components of the velocity at a position. */
export type Wind = (position: Float64Array) => ArrayLike<number>;

/** Options of {@link contaminantTransport}. */
export interface TransportOptions extends ChannelOptions {
  /** κ. Default: 0.01. */
  readonly diffusivity?: number;
  /** The wind, or its two components if it is uniform. Default: (1, 0). */
  readonly wind?: Wind | ArrayLike<number>;
  /** On the left edge: no contaminant, or no gradient as on the other edges. Default: `"clean"`. */
  readonly inlet?: "clean" | "free";
  /** Whether to stabilize by SUPG. Default: if some cell's Péclet number is above 1. */
  readonly upwind?: boolean;
}

/** A transport model, with what is needed to state sensors and goals on its mesh. */
export interface Transport {
  /** Its input is a release around (0.3, 0.3). Its outputs read (0.15, 0.25) and (0.45, 0.2). */
  readonly model: FirstOrderModel;
  /** The position of each entry of the state. */
  readonly nodes: Float64Array[];
  /** The M for which fᵀM·c is the integral of f·c. */
  readonly mass: SparseMatrix;
  /** The weights that integrate the state over the right edge. */
  readonly outlet: Float64Array;
  /** The weights that integrate the state over the elements whose centre is in a box. */
  integralOver(box: Bounds): Float64Array;
  /**
   * The model whose wind is the sum of the parameters wind1, wind2, … times `winds`. SUPG keeps
   * upwinding along this model's own wind, so that it stays both affine and consistent.
   */
  withWinds(winds: readonly Wind[], ranges: Bounds): ParametricModel<"first-order">;
}

function checkedWind(wind: Wind | ArrayLike<number>): Wind {
  const at = typeof wind === "function" ? wind : () => wind;
  return (position) => checkedVector("The wind", at(position), 2);
}

/**
 * A contaminant in a channel, ∂c/∂t + w·∇c = κ·∇²c, with linear triangles.
 *
 * @example
 * ```ts
 * import { contaminantTransport } from "@abridge/mor/gallery";
 *
 * const { model, nodes } = contaminantTransport({ cells: [10, 4], wind: ([, y]) => [y, 0] });
 * ```
 */
export function contaminantTransport(options: TransportOptions = {}): Transport {
  const diffusivity = checkPositive("diffusivity", options.diffusivity ?? 0.01);
  const clean = checkChoice("inlet", options.inlet ?? "clean", ["clean", "free"]) === "clean";
  const { grid, mesh: cells, cellSize } = channelMesh(options), mesh = triangulate(cells);
  const fixed = [...unusedNodes(mesh), ...clean ? grid.edges.left.elements : []];
  const unknowns = numberUnknowns(mesh, 1, fixed), wind = checkedWind(options.wind ?? [1, 0]);
  const nodes = Array.from({ length: nodeCount(mesh) }, (_, k) => nodePosition(mesh, k).slice())
    .filter((_, k) => unknowns.index[k] >= 0);
  const upwind = options.upwind ??
    nodes.some((at) => cellSize * Math.hypot(...Array.from(wind(at))) > 2 * diffusivity);
  const shift = upwind ? upwindShift(wind, diffusivity, cellSize) : undefined;

  const over = (term: Integrand) => assembleMatrix(mesh, unknowns, overTriangle(term));
  const convection = (wind: Wind) => scale(over(convectionTerm(wind, shift)), -1);
  const diffusion = over(diffusionTerm(-diffusivity)), E = over(upwindMassTerm(shift));
  const release = nodes.map(([x, y]) => Math.exp(-200 * ((x - 0.3) ** 2 + (y - 0.3) ** 2)));
  const reading = (x: number, y: number) => nodalVector(unknowns, grid.locate(x, y));
  const ports = namedPorts({ release: multiplyVector(E, release) }, {
    "upstream concentration": reading(0.15, 0.25),
    "downstream concentration": reading(0.45, 0.2),
  });
  const one = sourceTerm(() => 1);
  return {
    model: new FirstOrderModel({ E, A: add(diffusion, convection(wind)), ...ports }),
    nodes,
    mass: over(massTerm(1)),
    outlet: assembleVector(grid.edges.right, unknowns, overSegment(one)),
    integralOver(box) {
      const { lower, upper } = checkedBounds(box, { length: 2 });
      const inside = selectElements(
        mesh,
        (at) => at.every((x, d) => x >= lower[d] && x <= upper[d]),
      );
      if (inside.elements.length > 0) return assembleVector(inside, unknowns, overTriangle(one));
      throw new InputError("invalid_argument", "No element has its centre in the box.");
    },
    withWinds(winds, ranges) {
      const { lower, upper } = checkedBounds(ranges, { length: winds.length, finite: true });
      const parameters = winds.map((_, j) => ({
        name: `wind${j + 1}`,
        lower: lower[j],
        upper: upper[j],
      }));
      const terms = parameters.map(({ name }, j) => ({
        matrix: convection(checkedWind(winds[j])),
        coefficient: name,
      }));
      const A = [{ matrix: diffusion }, ...terms];
      return new ParametricModel({ kind: "first-order", parameters, E, A, ...ports });
    },
  };
}

/** The eight winds (xᵏ, 0) and then (0, −yᵏ), for k from 0 to 3. They are not free of divergence. */
export function polynomialWinds(): Wind[] {
  const powers = [0, 1, 2, 3];
  return [
    ...powers.map((k): Wind => ([x]) => [x ** k, 0]),
    ...powers.map((k): Wind => ([, y]) => [0, -(y ** k)]),
  ];
}
