import {
  checkChoice,
  checkPositive,
  type ExecutorOptions,
  InputError,
  type Job,
  runAll,
} from "../../../core/mod.ts";
import {
  checkFinite,
  checkSameShape,
  DenseMatrix,
  largestEntry,
  type MatrixLike,
  type RealMatrix,
  scale,
  SparseMatrix,
  subtract,
  toMatrix,
} from "../../../linalg/mod.ts";
import {
  FirstOrderModel,
  type ModelLabels,
  type Parameter,
  ParameterSpace,
  type ParameterValues,
  type ParametricKind,
  ParametricModel,
  type ParametricRole,
  type ParametricTermInput,
} from "../../../systems/mod.ts";

/** A matrix as plain data, which can come from a worker. `{ ...matrix }` makes one of ours so. */
export type PlainMatrix =
  | Pick<DenseMatrix, "rows" | "columns" | "data">
  | Pick<SparseMatrix, "rows" | "columns" | "columnStarts" | "rowIndices" | "values">;

/** The matrices of a model linearized about its steady state, by their names in the equation. */
export type Linearization = { readonly [Role in ParametricRole]?: MatrixLike | PlainMatrix };

/** Options of {@link taylorModel}. */
export interface TaylorOptions<Kind extends ParametricKind = "first-order">
  extends ExecutorOptions, Pick<ModelLabels, "inputNames" | "outputNames"> {
  /** The equation that the matrices make. Default: `"first-order"`. */
  readonly kind?: Kind;
  /** The point of expansion. Default: the centre of the box. */
  readonly at?: ParameterValues;
  /** The step of the differences, as a share of each range. Raise it for a noisy solver. Default: 1e-3. */
  readonly step?: number;
}

const KINDS = ["steady", "first-order", "second-order"];
const ROLES = ["A", "E", "M", "D", "K", "B", "C", "Cv", "feedthrough"] as const;

/** A first-order model has its D under two names. */
function isGiven(role: ParametricRole, result: Linearization | undefined): boolean {
  if (role === "feedthrough" && result instanceof FirstOrderModel) return false;
  return result?.[role] !== undefined;
}

function revived(given: MatrixLike | PlainMatrix | undefined, name: string): RealMatrix {
  if (typeof given !== "object" || given === null) {
    throw new InputError("missing_variable", `${name} is ${given}, and not a matrix.`);
  }
  const matrix = "get" in given || !("rows" in given)
    ? toMatrix(given as MatrixLike, name)
    : "data" in given
    ? new DenseMatrix(given.rows, given.columns, given.data)
    : new SparseMatrix(
      given.rows,
      given.columns,
      given.columnStarts,
      given.rowIndices,
      given.values,
    );
  checkFinite(name, matrix);
  return matrix;
}

/**
 * The model M(p) = M₀ + Σ (pᵢ − p̄ᵢ)·Mᵢ for each matrix M that `linearize` gives (Bui-Thanh, Willcox and
 * Ghattas, 2007). That function solves the steady nonlinear problem at a point and linearizes about
 * the solution, on a mesh of fixed connectivity. Central differences of it are total derivatives,
 * which include the shift of the steady state. It is called 2·parameters + 1 times, on the executor,
 * and must return new matrices each time. The model is exact at p̄, and its error grows as ‖p − p̄‖².
 */
export async function taylorModel<Kind extends ParametricKind = "first-order">(
  linearize: Job<[point: Float64Array], Linearization>,
  parameters: readonly Parameter[],
  options: TaylorOptions<Kind> = {},
): Promise<ParametricModel<Kind>> {
  if (typeof linearize !== "function") {
    throw new InputError("invalid_argument", "linearize must be a function of the parameters.");
  }
  const { executor, signal, onProgress, inputNames, outputNames } = options;
  const kind = checkChoice("kind", options.kind ?? "first-order", KINDS) as Kind;
  const space = new ParameterSpace(parameters), centre = space.point(options.at ?? space.centre);
  const step = checkPositive("step", options.step ?? 1e-3), shares = space.toUnit(centre);
  // At a bound the difference is one-sided, since the solver may not work beyond it.
  const moved = (i: number, by: number) =>
    centre.with(i, space.fromUnit(shares.with(i, Math.min(1, Math.max(0, shares[i] + by))))[i]);
  const points = [centre, ...space.names.flatMap((_, i) => [moved(i, step), moved(i, -step)])];
  const calls = points.map((point): [Float64Array] => [point.slice()]);
  const results = await runAll(linearize, calls, {
    executor,
    signal,
    onProgress,
    stage: "linearizing",
  });

  function termsOf(role: ParametricRole): ParametricTermInput[] {
    const nameAt = (k: number) => `${role} at ${JSON.stringify(space.named(points[k]))}`;
    const [nominal, ...others] = results.map((result, k) => revived(result?.[role], nameAt(k)));
    others.forEach((matrix, k) => checkSameShape(nameAt(k + 1), matrix, nameAt(0), nominal));
    const slopes = space.names.map((name, i) => {
      const width = points[2 * i + 1][i] - points[2 * i + 2][i];
      const matrix = scale(subtract(others[2 * i], others[2 * i + 1]), 1 / width);
      return { matrix, coefficient: centre[i] === 0 ? name : `${name} - (${centre[i]})` };
    });
    return [{ matrix: nominal }, ...slopes.filter(({ matrix }) => largestEntry(matrix) > 0)];
  }
  const given = ROLES.filter((role) => results.some((result) => isGiven(role, result)));
  const matrices = Object.fromEntries(given.map((role) => [role, termsOf(role)]));
  return new ParametricModel({ kind, parameters, ...matrices, inputNames, outputNames });
}
