import { type Bounds, checkPositive, NumericalError } from "../../core/mod.ts";
import { checkedVector, type DenseMatrix, fromColumns, transpose } from "../../linalg/mod.ts";
import { boxOf, projectOnto } from "../box.ts";
import { Evaluator } from "../evaluation/evaluator.ts";
import { readNumber, vectorReader } from "../evaluation/readers.ts";
import type { OptimizationOptions } from "../options.ts";
import type { PointFunction } from "../problem.ts";
import { differenceJacobian, type DifferenceRule } from "./differences.ts";
import { differenceRules } from "./problem_derivatives.ts";

/** Where a function may be called, and through what. */
export interface ProbeOptions extends Pick<OptimizationOptions, "scale" | "executor" | "signal"> {
  /** The function is never called outside these. The point is moved into them. */
  readonly bounds?: Bounds;
}

/** Options of {@link finiteDifferenceGradient} and {@link finiteDifferenceJacobian}. */
export interface FiniteDifferenceOptions
  extends ProbeOptions, Pick<OptimizationOptions, "differences" | "differenceStep"> {}

/** A function near a point at which it succeeds. */
export interface Probe {
  readonly evaluator: Evaluator<Float64Array>;
  readonly x: Float64Array;
  readonly values: Float64Array;
  readonly scale: Float64Array;
}

/**
 * The gradient by n forward differences, or 2n central ones, and one call at x. The step is
 * relative to max(|xᵢ|, scaleᵢ), where the scale is 1 by default. A point that is out of bounds or
 * fails is replaced by one on the other side. The slope along a fixed variable is given as zero.
 */
export async function finiteDifferenceGradient(
  f: PointFunction<number>,
  x: ArrayLike<number>,
  options: FiniteDifferenceOptions = {},
): Promise<Float64Array> {
  const [rule] = differenceRules(options);
  return (await slopesOf(await openProbe(f, x, options, { scalar: true }), rule))[0];
}

/** The Jacobian, with a row for each output, in the way of {@link finiteDifferenceGradient}. */
export async function finiteDifferenceJacobian(
  f: PointFunction<ArrayLike<number>>,
  x: ArrayLike<number>,
  options: FiniteDifferenceOptions = {},
): Promise<DenseMatrix> {
  const [rule] = differenceRules(options);
  return transpose(fromColumns(await slopesOf(await openProbe(f, x, options), rule), x.length));
}

export async function openProbe(
  f: PointFunction<ArrayLike<number> | number>,
  point: ArrayLike<number>,
  options: ProbeOptions,
  { scalar = false }: { readonly scalar?: boolean } = {},
): Promise<Probe> {
  const given = checkedVector("x", point), box = boxOf(options.bounds, given.length);
  const scale = checkedVector("scale", options.scale ?? given.map(() => 1), given.length);
  scale.forEach((size, i) => checkPositive(`scale[${i}]`, size));
  const readVector = vectorReader(), { executor, signal } = options;
  const evaluator = new Evaluator(f, {
    name: "f",
    box,
    read: (answer, name) => readVector(scalar ? readNumber(answer, name) ?? NaN : answer, name),
    keepSamples: false,
    executor,
    signal,
  });
  const x = projectOnto(box, given), values = await evaluator.evaluate(x);
  if (values) return { evaluator, x, values, scale };
  throw new NumericalError("unsolvable", `f fails at x: ${evaluator.firstError}`);
}

export async function slopesOf(probe: Probe, rule: DifferenceRule): Promise<Float64Array[]> {
  const { evaluator, x, values, scale } = probe, settings = { ...rule, box: evaluator.box, scale };
  const rows = await differenceJacobian(
    (points) => evaluator.evaluateAll(points),
    x,
    values,
    settings,
  );
  if (rows) return rows;
  const cause = evaluator.firstError ?? "the differences overflow";
  throw new NumericalError("unsolvable", `f has no differences along some variable: ${cause}`);
}
