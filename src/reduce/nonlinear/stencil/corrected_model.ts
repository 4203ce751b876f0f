// The known physics plus the learnt correction, which both forms solve.
import { short } from "../../../core/mod.ts";
import { columnNorms, type DenseMatrix, maxNorm, SparseMatrix } from "../../../linalg/mod.ts";
import { type Features, neighborhood } from "./features.ts";
import { type Excursion, type LocalLaw, NO_EXCURSION } from "./local_law.ts";
import type { Problem } from "./problem.ts";
import { podProjection, type Projection, type Testing, wholeGrid } from "./projection.ts";
import type { Frame } from "./runs.ts";
import { type Lessons, train } from "./training.ts";
import type { Neighborhood, StencilModel, StencilOptions } from "./types.ts";

export interface CorrectedModel {
  readonly summary: StencilModel;
  readonly projection: Projection;
  readonly laws: ReadonlyMap<number, LocalLaw>;
  /** The 2-norm of the largest snapshot. */
  readonly scale: number;
  /** The correction's term in each equation. */
  correction(z: Float64Array, frame: Frame): Float64Array;
  /** Its Jacobian. */
  slopes(z: Float64Array, frame: Frame): DenseMatrix | SparseMatrix;
  excursion(z: Float64Array, frame: Frame): Excursion;
}

const POOR_FIT = 0.3;

export async function correctedModel(
  problem: Problem,
  lessons: Lessons,
  features: Features,
  testing: Testing,
  options: StencilOptions,
): Promise<CorrectedModel> {
  const projection = options.reduced === false
    ? wholeGrid(problem)
    : await podProjection(problem, lessons.corrections, testing, options);
  const { support, summary: { indices } } = projection;
  const { laws, fitError, testError } = await train(problem, lessons, indices, features, options);
  const slotOf = new Map(Array.from(support, (node, slot) => [node, slot]));
  const sites = Array.from(indices, (node) => {
    const points = problem.stencil[node], law = laws.get(problem.groups[node])!;
    const slots = points.map((point) => typeof point === "number" ? slotOf.get(point)! : -1);
    return { node, points, law, slots };
  });
  const atSites = <T>(
    z: Float64Array,
    frame: Frame,
    visit: (law: LocalLaw, around: Neighborhood) => T,
  ) => {
    const state = projection.sample(z);
    return sites.map(({ node, points, law, slots }) =>
      visit(law, neighborhood(node, points, frame, (_, place) => state[slots[place]]))
    );
  };
  const pattern = sites.flatMap(({ slots }, row) =>
    slots.flatMap((slot, place) => slot < 0 ? [] : [{ row, slot, place }])
  );
  const rows = pattern.map(({ row }) => row), columns = pattern.map(({ slot }) => slot);
  const warnings = [
    ...projection.summary.warnings,
    ...new Set([...laws.values()].flatMap((law) => law.warnings)),
    ...poorFitWarnings(Number.isNaN(testError) ? fitError : testError),
  ];
  return {
    summary: { ...projection.summary, fitError, testError, warnings },
    projection,
    laws,
    scale: maxNorm(problem.runs.map(({ states }) => maxNorm(columnNorms(states)))) || 1,
    correction: (z, frame) =>
      projection.spread(Float64Array.from(atSites(z, frame, (law, around) => law.value(around)))),
    slopes(z, frame) {
      const slopes = atSites(z, frame, (law, around) => law.slopes(around));
      const values = pattern.map(({ row, place }) => slopes[row][place]);
      return projection.spreadSlopes(
        SparseMatrix.fromTriplets(sites.length, support.length, rows, columns, values),
      );
    },
    excursion: (z, frame) =>
      atSites(z, frame, (law, around) => law.excursion(around))
        .reduce((a, b) => b.size > a.size ? b : a, NO_EXCURSION),
  };
}

function poorFitWarnings(error: number): string[] {
  if (error <= POOR_FIT) return [];
  return [
    `The regressor misses ${short(100 * error, 2)}% of the correction. Unless that is mere ` +
    "rounding, try a wider stencil, other features or another regressor.",
  ];
}
