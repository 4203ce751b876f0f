import { InputError } from "../../core/mod.ts";
import {
  checkedVector,
  checkFinite,
  columnOf,
  DenseMatrix,
  formatShape,
  joinColumns,
} from "../../linalg/mod.ts";
import { type Conditions, NonlinearModel } from "../../systems/mod.ts";

/** A `DenseMatrix`, or what is left of one that has come from a worker. */
export type ColumnData = Pick<DenseMatrix, "rows" | "columns" | "data">;

/** States of a model, with the conditions at each. A simulation with `states: true` is one. */
export interface Trajectory {
  /** A column for each snapshot. */
  readonly states?: ColumnData;
  /** The time of each. Default: zeros. */
  readonly times?: ArrayLike<number>;
  /** A column of inputs for each. Default: zeros. */
  readonly inputs?: ColumnData;
  /** The parameters of them all. Default: those of the model. */
  readonly parameters?: Readonly<Record<string, number>>;
}

/** What a basis is learnt from. */
export type Snapshots = Trajectory | readonly Trajectory[];

/** The snapshots of all trajectories, side by side. */
export interface SnapshotSet {
  readonly states: DenseMatrix;
  readonly conditions: readonly Conditions[];
}

export function checkNonlinear(method: string, model: NonlinearModel): void {
  if (model instanceof NonlinearModel) return;
  throw new InputError("unsupported", `${method} needs a nonlinear model as its first argument.`);
}

export function checkedSnapshots(model: NonlinearModel, snapshots: Snapshots): SnapshotSet {
  const sets = [snapshots].flat().map((trajectory, k) => {
    const name = `trajectory ${k + 1}`;
    if (!trajectory?.states) {
      throw new InputError(
        "missing_variable",
        `There are no states in ${name}. Simulate with states: true, or pass { states }.`,
      );
    }
    const count = trajectory.states.columns,
      { parameters } = model.conditions({ parameters: trajectory.parameters });
    const states = checkedColumns(`The states of ${name}`, trajectory.states, model.order, count);
    const { inputs: given = new DenseMatrix(model.inputs, count) } = trajectory;
    const inputs = checkedColumns(`The inputs of ${name}`, given, model.inputs, count);
    const times = checkedVector(
      `times of ${name}`,
      trajectory.times ?? new Float64Array(count),
      count,
    );
    const conditions = Array.from(
      times,
      (time, j) => ({ time, input: columnOf(inputs, j), parameters }),
    );
    return { states, conditions };
  });
  const conditions = sets.flatMap((set) => set.conditions);
  if (conditions.length === 0) throw new InputError("invalid_argument", "There are no snapshots.");
  return { states: joinColumns(sets.map((set) => set.states)), conditions };
}

function checkedColumns(
  name: string,
  given: ColumnData,
  rows: number,
  columns: number,
): DenseMatrix {
  if (!(given.data instanceof Float64Array)) {
    throw new InputError("invalid_argument", `${name} must be a DenseMatrix.`);
  }
  if (given.rows !== rows || given.columns !== columns) {
    throw new InputError(
      "shape_mismatch",
      `${name} must be ${rows}×${columns}, with a column for each time, but are ${
        formatShape(given)
      }.`,
    );
  }
  const matrix = new DenseMatrix(rows, columns, given.data);
  checkFinite(`The matrix of ${name.toLowerCase()}`, matrix);
  return matrix;
}
