// The horn's reflection: by a solve, by a polynomial that is cheap to sample, and by quadrature.
import type { ParametricModel } from "../../mod.ts";
import { dot } from "../../src/linalg/mod.ts";

const WAVE_NUMBERS = Array.from(
  { length: 10 },
  (_, j) => 1.4 + 0.1 * Math.cos((j + 0.5) * Math.PI / 10),
);
// The walls' admittances are small and act alike, so only their mean counts, and linearly.
const IMPEDANCES = [48, 52];

/** The reflection |y − 1| by one solve. */
export function reflection(
  model: ParametricModel,
  u: ArrayLike<number>,
  b: ArrayLike<number>,
): number {
  const point = [...Array.from(u), ...Array.from(b)];
  const [re, im] = model.response(point, 0, { extrapolate: true }).data;
  return Math.hypot(re - 1, im);
}

/** The reflection as a function of (k, zUpper, zLower) and the design, from 20 solves a design. */
export function tabulated(model: ParametricModel): (u: Float64Array, b: Float64Array) => number {
  const tables: { design: Float64Array; values: Float64Array[][] }[] = [];
  function tableAt(design: Float64Array): Float64Array[][] {
    // Only the present design and the one that it reuses are in use at a time.
    const place = tables.findLastIndex((table) => table.design.every((b, i) => b === design[i]));
    if (place >= 0 && place >= tables.length - 2) return tables[place].values;
    const solveAt = (k: number) => IMPEDANCES.map((z) => model.response([k, z, z, ...design]).data);
    tables.push(place >= 0 ? tables[place] : { design, values: WAVE_NUMBERS.map(solveAt) });
    return tables.at(-1)!.values;
  }
  return (u, design) => {
    const table = tableAt(design), admittance = (1 / u[1] + 1 / u[2]) / 2;
    const share = (admittance - 1 / IMPEDANCES[0]) / (1 / IMPEDANCES[1] - 1 / IMPEDANCES[0]);
    let re = -1, im = 0;
    for (let j = 0; j < WAVE_NUMBERS.length; j++) {
      let weight = 1;
      for (const node of WAVE_NUMBERS) {
        if (node !== WAVE_NUMBERS[j]) weight *= (u[0] - node) / (WAVE_NUMBERS[j] - node);
      }
      const first = table[j][0], second = table[j][1];
      re += weight * (first[0] + share * (second[0] - first[0]));
      im += weight * (first[1] + share * (second[1] - first[1]));
    }
    return Math.sqrt(re * re + im * im);
  };
}

const GAUSS_NODES = [-0.9061798459, -0.5384693101, 0, 0.5384693101, 0.9061798459];
const GAUSS_WEIGHTS = [0.1184634425, 0.2393143352, 0.2844444444, 0.2393143352, 0.1184634425];

/** The reflection's statistics over k by five solves, with both impedances at 50. */
export function robustReflection(
  model: ParametricModel,
  b: ArrayLike<number>,
): Record<"mean" | "deviation" | "objective", number> {
  const values = GAUSS_NODES.map((node) => reflection(model, [1.4 + 0.1 * node, 50, 50], b));
  const mean = dot(GAUSS_WEIGHTS, values);
  const deviation = Math.sqrt(dot(GAUSS_WEIGHTS, values.map((value) => (value - mean) ** 2)));
  return { mean, deviation, objective: mean + 3 * deviation };
}
