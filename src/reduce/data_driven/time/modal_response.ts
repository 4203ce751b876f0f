// Exact responses of x′ = λx + u at the sample times, with a column for each real state.
import {
  type Complex,
  complex,
  complexAbs,
  complexAdd,
  complexDivide,
  complexExp,
  complexMultiply,
  complexSubtract,
  DenseMatrix,
} from "../../../linalg/mod.ts";
import { orderOf, type Poles, statesOfPoles } from "../poles/modal_form.ts";
import type { Hold, Series } from "./data.ts";

type Grid = Pick<Series, "times" | "step">;

/** (eᶻ − 1)/z and (eᶻ − 1 − z)/z². */
export function phiFunctions(z: Complex): [Complex, Complex] {
  if (complexAbs(z) > 0.1) {
    const first = complexDivide(complexSubtract(complexExp(z), 1), z);
    return [first, complexDivide(complexSubtract(first, 1), z)];
  }
  let second = complex(1);
  for (let k = 11; k > 2; k--) second = complexAdd(1, complexMultiply(second, complexDivide(z, k)));
  second = complexMultiply(second, 0.5);
  return [complexAdd(1, complexMultiply(z, second)), second];
}

/** What the state, the input, and the next input contribute to the next state. */
function stepFactors(pole: Complex, h: number, hold: Hold | "impulses"): Complex[] {
  const z = complexMultiply(pole, h), growth = complexExp(z);
  if (hold === "impulses") return [growth, complex(h), complex(0)];
  const [first, second] = phiFunctions(z).map((phi) => complexMultiply(phi, h));
  return hold === "constant"
    ? [growth, first, complex(0)]
    : [growth, complexSubtract(first, second), second];
}

/** The states from rest. With `"impulses"`, each sample acts all at once at the end of its step. */
export function forcedStates(
  { times, step }: Grid,
  poles: Poles,
  input: ArrayLike<number>,
  hold: Hold | "impulses",
): DenseMatrix {
  const count = times.length, states = new DenseMatrix(count, orderOf(poles)), { data } = states;
  statesOfPoles(poles).forEach(([column], j) => {
    const pole = poles[j], start = column * count;
    let [a, b, c] = stepFactors(pole, step, hold), re = 0, im = 0;
    for (let k = 1; k < count; k++) {
      if (step === 0) [a, b, c] = stepFactors(pole, times[k] - times[k - 1], hold);
      const next = a.re * re - a.im * im + b.re * input[k - 1] + c.re * input[k];
      im = a.re * im + a.im * re + b.im * input[k - 1] + c.im * input[k];
      data[start + k] = re = flushed(next);
      if (pole.im !== 0) data[start + count + k] = im = flushed(im);
    }
  });
  return states;
}

/** The states without input, from x = 1 at the time `origin`. */
export function freeStates(times: Float64Array, poles: Poles, origin: number): DenseMatrix {
  const states = new DenseMatrix(times.length, orderOf(poles));
  statesOfPoles(poles).forEach(([real, imaginary], j) => {
    const { re, im } = poles[j];
    times.forEach((time, k) => {
      const size = flushed(Math.exp(re * (time - origin))), angle = im * (time - origin);
      states.set(k, real, size * Math.cos(angle));
      if (im !== 0) states.set(k, imaginary, size * Math.sin(angle));
    });
  });
  return states;
}

/** Arithmetic on subnormal numbers is a hundred times slower. */
function flushed(value: number): number {
  return Math.abs(value) < 1e-100 ? 0 : value;
}

/** The pole that sampling turns into z. A negative z has none, and gives that of |z|. */
export function continuousPole({ re, im }: Complex, step: number): Complex {
  const size = Math.max(Math.hypot(re, im), 1e-300);
  return complex(Math.log(size) / step, im === 0 ? 0 : Math.atan2(im, re) / step);
}
