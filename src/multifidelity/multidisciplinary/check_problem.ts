import { checkInteger, InputError } from "../../core/mod.ts";
import type { Discipline, MultidisciplinaryProblem } from "./problem.ts";

const PROBLEM_KEYS = ["constraints", "inequality", "equality", "lower", "upper"];
const DISCIPLINE_KEYS = ["variables", "inputs", "outputs", "high", "low"];

function refuse(message: string): never {
  throw new InputError("invalid_argument", message);
}

/** Checks the wiring of the disciplines, and gives the number of coupling variables. */
export function checkWiring(problem: MultidisciplinaryProblem, designSize: number): number {
  const entries = Object.entries(problem.disciplines), owners = new Map<number, string>();
  for (const [name, discipline] of entries) {
    checkDiscipline(name, discipline);
    checkIndices(`${name}.variables`, discipline.variables ?? [], designSize);
    for (const j of checkIndices(`${name}.outputs`, discipline.outputs, Infinity)) {
      if (owners.has(j)) refuse(`Both ${owners.get(j)} and ${name} list y[${j}] in their outputs.`);
      owners.set(j, name);
    }
  }
  const count = Math.max(owners.size, problem.y0?.length ?? 0);
  for (let j = 0; j < count; j++) {
    if (!owners.has(j)) refuse(`No discipline lists y[${j}] in its outputs.`);
  }
  for (const [name, { inputs = [] }] of entries) checkIndices(`${name}.inputs`, inputs, count);
  return count;
}

/** Checks that the problem has its parts, and none that would be dropped in silence. */
export function checkParts(problem: MultidisciplinaryProblem): void {
  const { disciplines, objective } = problem ?? {};
  if (typeof objective !== "function" || !disciplines || Object.keys(disciplines).length === 0) {
    refuse("The problem must be an object with x0, the function objective and some disciplines.");
  }
  const foreign = PROBLEM_KEYS.find((key) => key in problem);
  if (foreign) {
    refuse(`The problem has "${foreign}". Give inequalities (≤ 0), equalities or bounds.`);
  }
}

function checkDiscipline(name: string, discipline: Discipline): void {
  if (typeof discipline?.high !== "function") {
    refuse(`The discipline ${name} must be an object with outputs and the function high.`);
  }
  const foreign = Object.keys(discipline).find((key) => !DISCIPLINE_KEYS.includes(key));
  if (foreign === undefined) return;
  refuse(
    `The discipline ${name} has "${foreign}", which is not one of ${DISCIPLINE_KEYS.join(", ")}. ` +
      "Its constraints and Jacobians are returned by high.",
  );
}

function checkIndices(name: string, indices: readonly number[], count: number): readonly number[] {
  if (!Array.isArray(indices)) refuse(`${name} must be an array of indices.`);
  indices.forEach((index, k) => {
    checkInteger(`${name}[${k}]`, index, 0, count - 1);
    if (indices.indexOf(index) < k) refuse(`${name} lists ${index} twice.`);
  });
  return indices;
}
