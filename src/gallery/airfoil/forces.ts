import { dot } from "../../linalg/mod.ts";
import type { SurfacePressure } from "./pressure.ts";

/** One surface of a section, with the pressure on it. */
export interface LoadedSurface extends SurfacePressure {
  /** 1 above and −1 below. */
  readonly side: number;
  readonly slopes: readonly number[];
}

/** The deflection of each panel into the flow. Angles are in radians. */
export function deflections(slopes: readonly number[], side: number, incidence: number): number[] {
  return slopes.map((slope) => side * (Math.atan(slope) - incidence));
}

/** The coefficient of the force on a surface, along a direction at that angle above the chord. */
export function force({ coefficients, slopes, side }: LoadedSurface, direction: number): number {
  let normal = 0, axial = 0;
  for (let i = 0; i < slopes.length; i++) {
    normal -= coefficients[i];
    axial += coefficients[i] * slopes[i];
  }
  return side * (axial * Math.cos(direction) + normal * Math.sin(direction)) / slopes.length;
}

/** The derivatives of {@link force} by the slopes and by the incidence, which turns the direction. */
export function forceDerivatives(
  surface: LoadedSurface,
  direction: number,
): { readonly bySlope: number[]; readonly byIncidence: number } {
  const { coefficients, local, leading, slopes, side } = surface;
  const cos = Math.cos(direction), sin = Math.sin(direction), width = side / slopes.length;
  const byPressure = slopes.map((slope) => width * (slope * cos - sin));
  const byAngle = byPressure.map((weight, i) => side * weight * local[i]);
  if (leading) byAngle[0] += side * dot(byPressure, leading);
  return {
    bySlope: slopes.map((slope, i) =>
      width * cos * coefficients[i] + byAngle[i] / (1 + slope * slope)
    ),
    byIncidence: force(surface, direction + Math.PI / 2) - byAngle.reduce((sum, x) => sum + x),
  };
}
