import { diagonal, dot, maxNorm, vectorNorm } from "../../linalg/mod.ts";
import { solveQuadraticProgram } from "../../optimize/mod.ts";
import type { ScalarTerm } from "../calibration/local_model.ts";
import type { Region } from "../calibration/region.ts";

/** A linear constraint on the step: its change, and its value at the centre. */
export interface Wall extends ScalarTerm {
  readonly normal: Float64Array;
  readonly atCenter: number;
}

/**
 * The plane midway between the points near a region that failed and those that did not, by the
 * widest margin. It lets a step slide along a failing area. Scattered failures give no plane.
 */
export function wallBetween(
  region: Region,
  succeeded: readonly Float64Array[],
  failed: readonly Float64Array[],
): Wall | undefined {
  const { size } = region;
  for (const reach of [30, 6, 1.5]) {
    const [inside, outside] = [succeeded, failed].map((points) =>
      points.map((x) => region.stepTo(x)).filter((step) => maxNorm(step) <= reach)
    );
    if (outside.length === 0) break;
    const rows = [
      ...inside.map((step) => [...step, 1]),
      ...outside.map((step) => [...step, 1].map((entry) => -entry)),
    ];
    const { x, status } = solveQuadraticProgram({
      hessian: diagonal(new Float64Array(size + 1).fill(1).with(size, 1e-4)),
      gradient: new Float64Array(size + 1),
      inequalities: rows.map(() => 1),
      inequalityJacobian: rows,
    });
    if (status !== "converged") continue;
    const normal = x.slice(0, size);
    return {
      normal,
      atCenter: x[size],
      value: (step) => dot(normal, step),
      gradient: () => normal,
    };
  }
  return undefined;
}

/** The parallel wall that makes a step retreat by a share of the region's diagonal. */
export function leaning(wall: Wall, share: number): Wall {
  const { normal } = wall;
  return { ...wall, atCenter: share * vectorNorm(normal) * Math.sqrt(normal.length) };
}
