import type { DisciplineModel, MultidisciplinaryProblem } from "../multifidelity/mod.ts";

const gears: DisciplineModel = ([width, module, teeth]) => ({
  outputs: 0.7854 * width * module ** 2 * (3.3333 * teeth ** 2 + 14.9334 * teeth - 43.0934),
  inequalities: [
    27 / (width * module ** 2 * teeth) - 1,
    397.5 / (width * (module * teeth) ** 2) - 1,
    5 * module / width - 1,
    width / (12 * module) - 1,
  ],
});

function shaft(torqueTerm: number, strength: number, clearance: number): DisciplineModel {
  return ([width, module, teeth, length, diameter]) => ({
    outputs: (0.7854 * length - 1.5079 * width + 7.477 * diameter) * diameter ** 2,
    inequalities: [
      1.93 * length ** 3 / (module * teeth * diameter ** 4) - 1,
      Math.sqrt((745 * length / (module * teeth)) ** 2 + torqueTerm) / (strength * diameter ** 3) -
      1,
      (clearance * diameter + 1.9) / length - 1,
    ],
  });
}

/**
 * The gearbox of Golinski (1970), as its gears and two shafts, each of which gives its volume and
 * keeps its own limits. The minimum is 2994.355 at (3.5, 0.7, 17, 7.3, 7.71532, 3.35021, 5.28665).
 */
export function speedReducerProblem(): MultidisciplinaryProblem {
  return {
    x0: [3.1, 0.75, 22, 7.8, 7.8, 3.4, 5.25],
    bounds: { lower: [2.6, 0.7, 17, 7.3, 7.3, 2.9, 5], upper: [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5] },
    disciplines: {
      gears: { variables: [0, 1, 2], outputs: [0], high: gears },
      firstShaft: { variables: [0, 1, 2, 3, 5], outputs: [1], high: shaft(16.9e6, 110, 1.5) },
      secondShaft: { variables: [0, 1, 2, 4, 6], outputs: [2], high: shaft(157.5e6, 85, 1.1) },
    },
    objective: (_, [a, b, c]) => a + b + c,
    inequalities: ([, module, teeth]) => module * teeth / 40 - 1,
  };
}
