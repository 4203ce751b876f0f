import { addVectors, subtractVectors } from "../../linalg/mod.ts";
import { projectOnto } from "../box.ts";
import type { ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { FreeVariables } from "./free_variables.ts";

interface Vertex {
  readonly x: Float64Array;
  /** Infinite if the evaluation failed. */
  readonly value: number;
}

/** The simplex of Nelder and Mead. */
export class Simplex {
  /** Best first. */
  readonly vertices: Vertex[];
  readonly #problem: ProblemEvaluator;

  private constructor(vertices: Vertex[], problem: ProblemEvaluator) {
    this.vertices = vertices;
    this.#problem = problem;
    this.#sort();
  }

  /** The simplex with an edge along each variable, pointing where the bounds leave room. */
  static async around(
    corner: Vertex,
    edge: number,
    problem: ProblemEvaluator,
    variables: FreeVariables,
  ): Promise<Simplex> {
    const { lower, upper } = variables.roomAt(corner.x);
    const points = Array.from(upper, (room, k) => {
      const length = room >= Math.min(edge, -lower[k]) ? edge : -edge;
      return variables.after(corner.x, variables.along(k, length));
    });
    return new Simplex([corner, ...await verticesAt(problem, points)], problem);
  }

  /** Replaces the worst vertex, or else shrinks towards the best. */
  async improve(): Promise<void> {
    const { vertices } = this, n = vertices.length - 1, dimension = Math.max(n, 2);
    const replacement = await this.#replacement(dimension);
    if (replacement) vertices[n] = replacement;
    else {
      const best = vertices[0].x;
      const shrunk = vertices.slice(1).map(({ x }) =>
        addVectors(best, subtractVectors(x, best), 1 - 1 / dimension)
      );
      vertices.splice(1, n, ...await verticesAt(this.#problem, shrunk));
    }
    this.#sort();
  }

  async #replacement(dimension: number): Promise<Vertex | undefined> {
    const others = this.vertices.slice(0, -1), worst = this.vertices.at(-1)!;
    const away = worst.x.map((entry, i) =>
      others.reduce((sum, { x }) => sum + (x[i] - entry), 0) / others.length
    );
    // A factor of 1 reflects the worst vertex in the centroid of the others.
    const at = async (factor: number) =>
      (await verticesAt(this.#problem, [addVectors(worst.x, away, 1 + factor)]))[0];
    const reflected = await at(1), contraction = 0.75 - 0.5 / dimension;
    if (reflected.value < others[0].value) {
      const expanded = await at(1 + 2 / dimension);
      return expanded.value < reflected.value ? expanded : reflected;
    }
    if (reflected.value < others.at(-1)!.value) return reflected;
    if (reflected.value < worst.value) {
      const outside = await at(contraction);
      return outside.value <= reflected.value ? outside : undefined;
    }
    const inside = await at(-contraction);
    return inside.value < worst.value ? inside : undefined;
  }

  #sort(): void {
    this.vertices.sort((a, b) => a.value - b.value || 0);
  }
}

async function verticesAt(problem: ProblemEvaluator, points: Float64Array[]): Promise<Vertex[]> {
  const found = await problem.atAll(points);
  return points.map((x, k) => found[k] ?? { x: projectOnto(problem.box, x), value: Infinity });
}
