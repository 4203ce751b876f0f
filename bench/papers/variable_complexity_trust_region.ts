// Calls are counted up to the first design that meets the paper's test of success. The runs go on to
// a much stricter one.
import { barnesProblem, liftingLine, vortexLattice } from "../../src/gallery/mod.ts";
import type { WingTheory } from "../../src/gallery/mod.ts";
import {
  type LowVariables,
  minimizeMultifidelity,
  podMapping,
} from "../../src/multifidelity/mod.ts";
import { minimizeSqp, type ObjectiveOutputs } from "../../src/optimize/public.ts";
import { latinHypercube } from "../../src/random/mod.ts";
import { atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

type Model = (x: Float64Array) => ObjectiveOutputs;

/** The model, with a count of its calls up to the first success. */
function counted(model: Model, optimum: number, margin: number) {
  const count = { calls: 0, toSuccess: Infinity };
  const high: Model = (x) => {
    const outputs = model(x), violation = Math.max(...Array.from(outputs.inequalities!));
    const success = Math.abs(outputs.value! - optimum) <= margin && violation <= 1e-3;
    count.toSuccess = Math.min(count.toSuccess, success ? count.calls + 1 : Infinity);
    count.calls++;
    return outputs;
  };
  return { high, count };
}

const BARNES_MINIMUM = -31.636810;

/** The paper's calls from the three starts. MAESTRO with POD failed from one of them. */
const BARNES_CALLS = [
  ["lagrangian", { POD: [26, 62, 12], "space mapping": [33, 21, 17] }],
  ["separate-lagrangian", { POD: [16, 20, 17], "space mapping": [23, 23, 14] }],
  ["sqp-like", { POD: [4, 8, 8], "space mapping": [7, 7, 5] }],
  ["maestro", { POD: [12, 17], "space mapping": [12, 12, 17] }],
] as const;

async function barnes(): Promise<Figure[]> {
  const problem = barnesProblem(), { bounds } = problem, figures: Figure[] = [];
  const grid = Array.from({ length: 100 }, (_, k) => [k % 10, Math.floor(k / 10)])
    .map((place) => place.map((index) => 80 * index / 9));
  const map = podMapping(grid, grid, { order: 2, center: false });
  for (const [method, published] of BARNES_CALLS) {
    for (const mapping of ["POD", "space mapping"] as const) {
      let calls = 0, farthest = BARNES_MINIMUM;
      for (const x0 of [[30, 40], [10, 20], [65, 5]]) {
        const { high, count } = counted(problem.high, BARNES_MINIMUM, 1e-2);
        const lowVariables = mapping === "POD" ? { map, bounds } : { y0: x0, bounds };
        const { value } = await minimizeMultifidelity({ ...problem, high, x0, lowVariables }, {
          method,
          tolerance: 1e-8,
          constraintTolerance: 1e-8,
        });
        calls += count.toSuccess;
        if (!(Math.abs(value - BARNES_MINIMUM) <= Math.abs(farthest - BARNES_MINIMUM))) {
          farthest = value;
        }
      }
      const name = `Barnes, ${method}, ${mapping}`;
      const total = [...published[mapping]].reduce((sum: number, each) => sum + each, 0);
      figures.push(
        equalsWithin(`${name}: worst optimum`, farthest, BARNES_MINIMUM, {
          absolute: 1e-6,
        }, "independent"),
        atMost(`${name}: calls from three starts`, calls, total, "published"),
      );
    }
  }
  return figures;
}

const WING_CALLS = [
  ["separate-lagrangian", { POD: 340, "space mapping": 148 }],
  ["sqp-like", { POD: 99, "space mapping": 88 }],
] as const;

async function wing(): Promise<Figure[]> {
  const planform = [{ y: 0, chord: 1 }, { y: 5, chord: 1 }];
  const modelOf = ({ coefficients }: WingTheory): Model => (twist) => {
    const { lift, drag } = coefficients(twist);
    return { value: 200 * drag, inequalities: [10 * (0.2 - lift)] };
  };
  const cube = (size: number, limit: number) => ({
    lower: new Float64Array(size).fill(-limit),
    upper: new Float64Array(size).fill(limit),
  });
  const lattice = modelOf(vortexLattice(planform)), low = modelOf(liftingLine(planform));
  const space = { x0: [3, 3, 3, 3, 3], bounds: cube(5, 10) };
  const options = { differences: "central", differenceStep: 1e-4 } as const;
  const best = (await minimizeSqp({ ...space, objective: lattice }, options)).value;
  const sqp = counted(lattice, best, 1e-3);
  await minimizeSqp({ ...space, objective: sqp.high }, options);

  // Two modes, as in the paper, would drop one of three equally strong directions by chance.
  const coarse = latinHypercube(cube(3, 5), 100);
  const fine = coarse.map(([a, b, c]) => [a, (a + b) / 2, b, (b + c) / 2, c]);
  const mappings: Record<string, LowVariables> = {
    POD: { map: podMapping(fine, coarse, { center: false }), bounds: cube(3, 10) },
    "space mapping": { y0: [3, 3, 3], bounds: cube(3, 10) },
  };
  const elliptic = 200 * 0.2 ** 2 / (10 * Math.PI);
  const figures = [atMost("wing, SQP: calls", sqp.count.toSuccess, 209, "published")];
  for (const [method, published] of WING_CALLS) {
    for (const mapping of ["POD", "space mapping"] as const) {
      const { high, count } = counted(lattice, best, 1e-3), name = `wing, ${method}, ${mapping}`;
      const problem = { ...space, high, low, lowVariables: mappings[mapping] };
      const { value } = await minimizeMultifidelity(problem, { ...options, method });
      figures.push(
        // The paper's design has 0.12% more drag than an elliptic loading.
        equalsWithin(`${name}: drag`, value, elliptic, { relative: 0.0012 }, "independent"),
        atMost(`${name}: calls`, count.toSuccess, published[mapping], "published"),
      );
    }
  }
  return figures;
}

export const paper: Paper = {
  citation: "Robinson, Willcox, Eldred and Haimes (2006): variable-complexity design",
  reproduce: async () => [...await barnes(), ...await wing()],
};
