// The paper has 50 starts for each row. Calls are those of the discipline that is called most.
import { sellarProblem, speedReducerProblem } from "../../src/gallery/mod.ts";
import {
  minimizeMultidisciplinary,
  type MultidisciplinaryProblem,
} from "../../src/multifidelity/mod.ts";
import { coupledRuns, figuresOf, SELLAR, SPEED_REDUCER } from "./coupled_runs.ts";
import { equalsWithin, type Figure, type Paper } from "./figure.ts";

const ROWS = [
  { name: "MDF", options: { method: "mdf" }, sellar: 236, reducer: 416 },
  {
    name: "IDF on differences",
    options: { method: "idf", derivativeFree: false },
    sellar: 592,
    reducer: 2550,
  },
  { name: "IDF on values", options: { method: "idf" }, sellar: 443, reducer: 969 },
] as const;

/** The optimum is x = 18/29. Freezing the responses moves the fixed point to 3/7. */
async function bias(): Promise<Figure[]> {
  const problem: MultidisciplinaryProblem = {
    x0: [0],
    disciplines: {
      first: { inputs: [1], outputs: [0], high: ([x], [y]) => x + y / 2 },
      second: { inputs: [0], outputs: [1], high: (_, [y]) => y / 2 },
    },
    objective: ([x], [a, b]) => x ** 2 + (a - 1) ** 2 + (b - 1) ** 2,
  };
  const figures: Figure[] = [];
  for (const [targetUpdate, exact] of [["corrected", 18 / 29], ["published", 3 / 7]] as const) {
    const { x } = await minimizeMultidisciplinary(problem, {
      method: "idf",
      penalty: 1,
      targetUpdate,
    });
    const name = `linear coupling: x by the ${targetUpdate} update`;
    figures.push(equalsWithin(name, x[0], exact, { absolute: 1e-4 }, "independent"));
  }
  return figures;
}

export const paper: Paper = {
  citation: "March (2012), chapter 5: parallel individual-discipline-feasible optimization",
  async reproduce() {
    const figures = await bias();
    for (const { name, options, sellar, reducer } of ROWS) {
      const first = await coupledRuns(sellarProblem(), options, 10);
      const second = await coupledRuns(speedReducerProblem(), options, 3);
      figures.push(
        ...figuresOf(`Sellar, ${name}`, first, SELLAR, sellar),
        ...figuresOf(`speed reducer, ${name}`, second, SPEED_REDUCER, reducer),
      );
    }
    return figures;
  },
};
