import { checkInteger } from "../../core/mod.ts";
import { multiply, solve, tabulate } from "../../linalg/mod.ts";
import { type Planform, wingGeometry, type WingOptions, type WingSection } from "./planform.ts";
import { type WingTheory, wingTheory } from "./wing_theory.ts";

/** Options of {@link vortexLattice}. */
export interface VortexLatticeOptions extends WingOptions {
  /** The equal panels along the chord of each strip. Default: 4. */
  readonly panels?: number;
}

type PlanePoint = readonly [x: number, y: number];

/**
 * A thin wing as a lattice of horseshoe vortices, each bound at the quarter of its panel, with the
 * flow matched at three quarters (Falkner, 1943). Compressibility stretches the wing along the flow
 * by 1/√(1 − M²). Building it takes one dense solve, and each twist then O(strips²) operations.
 */
export function vortexLattice(planform: Planform, options: VortexLatticeOptions = {}): WingTheory {
  const geometry = wingGeometry(planform, options), { strips, beta } = geometry;
  const panels = checkInteger("panels", options.panels ?? 4, 1);
  const pointOn = ({ y, chord, leadingEdge }: Required<WingSection>, along: number): PlanePoint => [
    (leadingEdge + chord * along / panels) / beta,
    y,
  ];
  const lattice = strips.flatMap((strip, owner) =>
    Array.from({ length: panels }, (_, k) => ({
      owner,
      from: pointOn(strip.inner, k + 0.25),
      to: pointOn(strip.outer, k + 0.25),
      control: pointOn(strip, k + 0.75),
      arm: strip.chord * (0.25 - (k + 0.25) / panels),
      width: strip.outer.y - strip.inner.y,
    }))
  );
  const size = lattice.length;
  const influence = tabulate(size, size, (i, j) => {
    const [x, y] = lattice[i].control, { from, to } = lattice[j];
    return horseshoeDownwash([x, y], from, to) + horseshoeDownwash([x, -y], from, to);
  });
  const incidences = tabulate(size, strips.length, (i, j) => lattice[i].owner === j ? 1 : 0);
  const strengths = solve(influence, incidences);
  const sumOverStrips = (weight: (panel: typeof lattice[number]) => number) =>
    multiply(
      tabulate(strips.length, size, (i, j) => lattice[j].owner === i ? weight(lattice[j]) : 0),
      strengths,
    );
  const moments = sumOverStrips(({ arm, width }) => 2 * width * arm);
  return wingTheory(geometry, sumOverStrips(() => 1), moments);
}

/** Biot and Savart's law for a unit vortex from a to b, whose legs trail downstream. */
function horseshoeDownwash([x, y]: PlanePoint, a: PlanePoint, b: PlanePoint): number {
  const ax = x - a[0], ay = y - a[1], bx = x - b[0], by = y - b[1];
  const ra = Math.hypot(ax, ay), rb = Math.hypot(bx, by);
  // This form stays finite on the bound vortex's extension.
  const bound = (ax * by - ay * bx) * (ra + rb) / (ra * rb * (ra * rb + ax * bx + ay * by));
  return ((1 + ax / ra) / ay - (1 + bx / rb) / by - bound) / (4 * Math.PI);
}
