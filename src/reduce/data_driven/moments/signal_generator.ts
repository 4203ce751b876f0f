import { InputError } from "../../../core/mod.ts";
import {
  checkedVector,
  checkFinite,
  checkSquare,
  DenseMatrix,
  eigenvalues,
  matrixExponential,
  multiplyVector,
  scale,
  toDense,
} from "../../../linalg/mod.ts";
import { stateMatrix } from "../poles/modal_form.ts";
import type { Series } from "../time/data.ts";

/** The source ω′ = S·ω of the input u = L·ω. Models are matched at the eigenvalues of S. */
export interface SignalGenerator {
  /** Square, with one Jordan block for each eigenvalue. Its size is the order of the model. */
  readonly S: DenseMatrix;
  /** An entry for each state. */
  readonly L: Float64Array;
  /** ω at time 0. It must excite every mode of S. */
  readonly initialState: Float64Array;
}

/**
 * The generator of u = Σ cos ωₖt, for angular frequencies in rad/s. Each takes two states, and 0
 * takes one. The moments of a plant W are then W(0), and Re W(iωₖ) and Im W(iωₖ), in this order. A
 * frequency that is listed again adds the next Taylor coefficient of W there, and a factor t to u.
 */
export function signalGenerator(frequencies: ArrayLike<number>): SignalGenerator {
  const omegas = checkedVector("frequencies", frequencies);
  if (omegas.length === 0 || omegas.some((omega) => omega < 0)) {
    throw new InputError("invalid_argument", "Give at least one frequency, and no negative one.");
  }
  const S = stateMatrix(Array.from(omegas, (omega) => ({ re: 0, im: -omega })));
  const L = new Float64Array(S.rows), initialState = L.slice(), starts = new Map<number, number>();
  let start = 0;
  for (const omega of omegas) {
    const earlier = starts.get(omega), width = omega === 0 ? 1 : 2;
    if (earlier === undefined) L[start] = 1;
    else for (let k = 0; k < width; k++) S.set(earlier + k, start + k, 1);
    initialState[start] = 1;
    starts.set(omega, start);
    start += width;
  }
  return { S, L, initialState };
}

export function checkedGenerator(generator: SignalGenerator): SignalGenerator {
  if (!generator?.S) {
    throw new InputError("invalid_argument", "A signal generator is needed. See signalGenerator.");
  }
  const S = toDense(generator.S, "S");
  checkSquare("S", S);
  checkFinite("S", S);
  return {
    S,
    L: checkedVector("L", generator.L, S.rows),
    initialState: checkedVector("The generator's initialState", generator.initialState, S.rows),
  };
}

/** The solution of x′ = A·x from `start` at time 0, with a row for each time. */
export function freeMotion(
  A: DenseMatrix,
  start: Float64Array,
  { times, step }: Pick<Series, "times" | "step">,
): DenseMatrix {
  const states = new DenseMatrix(times.length, A.rows),
    over = (h: number) => matrixExponential(scale(A, h));
  const even = step > 0 ? over(step) : undefined;
  let x = start;
  times.forEach((time, k) => {
    x = multiplyVector(k > 0 && even || over(time - (times[k - 1] ?? 0)), x);
    x.forEach((value, j) => states.set(k, j, value));
  });
  return states;
}

/** Refuses even samples that cannot tell the generator's frequencies from lower ones. */
export function checkNoAliasing({ S }: SignalGenerator, step: number): void {
  const highest = Math.max(...eigenvalues(S).map(({ im }) => im));
  if (highest * step < Math.PI) return;
  throw new InputError(
    "invalid_argument",
    `A frequency of ${highest} rad/s needs a step below ${Math.PI / highest}, but it is ${step}.`,
  );
}
