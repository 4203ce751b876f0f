// In a steady problem the correction is −L(y) itself, so the features must not reveal all of L.
import { InputError } from "../../../core/mod.ts";
import { add, addVectors, SparseMatrix, transpose, vectorNorm } from "../../../linalg/mod.ts";
import { neighborhood } from "./features.ts";
import type { LocalLaw } from "./local_law.ts";
import type { Problem } from "./problem.ts";
import type { Lessons } from "./training.ts";

/** Adds the mean of a node's neighbours, less its own value, to the known part. */
export function withAveraging(problem: Problem): Problem {
  const { stencil, known } = problem, constant = new Float64Array(stencil.length);
  const states: number[][] = [[], [], []], inputs: number[][] = [[], [], []];
  const put = (lists: number[][], ...entry: number[]) => entry.forEach((x, k) => lists[k].push(x));
  stencil.forEach((points, node) => {
    const own = points.indexOf(node), others = points.filter((_, place) => place !== own);
    put(states, node, node, -1);
    for (const point of others) {
      if (typeof point === "number") put(states, node, point, 1 / others.length);
      else if ("input" in point) put(inputs, node, point.input, 1 / others.length);
      else constant[node] += point.value / others.length;
    }
  });
  const like = ({ rows, columns }: SparseMatrix, [i, j, values]: number[][]) =>
    SparseMatrix.fromTriplets(rows, columns, i, j, values);
  const A = like(known.A, states), B = add(known.B, like(known.B, inputs));
  return { ...problem, known: { A, B, constant: addVectors(known.constant, constant) } };
}

/** Each row of A, from its columns to their entries. */
function rowsOf(A: SparseMatrix): (row: number) => Map<number, number> {
  const { columnStarts, rowIndices, values } = transpose(A);
  return (row) => {
    const entries = new Map<number, number>();
    for (let k = columnStarts[row]; k < columnStarts[row + 1]; k++) {
      entries.set(rowIndices[k], values[k]);
    }
    return entries;
  };
}

/** The place of a node in its own stencil, if most stencils hold all that their row of A reads. */
export function placeToHide({ stencil, known }: Problem): number | undefined {
  const rowOf = rowsOf(known.A);
  const covered = stencil.filter((points, node) =>
    [...rowOf(node).keys()].every((column) => points.includes(column))
  );
  if (2 * covered.length <= stencil.length) return undefined;
  const place = [...stencil[0].keys()].find((k) => stencil.every((points, i) => points[k] === i));
  if (place !== undefined) return place;
  throw new InputError(
    "invalid_argument",
    "Each node must have the same place in its own stencil, such as the first, or give features.",
  );
}

const PROBES = 25;
const CANCELLED = 0.02;

/** Warns if the correction's slopes undo those of A, which leaves the equation 0 = 0. */
export function cancellationWarnings(
  { stencil, groups, known }: Problem,
  { snapshots }: Lessons,
  laws: ReadonlyMap<number, LocalLaw>,
  evaluated: Int32Array,
): string[] {
  const rowOf = rowsOf(known.A);
  const cancelled = Array.from({ length: PROBES }, (_, k) => {
    const pick = <T>(list: ArrayLike<T>) => list[Math.floor((k + 0.5) / PROBES * list.length)];
    const node = pick(evaluated), { state, frame } = pick(snapshots), row = rowOf(node);
    const size = () => vectorNorm(Float64Array.from(row.values())), before = size();
    const around = neighborhood(node, stencil[node], frame, (point) => state[point]);
    const slopes = laws.get(groups[node])!.slopes(around);
    stencil[node].forEach((point, place) => {
      if (typeof point === "number") row.set(point, (row.get(point) ?? 0) + slopes[place]);
    });
    return size() <= CANCELLED * before;
  });
  if (2 * cancelled.filter(Boolean).length <= PROBES) return [];
  return [
    "The regressor has learnt to cancel the known part, so that almost any state solves the " +
    "equations. Leave the node's own value out of the features, or scale A down if it is too large.",
  ];
}
