// The reservoir's flow, by stream function ψ and vorticity ω. Its velocity (∂ψ/∂z, −∂ψ/∂x) is
// constant on each triangle and exactly free of divergence, so transport by it conserves mass.
import { checkpoint, type TaskOptions } from "../../core/mod.ts";
import {
  add,
  addVectors,
  analyzeSparse,
  columnVector,
  factorSparse,
  multiplyVector,
  scale,
  scaleDiagonally,
  sparseBlockMatrix,
  sparseIdentity,
  submatrix,
} from "../../linalg/mod.ts";
import {
  assembleMatrix,
  assembleVector,
  diffusionTerm,
  elementCount,
  massTerm,
  numberUnknowns,
  overSegment,
  overTriangle,
  sourceTerm,
  type Unknowns,
  unusedNodes,
} from "../finite_elements/mod.ts";
import { type Basin, BASIN_WIDTH, convectionByElement } from "./basin.ts";

export interface FlowSettings {
  readonly viscosity: number;
  readonly surfaceSpeed: number;
  readonly timeStep: number;
  /** With none, the result is the potential flow alone. */
  readonly steps: number;
}

const clamped = (share: number) => Math.min(Math.max(share, 0), 1);
const parabolicFlux = (share: number) => clamped(share) ** 2 * (3 - 2 * clamped(share));

/** The flux below a point of the boundary: 0.5 enters evenly, and each outlet takes half. */
function fluxBelow([x, z]: Float64Array): number {
  if (x < BASIN_WIDTH) return clamped(2 * z + 1) / 2;
  return (parabolicFlux(2 * z + 4) + parabolicFlux(2 * z + 2)) / 4;
}

function curlOf(
  { mesh, resolution }: Basin,
  { index }: Unknowns,
  stream: Float64Array,
): Float64Array {
  const { elements, coordinates } = mesh, velocity = new Float64Array(2 * elementCount(mesh));
  for (let k = 0; k < elements.length; k++) {
    const first = k - k % 3, p = elements[first + (k + 1) % 3], q = elements[first + (k + 2) % 3];
    const weight = stream[index[elements[k]]] * resolution ** 2;
    for (let d = 0; d < 2; d++) {
      velocity[2 * first / 3 + d] += weight * (coordinates[2 * q + d] - coordinates[2 * p + d]);
    }
  }
  return velocity;
}

/** The velocity at each step after an impulsive start, by backward Euler with a lagged velocity. */
export async function reservoirFlow(
  basin: Basin,
  { viscosity, surfaceSpeed, timeStep, steps }: FlowSettings,
  options: TaskOptions,
): Promise<Float64Array[]> {
  const { mesh, boundary, surface, positions } = basin;
  const all = numberUnknowns(mesh, 1, unusedNodes(mesh)), size = all.count;
  const isInner = new Float64Array(size).fill(1), edgeStream = new Float64Array(size);
  for (const node of boundary.elements) {
    isInner[all.index[node]] = 0;
    edgeStream[all.index[node]] = fluxBelow(positions[node]);
  }
  const isEdge = isInner.map((inner) => 1 - inner),
    inner = [...isInner.keys()].filter((k) => isInner[k]);
  const M = assembleMatrix(mesh, all, overTriangle(massTerm(1)));
  const K = assembleMatrix(mesh, all, overTriangle(diffusionTerm(1)));
  const spread = submatrix(sparseIdentity(size), { columns: inner });
  const laplacian = submatrix(K, { rows: inner, columns: inner });
  const velocityOf = (innerStream: Float64Array) =>
    curlOf(basin, all, addVectors(edgeStream, multiplyVector(spread, innerStream)));

  // M·ω = K·ψ − drag holds at every node. On the boundary, where ψ is known, that fixes ω.
  const drag = assembleVector(surface, all, overSegment(sourceTerm(() => surfaceSpeed)));
  const known = addVectors(multiplyVector(K, edgeStream), drag, -1);
  const innerRight = inner.map((k) => -known[k]);
  using potential = factorSparse(laplacian);
  const velocities = [velocityOf(potential.solve(columnVector(innerRight)).data)];

  const parabolic = add(scale(M, 1 / timeStep), K, viscosity), onEdge = { rows: isEdge };
  const fixed = sparseBlockMatrix([
    [
      add(scaleDiagonally(parabolic, { rows: isInner }), scaleDiagonally(M, onEdge)),
      scale(submatrix(scaleDiagonally(K, onEdge), { columns: inner }), -1),
    ],
    [scale(submatrix(M, { rows: inner }), -1), laplacian],
  ]);
  // The vorticities come first among the unknowns, so they keep their numbers.
  const coupled = { ...all, count: fixed.rows }, analysis = analyzeSparse(fixed);
  const right = new Float64Array(fixed.rows), carried = new Float64Array(fixed.rows);
  right.set(innerRight, size);
  carried.set(isInner);
  for (let step = 1, vorticity: Float64Array = new Float64Array(size); step <= steps; step++) {
    const C = assembleMatrix(mesh, coupled, convectionByElement(velocities.at(-1)!));
    using factors = factorSparse(add(fixed, scaleDiagonally(C, { rows: carried })), { analysis });
    right.set(multiplyVector(M, vorticity).map((old, k) => isInner[k] ? old / timeStep : known[k]));
    const { data } = factors.solve(columnVector(right));
    vorticity = data.subarray(0, size);
    velocities.push(velocityOf(data.subarray(size)));
    await checkpoint(options, { stage: "solving the flow", fraction: step / steps });
  }
  return velocities;
}
