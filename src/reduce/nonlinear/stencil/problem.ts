// The checked data of either form, and the known part of its physics.
import { checkInteger, checkNumber, InputError } from "../../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  checkFinite,
  type DenseMatrix,
  formatShape,
  type MatrixLike,
  multiplyVector,
  SparseMatrix,
  toSparse,
} from "../../../linalg/mod.ts";
import type { Stencil } from "./grid_stencil.ts";
import { type CheckedRun, checkedRun, inputCount, type Layout } from "./runs.ts";
import type { StencilOptions, StencilRun } from "./types.ts";

/** A·y + B·u + constant. */
export interface KnownPart<M = DenseMatrix | SparseMatrix> {
  readonly A: M;
  readonly B: M;
  readonly constant: Float64Array;
}

export interface Problem {
  readonly stencil: Stencil;
  readonly groups: Float64Array;
  readonly layout: Layout;
  readonly runs: readonly CheckedRun[];
  readonly known: KnownPart<SparseMatrix>;
}

export function knownRate(known: KnownPart, y: Float64Array, input: Float64Array): Float64Array {
  const forcing = addVectors(known.constant, multiplyVector(known.B, input));
  return addVectors(multiplyVector(known.A, y), forcing);
}

function zeroMatrix(rows: number, columns: number): SparseMatrix {
  return SparseMatrix.fromTriplets(rows, columns, [], [], []);
}

export function checkedProblem(
  given: StencilRun | readonly StencilRun[],
  options: StencilOptions,
): Problem {
  const list = [given].flat();
  if (list.length === 0) throw new InputError("invalid_argument", "There are no runs.");
  if (typeof options?.regressor !== "function") {
    const message = "regressor must be a function that fits samples, such as fitPolynomial.";
    throw new InputError("invalid_argument", message);
  }
  const { stencil } = options, boundaryInputs = checkStencil(stencil), nodes = stencil.length;
  const groups = checkedVector("groups", options.groups ?? new Float64Array(nodes), nodes);
  checkGroups(stencil, groups);
  const A = checkedMatrix("A", options.A ?? zeroMatrix(nodes, nodes), nodes, nodes);
  const inputs = Math.max(boundaryInputs, inputCount(list[0], "run 1"));
  const B = checkedMatrix("B", options.B ?? zeroMatrix(nodes, inputs), nodes);
  if (B.columns < boundaryInputs) {
    const message = `The stencil reads input ${boundaryInputs - 1}, but B is ${formatShape(B)}.`;
    throw new InputError("shape_mismatch", message);
  }
  const constant = checkedVector("constant", options.constant ?? new Float64Array(nodes), nodes);
  const layout = {
    nodes,
    inputs: B.columns,
    learnsInputs: !options.B && boundaryInputs === 0,
    fields: Object.keys(list[0]?.fields ?? {}),
    parameters: Object.keys(list[0]?.parameters ?? {}),
  };
  const runs = list.map((run, k) => checkedRun(run, `run ${k + 1}`, layout));
  return { stencil, groups, layout, runs, known: { A, B, constant } };
}

/** Returns how many inputs the stencil needs. */
function checkStencil(stencil: Stencil): number {
  if (!Array.isArray(stencil) || stencil.length === 0 || !stencil.every(Array.isArray)) {
    const message = "stencil must have an array of points for each node, as gridStencil gives.";
    throw new InputError("invalid_argument", message);
  }
  let inputs = 0;
  for (const [node, points] of (stencil as Stencil).entries()) {
    const name = `A point of stencil[${node}]`;
    for (const point of points) {
      if (typeof point !== "object" || !point) checkInteger(name, point, 0, stencil.length - 1);
      else if ("input" in point) inputs = Math.max(inputs, checkInteger(name, point.input) + 1);
      else checkNumber(name, point.value);
    }
  }
  return inputs;
}

function checkGroups(stencil: Stencil, groups: Float64Array): void {
  const firstOf = new Map<number, number>();
  groups.forEach((group, node) => {
    const first = firstOf.get(checkInteger(`groups[${node}]`, group)) ?? node;
    firstOf.set(group, first);
    if (stencil[node].length === stencil[first].length) return;
    throw new InputError(
      "shape_mismatch",
      `Node ${first} has ${stencil[first].length} points, and node ${node} has ` +
        `${stencil[node].length}. Put unlike nodes in different groups.`,
    );
  });
}

function checkedMatrix(
  name: string,
  given: MatrixLike,
  rows: number,
  columns?: number,
): SparseMatrix {
  const matrix = toSparse(given, name);
  checkFinite(name, matrix);
  if (matrix.rows === rows && matrix.columns === (columns ?? matrix.columns)) return matrix;
  const message = `${name} is ${formatShape(matrix)}, but the stencil has ${rows} nodes.`;
  throw new InputError("shape_mismatch", message);
}
