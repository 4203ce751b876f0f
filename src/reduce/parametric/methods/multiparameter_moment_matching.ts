import {
  checkInteger,
  checkNumber,
  checkpoint,
  InputError,
  LimitError,
} from "../../../core/mod.ts";
import {
  add,
  columnNorms,
  complex,
  type Dense,
  DenseMatrix,
  joinColumns,
  pod,
  type Scalar,
  scaleDiagonally,
  splitComplexColumns,
} from "../../../linalg/mod.ts";
import type { ParametricModel } from "../../../systems/mod.ts";
import { expansionVariables, type Variable } from "./expansion_variables.ts";
import { checkedSize, checkKind, chosenPoints, projectOnModes } from "./training.ts";
import type { BasisSizeOptions, ParameterPointOptions, TruncatedProjection } from "./types.ts";

/** Options of {@link multiparameterMomentMatching}. Without an `order`, the `tolerance` is 1e-12. */
export interface MultiparameterMomentOptions extends ParameterPointOptions, BasisSizeOptions {
  /** The values of s to expand about at each point. A complex one stands for its conjugate too. Default: 0 alone. */
  readonly shifts?: readonly Scalar[];
  /** All derivatives by s and p of a total order below this are matched. Default: 2. */
  readonly moments?: number;
}

const MOST_MOMENTS = 12, MOST_VECTORS = 20_000;

/**
 * Projects a model of any kind on the Taylor coefficients of its state K(s, p)⁻¹·B(p), in s and p
 * together, about each shift at each training point (Daniel et al., 2004). Every derivative of H of
 * a total order below `moments` is then matched there, unless an `order` cuts the basis.
 *
 * It costs one factorization for each shift and point, and a solve for each coefficient. With d
 * parameters there are (moments + d choose d + 1) of those. A coefficient function that is not
 * linear counts as a parameter of its own.
 */
export async function multiparameterMomentMatching<M extends ParametricModel>(
  model: M,
  options: MultiparameterMomentOptions = {},
): Promise<TruncatedProjection<M>> {
  checkKind("multiparameterMomentMatching", model, ["steady", "first-order", "second-order"]);
  const points = chosenPoints(model.space, options.points), limits = checkedSize(options, 1e-12);
  const moments = checkInteger("moments", options.moments ?? 2, 1, MOST_MOMENTS);
  const shifts = checkedShifts(options.shifts ?? [0]), variables = expansionVariables(model);
  const expansions = points.length * shifts.length, blocks: DenseMatrix[] = [];
  checkAffordable(expansions * model.inputs, variables.length + 1, moments);
  for (const point of points) {
    for (const s of shifts) {
      await checkpoint(options, { stage: "moments", fraction: blocks.length / expansions });
      const X = joinColumns(taylorCoefficients(model, point, s, variables, moments));
      // The coefficients differ in their units, so each gets the same say in a truncation.
      const columns = columnNorms(X).map((norm) => norm && 1 / norm);
      blocks.push(splitComplexColumns(scaleDiagonally(X, { columns })));
    }
  }
  return await projectOnModes(model, pod(joinColumns(blocks), limits), points, [], options);
}

function checkedShifts(shifts: readonly Scalar[]): readonly Scalar[] {
  if (!Array.isArray(shifts) || shifts.length === 0) {
    throw new InputError("invalid_argument", "shifts must be a list of at least one number.");
  }
  for (const s of shifts) checkNumber("A shift", complex(s ?? NaN).re + complex(s ?? NaN).im);
  return shifts;
}

function checkAffordable(columns: number, variables: number, moments: number): void {
  for (let degree = 1; degree < moments; degree++) columns *= (variables + degree) / degree;
  if (columns <= MOST_VECTORS) return;
  throw new LimitError(
    "limit_exceeded",
    `These moments, shifts and points call for ${
      Math.round(columns)
    } vectors, and ${MOST_VECTORS} is the most.`,
  );
}

/** All lists of `length` powers whose sum is below `limit`. Each follows all those that it exceeds. */
function multiIndices(length: number, limit: number): number[][] {
  if (length === 0) return [[]];
  return Array.from({ length: limit }, (_, first) => first)
    .flatMap((first) => multiIndices(length - 1, limit - first).map((rest) => [first, ...rest]));
}

/** Compares powers in K·x = B. K is a polynomial in s, and K and B are linear in the variables. */
function taylorCoefficients(
  model: ParametricModel,
  point: Float64Array,
  s: Scalar,
  variables: readonly Variable[],
  moments: number,
): Dense[] {
  const { B } = model.matrices, here = model.pencilAt(point), known = new Map<string, Dense>();
  using factors = model.factor(point, { s });
  for (const [power, ...powers] of multiIndices(variables.length + 1, moments)) {
    const total = powers.reduce((sum, each) => sum + each, power);
    let load: Dense = total === 0
      ? B.denseAt(point)
      : total === 1 && power === 0
      ? variables[powers.indexOf(1)].load
      : new DenseMatrix(model.order, model.inputs);
    for (let degree = 0; degree <= Math.min(power, here.highestPower); degree++) {
      const lower = (rest: readonly number[]) => known.get([power - degree, ...rest].join())!;
      if (degree > 0) load = add(load, here.apply(s, lower(powers), { degree }), -1);
      for (const [i, { pencil }] of variables.entries()) {
        if (powers[i] === 0) continue;
        load = add(load, pencil.apply(s, lower(powers.with(i, powers[i] - 1)), { degree }), -1);
      }
    }
    known.set([power, ...powers].join(), factors.solve(load));
  }
  return [...known.values()];
}
