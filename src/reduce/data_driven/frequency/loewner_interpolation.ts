import { checkInteger, checkNonNegative } from "../../../core/mod.ts";
import {
  add,
  type Complex,
  type ComplexMatrix,
  DenseMatrix,
  generalizedEigenvalues,
  innerProduct,
  joinColumns,
  multiply,
  qr,
  scale,
  scaleDiagonally,
  sliceColumns,
  splitComplexColumns,
  svd,
  tabulate,
  transpose,
} from "../../../linalg/mod.ts";
import { randomStream } from "../../../random/mod.ts";
import { FirstOrderModel } from "../../../systems/mod.ts";
import { type Poles, upperHalf } from "../poles/modal_form.ts";
import { checkedSpectrum, type FrequencyData, type Spectrum } from "./data.ts";

/** Options of {@link loewnerInterpolation}. With both, the smaller model is taken. */
export interface LoewnerOptions {
  /** Singular values below this share of the largest are dropped. Default: 1e-12. */
  readonly tolerance?: number;
  /** The most states to keep. A feedthrough takes as many as its rank. */
  readonly order?: number;
}

/** A model from the Loewner pencil. */
export interface LoewnerInterpolation {
  /** A real descriptor model, which need not be stable. */
  readonly model: FirstOrderModel;
  /** The singular values of the pencil, largest first. A gap shows the order of the data. */
  readonly values: Float64Array;
  /** What had to be assumed or left out. */
  readonly warnings: readonly string[];
}

const LARGEST_PENCIL = 1000;

/** Samples of one side, each with the directions along which it is interpolated. */
function sideOf(samples: readonly (readonly [number, ComplexMatrix])[], seed: number) {
  const ports = samples[0][1].columns, random = randomStream(seed);
  const width = Math.min(ports, Math.max(1, Math.floor(LARGEST_PENCIL / 2 / samples.length)));
  const directions = samples.map(() => qr(tabulate(ports, width, () => random.normal())).Q);
  return {
    frequencies: samples.flatMap(([omega]) => Array<number>(width).fill(omega)),
    directions: joinColumns(directions),
    values: joinColumns(samples.map(([, H], k) => multiply(H, directions[k]))),
  };
}

/** The Loewner matrix and its shifted form, for the real and imaginary parts of both sides. */
function loewnerMatrices(left: ReturnType<typeof sideOf>, right: ReturnType<typeof sideOf>) {
  const V = multiply(left.values, right.directions, { left: "transpose" });
  const W = innerProduct(left.directions, right.values);
  const [L, shifted] = [0, 1].map(() => new DenseMatrix(2 * V.rows, 2 * V.columns));
  const place = (X: DenseMatrix, i: number, j: number, [a, b]: readonly Complex[]) =>
    X.set(2 * i, 2 * j, (a.re + b.re) / 2).set(2 * i, 2 * j + 1, (a.im - b.im) / 2)
      .set(2 * i + 1, 2 * j, (a.im + b.im) / 2).set(2 * i + 1, 2 * j + 1, (b.re - a.re) / 2);
  right.frequencies.forEach((omega, j) =>
    left.frequencies.forEach((mu, i) => {
      const v = V.get(i, j), w = W.get(i, j);
      place(
        L,
        i,
        j,
        [1, -1].map((sign) => {
          const gap = mu - sign * omega;
          return { re: (v.im - sign * w.im) / gap, im: (w.re - v.re) / gap };
        }),
      );
      place(
        shifted,
        i,
        j,
        [1, -1].map((sign) => {
          const gap = mu - sign * omega;
          return {
            re: (mu * v.re - sign * omega * w.re) / gap,
            im: (mu * v.im - omega * w.im) / gap,
          };
        }),
      );
    })
  );
  return { L, shifted };
}

/** The pencil of the samples, from which a model of any order can be cut. */
function loewnerPencil({ frequencies, responses, range: [low, high] }: Spectrum) {
  const count = Math.min(frequencies.length, LARGEST_PENCIL), centre = Math.sqrt(low * high);
  const used = Array.from(
    { length: count },
    (_, k) => Math.round(k * (frequencies.length - 1) / (count - 1)),
  );
  const half = (parity: number) => used.filter((_, k) => k % 2 === parity);
  const left = sideOf(half(0).map((k) => [frequencies[k], transpose(responses[k])]), 0);
  const right = sideOf(half(1).map((k) => [frequencies[k], responses[k]]), 1);
  const { L, shifted } = loewnerMatrices(left, right);
  // Without these factors, the lowest frequencies would drown the others.
  const [rows, columns] = [left, right].map((side) =>
    side.frequencies.map((omega) => Math.sqrt((omega || low) / (omega + centre))).flatMap((
      x,
    ) => [x, x])
  );
  const { U, values, V } = svd(scaleDiagonally(add(shifted, L, -centre), { rows, columns }));
  const modelOf = (order: number) => {
    const Y = scaleDiagonally(sliceColumns(U, 0, order), { rows });
    const X = scaleDiagonally(sliceColumns(V, 0, order), { rows: columns });
    const [E, A] = [L, shifted].map((M) => scale(innerProduct(Y, multiply(M, X)), -1));
    const B = transpose(multiply(splitComplexColumns(left.values), Y));
    return new FirstOrderModel({ E, A, B, C: multiply(splitComplexColumns(right.values), X) });
  };
  const rank = (tolerance: number) =>
    values.filter((value) => value > tolerance * values[0]).length;
  return { values, modelOf, rank, count };
}

/** The finite poles of the Loewner model of each order. */
export function loewnerPoles(spectrum: Spectrum): (order: number) => Poles {
  const { modelOf, rank } = loewnerPencil(spectrum);
  return (order) => {
    const { A, E } = modelOf(Math.min(order, rank(1e-14)));
    return upperHalf(generalizedEigenvalues(A, E));
  };
}

/**
 * The Loewner model of frequency samples (Mayo and Antoulas, 2007). With the samples dealt in turn
 * to the points μ and λ, −E has the blocks (H(μ) − H(λ)) / (μ − λ), and −A the same of s·H(s). The
 * model is that pencil, cut to its numerical rank. It interpolates exact samples, and is the system
 * itself if there are enough of them. Where full blocks would make the pencil larger than 1000, it
 * interpolates along some directions only. The cost is one SVD of that size.
 *
 * For a stable model, or noisy samples, use `fit`.
 */
export function loewnerInterpolation(
  data: FrequencyData,
  options: LoewnerOptions = {},
): LoewnerInterpolation {
  const tolerance = checkNonNegative("tolerance", options.tolerance ?? 1e-12);
  const most = options.order === undefined ? Infinity : checkInteger("order", options.order, 1);
  const spectrum = checkedSpectrum(data),
    { values, modelOf, rank, count } = loewnerPencil(spectrum);
  const warnings = [...spectrum.warnings], total = spectrum.frequencies.length;
  if (count < total) warnings.push(`Only ${count} of the ${total} samples are used.`);
  return { model: modelOf(Math.min(most, rank(tolerance))), values, warnings };
}
