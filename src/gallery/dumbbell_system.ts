import { checkChoice, checkInteger } from "../core/mod.ts";
import {
  addVectors,
  columnVector,
  type DenseMatrix,
  dot,
  indexRange,
  multiplyVector,
  scaleVector,
  type SparseMatrix,
  submatrix,
} from "../linalg/mod.ts";
import { truncatedNormalDistribution } from "../random/mod.ts";
import { AffineSum } from "../systems/mod.ts";
import type { DecomposedSystem, Subsystem } from "../uncertainty/mod.ts";
import * as fe from "./finite_elements/mod.ts";

/** Options of {@link dumbbellSystem}. */
export interface DumbbellOptions {
  /** The number of uncertain inputs. Default: 2. */
  readonly inputs?: 2 | 4;
  /** The cells per unit of length, a multiple of 4. Default: 16. */
  readonly cells?: number;
}

const CUT = 3;
const isNear = (a: number, b: number) => Math.abs(a - b) < 1e-9;

/** One side of the cut: its conduction, its cooling at the bottom right and elsewhere, and vectors. */
function half(cells: number, side: -1 | 1) {
  const grid = fe.rectangleMesh(6, 2, 6 * cells, 2 * cells),
    inBar = (x: number) => Math.abs(x - CUT) < 2 - 1e-9;
  const mesh = fe.selectElements(
    grid,
    ([x, y]) => side * (x - CUT) > 0 && (!inBar(x) || Math.abs(y - 1) < 0.25),
  );
  const unknowns = fe.numberUnknowns(mesh, 1, fe.unusedNodes(mesh)), boundary = fe.boundaryOf(mesh);
  const edge = (keep: (x: number, y: number) => boolean) =>
    fe.selectElements(boundary, ([x, y]) => keep(x, y));
  const cooling = (keep: (x: number, y: number) => boolean) =>
    fe.assembleMatrix(edge(keep), unknowns, fe.overSegment(fe.massTerm(1)));
  const isFoot = (x: number, y: number) => x > CUT && isNear(y, 0);
  return {
    terms: [
      fe.assembleMatrix(mesh, unknowns, fe.overQuadrilateral(fe.diffusionTerm(1))),
      cooling(isFoot),
      cooling((x, y) => !inBar(x) && !isFoot(x, y)),
    ],
    source: fe.assembleVector(
      mesh,
      unknowns,
      fe.overQuadrilateral(fe.sourceTerm(([x]) => x < 1 ? 1 : 0)),
    ),
    sensor: fe.assembleVector(
      edge((x) => isNear(x, CUT + 3 * side)),
      unknowns,
      fe.overSegment(fe.sourceTerm(() => 1)),
    ),
    cut: [...new Set(edge((x) => isNear(x, CUT)).elements)].sort((a, b) => a - b).map((node) =>
      unknowns.index[node]
    ),
  };
}

/** Solves Σ weightₖ·termₖ·x = load, with one analysis for all weights. */
function solver(
  terms: readonly SparseMatrix[],
): (weights: number[], load: Float64Array) => Float64Array {
  const sum = new AffineSum(terms.map((matrix) => ({ matrix })));
  return (weights, load) => {
    using factors = sum.scaled(weights).factor(0);
    return (factors.solve(columnVector(load)) as DenseMatrix).data;
  };
}

/** It is given the temperature on the cut, and sends the flux through it. */
function leftSolve(cells: number): Subsystem["solve"] {
  const { terms, source, sensor, cut } = half(cells, -1);
  const free = indexRange(0, source.length).filter((i) => !cut.includes(i));
  const solveFree = solver(terms.map((K) => submatrix(K, { rows: free, columns: free })));
  return ([heat, conductivity = 1], { trace }) => {
    const weights = [conductivity, 1, 1], u = new Float64Array(source.length);
    const residual = () =>
      terms.reduce(
        (sum, K, k) => addVectors(sum, multiplyVector(K, u), -weights[k]),
        scaleVector(source, heat),
      );
    cut.forEach((i, k) => u[i] = trace[k]);
    const load = residual();
    solveFree(weights, Float64Array.from(free, (i) => load[i])).forEach((value, k) =>
      u[free[k]] = value
    );
    const left = residual();
    return { outputs: dot(sensor, u), sends: { flux: cut.map((i) => left[i]) } };
  };
}

/** It is given the flux, and sends the temperature. */
function rightSolve(cells: number): Subsystem["solve"] {
  const { terms, sensor, cut } = half(cells, 1), solve = solver(terms);
  return ([conductivity, film = 1], { flux }) => {
    const load = new Float64Array(sensor.length);
    cut.forEach((i, k) => load[i] = flux[k]);
    const u = solve([conductivity, film, 1], load);
    return { outputs: dot(sensor, u), sends: { trace: cut.map((i) => u[i]) } };
  };
}

/**
 * Steady conduction in two cooled blocks that an insulated bar joins, cut in the middle and coupled
 * by Dirichlet–Neumann iteration (Liao and Willcox, 2015). The left block is heated. Each half's
 * output is the integral of the temperature over its far end. The inputs are `heat` and
 * `rightConductivity`, and with four of them also `leftConductivity` and the right foot's `film`.
 */
export function dumbbellSystem({ inputs = 2, cells = 16 }: DumbbellOptions = {}): DecomposedSystem {
  const four = checkChoice("inputs", String(inputs), ["2", "4"]) === "4";
  checkInteger("A quarter of cells", cells / 4, 1);
  const conductivity = truncatedNormalDistribution(1, 0.01, 0.9, 1.1),
    initial = new Float64Array(cells / 2 + 1);
  return {
    inputs: {
      heat: truncatedNormalDistribution(100, 1, 80, 120),
      rightConductivity: conductivity,
      ...four &&
        { leftConductivity: conductivity, film: truncatedNormalDistribution(1, 0.1, 0.5, 1.5) },
    },
    subsystems: {
      left: { inputs: four ? ["heat", "leftConductivity"] : ["heat"], solve: leftSolve(cells) },
      right: {
        inputs: four ? ["rightConductivity", "film"] : ["rightConductivity"],
        solve: rightSolve(cells),
      },
    },
    interfaces: {
      flux: { from: "left", to: "right", initial },
      trace: { from: "right", to: "left", initial, relaxation: 0.5 },
    },
  };
}
