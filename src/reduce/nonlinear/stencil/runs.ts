// The user's runs and conditions, checked, as one frame for each snapshot.
import { checkNumber, InputError } from "../../../core/mod.ts";
import {
  checkedVector,
  checkFinite,
  columnOf,
  columnVector,
  DenseMatrix,
  formatShape,
  toDense,
  transpose,
} from "../../../linalg/mod.ts";
import { type InputSignal, sampleInput } from "../../../systems/mod.ts";
import type { ColumnData } from "../snapshots.ts";
import type { NodeField, StencilConditions, StencilRun } from "./types.ts";

/** All that is given at one time, beside the state. */
export interface Frame {
  readonly time: number;
  readonly input: Float64Array;
  readonly parameters: Readonly<Record<string, number>>;
  readonly fields: Readonly<Record<string, (node: number) => number>>;
}

/** What every run must supply. */
export interface Layout {
  readonly nodes: number;
  readonly inputs: number;
  /** Whether neither B nor the stencil says how the inputs act, so that it must be learnt. */
  readonly learnsInputs: boolean;
  readonly fields: readonly string[];
  readonly parameters: readonly string[];
}

export interface CheckedRun {
  readonly states: DenseMatrix;
  readonly frames: readonly Frame[];
}

export function checkedRun(run: StencilRun, name: string, layout: Layout): CheckedRun {
  const states = checkedColumns(`states of ${name}`, run?.states), count = states.columns;
  checkShape(`states of ${name}`, states, layout.nodes, count || 1);
  if (layout.inputs > 0 && !run.inputs) throw missing(`inputs of ${name}`);
  const inputs = inputsOf(run, name, count);
  checkShape(`inputs of ${name}`, inputs, layout.inputs, count);
  const times = checkedVector(`times of ${name}`, run.times ?? new Float64Array(count), count);
  return { states, frames: framesOf(run, name, layout, times, inputs) };
}

/** How many inputs a run has. */
export function inputCount(run: StencilRun, name: string): number {
  return inputsOf(run, name, checkedColumns(`states of ${name}`, run?.states).columns).rows;
}

/** A plain list is the one input of each snapshot, or all inputs of the only one. */
function inputsOf({ inputs }: StencilRun, name: string, snapshots: number): DenseMatrix {
  if (!inputs) return new DenseMatrix(0, snapshots);
  const matrix = checkedColumns(`inputs of ${name}`, inputs);
  return isList(inputs) && snapshots > 1 ? transpose(matrix) : matrix;
}

function checkedColumns(name: string, given: StencilRun["states"]): DenseMatrix {
  if (!given) throw missing(name);
  const matrix = isColumnData(given)
    ? new DenseMatrix(given.rows, given.columns, given.data)
    : isList(given)
    ? columnVector(given)
    : toDense(given, `The matrix of ${name}`);
  checkFinite(`The matrix of ${name}`, matrix);
  return matrix;
}

function checkShape(name: string, matrix: DenseMatrix, rows: number, columns: number): void {
  if (matrix.rows === rows && matrix.columns === columns) return;
  throw new InputError(
    "shape_mismatch",
    `The ${name} are ${
      formatShape(matrix)
    }, but need ${rows} rows, and a column for each snapshot.`,
  );
}

function missing(name: string): InputError {
  return new InputError("missing_variable", `The ${name} are missing.`);
}

function isList(given: object): given is ArrayLike<number> {
  return typeof (given as ArrayLike<unknown>)[0] === "number";
}

function isColumnData(given: object): given is ColumnData {
  return (given as ColumnData).data instanceof Float64Array;
}

/** A field is read only when asked for: a reduced model must touch only the few nodes that it needs. */
export function framesOf(
  { parameters = {}, fields = {} }: StencilConditions,
  name: string,
  layout: Layout,
  times: Float64Array,
  inputs: DenseMatrix,
): Frame[] {
  checkNames("parameter", name, Object.keys(parameters), layout.parameters);
  checkNames("field", name, Object.keys(fields), layout.fields);
  for (const key of layout.parameters) checkNumber(`Parameter ${key} of ${name}`, parameters[key]);
  const readers = layout.fields.map((key) =>
    fieldReader(`Field ${key} of ${name}`, fields[key], layout.nodes, times)
  );
  return Array.from(times, (time, k) => ({
    time,
    input: columnOf(inputs, k),
    parameters,
    fields: Object.fromEntries(layout.fields.map((key, f) => [key, readers[f](k)])),
  }));
}

function checkNames(kind: string, where: string, given: string[], known: readonly string[]): void {
  const unknown = given.find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const message = `There is a ${kind} ${unknown} in ${where}, but none in the first run.`;
    throw new InputError("invalid_argument", message);
  }
  const absent = known.find((key) => !given.includes(key));
  if (absent === undefined) return;
  throw new InputError("missing_variable", `The ${kind} ${absent} is missing from ${where}.`);
}

function fieldReader(
  name: string,
  field: NodeField,
  nodes: number,
  times: Float64Array,
): (index: number) => (node: number) => number {
  const read = field && uncheckedReader(name, field, nodes, times);
  if (!read) {
    throw new InputError(
      "shape_mismatch",
      `${name} must be ${nodes} numbers, a ${nodes}×${times.length} matrix, or a function of the ` +
        "node and the time.",
    );
  }
  return (index) => (node) => {
    const value = read(node, index);
    return Number.isFinite(value) ? value : checkNumber(`${name} at node ${node}`, value);
  };
}

function uncheckedReader(
  name: string,
  field: NodeField,
  nodes: number,
  times: Float64Array,
): ((node: number, index: number) => number) | undefined {
  if (typeof field === "function") return (node, index) => field(node, times[index]);
  if (isList(field)) return field.length === nodes ? (node) => field[node] : undefined;
  const { rows, columns, data } = isColumnData(field) ? field : toDense(field, name);
  if (rows !== nodes || columns !== times.length) return undefined;
  return (node, index) => data[index * nodes + node];
}

/** The parameters that are the same in all runs, which a solution need not repeat. */
export function fixedParameters(runs: readonly CheckedRun[]): Record<string, number> {
  return Object.fromEntries(
    Object.entries(runs[0].frames[0].parameters).filter(([key, value]) =>
      runs.every(({ frames }) => frames[0].parameters[key] === value)
    ),
  );
}

/** The inputs of a solution at its times. */
export function inputsAt(times: Float64Array, layout: Layout, input: InputSignal = 0): DenseMatrix {
  if (layout.inputs > 0 || input === 0) return sampleInput(input, layout.inputs, times);
  throw new InputError("invalid_argument", "There is an input, but the runs had none.");
}
