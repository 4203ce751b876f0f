import { InputError } from "../../../core/mod.ts";
import {
  checkSameShape,
  DenseMatrix,
  innerProduct,
  joinColumns,
  type MatrixLike,
  pod,
  type PodOptions,
  submatrix,
} from "../../../linalg/mod.ts";
import { checkedSeries, checkedSignals, type Signals } from "../time/data.ts";

/** Snapshots of the whole state, at distinct times in any order and at any spacing. */
export interface StateTrajectory {
  /** At least five, and close enough to differentiate unless `derivatives` are given. */
  readonly times: ArrayLike<number>;
  /** A column for each time. */
  readonly states: MatrixLike;
  /** The inputs at those times, which are taken to run straight between them. */
  readonly inputs?: Signals;
  /** The states' time derivatives. Default: differences of order 4. */
  readonly derivatives?: MatrixLike;
}

/** A trajectory in the coordinates of a basis, with times from 0. */
export interface ProjectedTrajectory {
  readonly times: Float64Array;
  readonly states: DenseMatrix;
  readonly inputs: DenseMatrix;
  readonly rates: DenseMatrix;
}

const STENCIL = 5;

/** The slopes of the polynomials through the five nearest samples. */
function differentiated(times: Float64Array, states: DenseMatrix): DenseMatrix {
  const rates = new DenseMatrix(states.rows, states.columns);
  times.forEach((time, k) => {
    const first = Math.min(Math.max(k - (STENCIL >> 1), 0), times.length - STENCIL);
    const others = Array.from({ length: STENCIL }, (_, j) => first + j).filter((j) => j !== k);
    for (const j of others) {
      const weight = others.reduce(
        (product, l) =>
          product * (l === j ? 1 / (times[j] - time) : (time - times[l]) / (times[j] - times[l])),
        1,
      );
      for (let i = 0; i < states.rows; i++) {
        rates.set(i, k, rates.get(i, k) + weight * (states.get(i, j) - states.get(i, k)));
      }
    }
  });
  return rates;
}

function checkedTrajectory({ times, states, inputs, derivatives }: StateTrajectory) {
  if (!states || !(times?.length >= STENCIL)) {
    throw new InputError(
      "invalid_argument",
      `A trajectory needs states at ${STENCIL} or more times.`,
    );
  }
  const outputs = checkedSignals("states", states, times.length);
  const series = checkedSeries({ times, outputs, inputs });
  if (!derivatives) return { ...series, rates: undefined };
  const given = checkedSignals("derivatives", derivatives);
  checkSameShape("derivatives", given, "states", outputs);
  const columns = Array.from(times, (_, k) => k).sort((i, j) => times[i] - times[j]);
  return { ...series, rates: submatrix(given, { columns }) };
}

/** Checks the trajectories, and projects them onto their common POD basis. */
export function projectTrajectories(given: readonly StateTrajectory[], options: PodOptions) {
  const checked = given.map(checkedTrajectory), [first] = checked;
  const differs = ({ outputs, inputs }: typeof first) =>
    outputs.rows !== first.outputs.rows || inputs.rows !== first.inputs.rows;
  if (!first || checked.some(differs)) {
    throw new InputError(
      "shape_mismatch",
      "Give one or more trajectories with the same states and inputs.",
    );
  }
  const { basis, error } = pod(joinColumns(checked.map(({ outputs }) => outputs)), options);
  if (basis.columns === 0) {
    throw new InputError("invalid_argument", "The basis of the states is empty.");
  }
  const trajectories = checked.map(({ times, outputs, inputs, rates }): ProjectedTrajectory => {
    const states = innerProduct(basis, outputs);
    return {
      times: times.map((time) => time - times[0]),
      states,
      inputs,
      rates: rates ? innerProduct(basis, rates) : differentiated(times, states),
    };
  });
  return { basis, projectionError: error, trajectories };
}
