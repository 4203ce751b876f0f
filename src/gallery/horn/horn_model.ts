import { checkInteger } from "../../core/mod.ts";
import { add, fromColumns, type SparseMatrix, transpose } from "../../linalg/mod.ts";
import { ParametricModel, type ParametricTermInput } from "../../systems/mod.ts";
import {
  assembleMatrix,
  assembleVector,
  diffusionTerm,
  type ElementForm,
  type Integrand,
  massTerm,
  type Mesh,
  overSegment,
  overTriangle,
  selectElements,
  sourceTerm,
} from "../finite_elements/mod.ts";
import {
  FLARE_SEGMENTS,
  hornPatches,
  MOUTH,
  type Patch,
  RADIUS,
  SEGMENT_LENGTH,
  THROAT,
} from "./patches.ts";

/** Options of {@link hornModel}. */
export interface HornOptions {
  /** The cells from the axis to the wall. There are about 43·cells² unknowns. Default: 12. */
  readonly cells?: number;
}

const I = { re: 0, im: 1 };
const IMPEDANCES = ["zUpper", "zLower"];

/**
 * The plane acoustic horn of Ng and Willcox (2014): ∇²u + k²·u = 0 in a duct, a flare of seven
 * straight segments and a half-disc in front of a baffle, on linear triangles. A unit wave comes
 * down the duct. The output y is the mean of u over the inlet, so the reflection is |y − 1|.
 *
 * The parameters are the wave number `k`, the impedances `zUpper` and `zLower` of the flare's walls,
 * and its half-widths `b1` to `b6`. The centre of their box is the straight flare.
 */
export function hornModel({ cells = 12 }: HornOptions = {}): ParametricModel<"steady"> {
  const { duct, flare, front, ring } = hornPatches(checkInteger("cells", cells, 1));
  const real = new Terms(), imaginary = new Terms();
  for (const patch of [duct, front, ring]) {
    real.add("1", patch, patch.triangles, overTriangle(diffusionTerm(1)));
    real.add("k^2", patch, patch.triangles, overTriangle(massTerm(-1)));
  }
  imaginary.add("k", duct, duct.edges.left, overSegment(massTerm(1)));
  imaginary.add("k", ring, ring.edges.right, overSegment(massTerm(1)));
  real.add("1", ring, ring.edges.right, overSegment(massTerm(1 / (2 * RADIUS))));
  flare.forEach((patch, i) => addFlareSegment(patch, i, real, imaginary));

  const [upper, lower] = duct.halves
    .map((half) => assembleVector(duct.edges.left, half, overSegment(sourceTerm(() => 1))));
  const inlet = fromColumns([upper.map((weight, node) => weight + lower[node])]);
  const step = (MOUTH - THROAT) / FLARE_SEGMENTS;
  return new ParametricModel({
    kind: "steady",
    parameters: [
      { name: "k", lower: 1.3, upper: 1.5 },
      ...IMPEDANCES.map((name) => ({ name, lower: 30, upper: 70 })),
      ...flare.slice(1).map((_, i) => ({
        name: halfWidth(i + 1),
        lower: THROAT + (i + 0.5) * step,
        upper: THROAT + (i + 1.5) * step,
      })),
    ],
    K: [...real.list(), ...imaginary.list().map((term) => ({ ...term, factor: I }))],
    B: { matrix: inlet, coefficient: "2 * k", factor: I },
    C: transpose(inlet),
  });
}

function halfWidth(station: number): string {
  return station === 0 ? `${THROAT}` : station === FLARE_SEGMENTS ? `${MOUTH}` : `b${station}`;
}

/**
 * The patch's diagonal cuts it into two triangles, and each is an affine image of its part of the
 * trapezoid: y = right·η below the diagonal, and y = left·η + slope·x above it.
 */
function addFlareSegment(patch: Patch, station: number, real: Terms, imaginary: Terms): void {
  const left = halfWidth(station), right = halfWidth(station + 1);
  const slope = `((${right} - ${left}) / ${SEGMENT_LENGTH})`;
  const [below, above] = [true, false]
    .map((side) => selectElements(patch.triangles, ([x, y]) => y < x / SEGMENT_LENGTH === side));
  for (const [part, width] of [[below, right], [above, left]] as const) {
    real.add(width, patch, part, overTriangle(derivativesTerm(0, 0, 1)));
    real.add(`1 / ${width}`, patch, part, overTriangle(derivativesTerm(1, 1, 1)));
    real.add(`k^2 * ${width}`, patch, part, overTriangle(massTerm(-1)));
  }
  real.add(left, patch, above, overTriangle(derivativesTerm(0, 1, 2 / SEGMENT_LENGTH)));
  real.add(right, patch, above, overTriangle(derivativesTerm(0, 1, -2 / SEGMENT_LENGTH)));
  real.add(`${slope}^2 / ${left}`, patch, above, overTriangle(derivativesTerm(1, 1, 1)));
  IMPEDANCES.forEach((impedance, side) => {
    const wall = { ...patch, halves: [patch.halves[side]] };
    const coefficient = `k / ${impedance} * sqrt(1 + ${slope}^2)`;
    imaginary.add(coefficient, wall, patch.edges.top, overSegment(massTerm(1)));
  });
}

/** The symmetric part of ∫ c·∂ᵢu·∂ⱼv in the plane. */
function derivativesTerm(i: number, j: number, coefficient: number): Integrand {
  return ({ weight, gradients: g }, local) => {
    for (let a = 0, k = 0; a < g.length; a += 2) {
      for (let b = 0; b < g.length; b += 2) {
        local[k++] += coefficient * weight * (g[a + i] * g[b + j] + g[a + j] * g[b + i]) / 2;
      }
    }
  };
}

/** Matrices, summed by their coefficient. */
class Terms {
  readonly #matrices = new Map<string, SparseMatrix>();

  add(coefficient: string, { halves }: Patch, mesh: Mesh, form: ElementForm): void {
    for (const half of halves) {
      const matrix = assembleMatrix(mesh, half, form), known = this.#matrices.get(coefficient);
      this.#matrices.set(coefficient, known ? add(known, matrix) : matrix);
    }
  }

  list(): ParametricTermInput[] {
    return Array.from(this.#matrices, ([coefficient, matrix]) => ({ coefficient, matrix }));
  }
}
