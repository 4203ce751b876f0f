import { addVectors, subtractVectors } from "../../linalg/mod.ts";
import { boxOf } from "../box.ts";
import type { ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import { vectorReader } from "../evaluation/readers.ts";
import { accumulate } from "../quadratic/active_basis.ts";
import type { DescentContext } from "./descend.ts";

/** The Hessian at one point times a vector; nothing if it cannot be had. */
export type HessianProduct = (v: Float64Array) => Promise<Float64Array | undefined>;

/** Gives the product at each point: the user's, or else by differences of gradients. */
export function hessianProducts(
  problem: ProblemEvaluator,
): (context: DescentContext, x: Float64Array, gradient: Float64Array) => HessianProduct {
  const { definition: { hessianProduct }, run, x0: { length: n } } = problem;
  const given = hessianProduct && run.evaluator(hessianProduct, {
    name: "hessianProduct",
    box: boxOf(undefined, 2 * n),
    read: vectorReader(n),
    argumentsAt: (pair) => [pair.slice(0, n), pair.slice(n)],
    secondary: true,
    keepSamples: false,
  });
  const pair = new Float64Array(2 * n);
  return (context, x, gradient) => {
    if (x.some((entry, i) => entry !== pair[i])) given?.forget();
    pair.set(x);
    // A gradient that is itself a difference has only half its digits.
    const step = context.source.differenced ? 2 ** -13 : 2 ** -26;
    return async (v) => {
      pair.set(v, n);
      let product = await given?.evaluate(pair);
      for (const multiple of [1, -1, 2, -2]) {
        product ??= await difference(context, x, gradient, v, multiple * step);
      }
      return product;
    };
  };
}

/** The variables that the step would take out of bounds are moved the other way, separately. */
async function difference(
  { problem: { box }, source, test }: DescentContext,
  x: Float64Array,
  gradient: Float64Array,
  v: Float64Array,
  relativeStep: number,
): Promise<Float64Array | undefined> {
  const step = relativeStep / test.relativeLength(x, v), product = new Float64Array(x.length);
  const ahead = v.map((entry, i) => {
    const moved = x[i] + step * entry;
    return box.lower[i] <= moved && moved <= box.upper[i] ? entry : 0;
  });
  for (const [part, signedStep] of [[ahead, step], [subtractVectors(v, ahead), -step]] as const) {
    if (part.every((entry) => entry === 0)) continue;
    const there = await source.gradientAt(addVectors(x, part, signedStep));
    if (!there) return undefined;
    accumulate(product, subtractVectors(there, gradient), 1 / signedStep);
  }
  return product;
}
