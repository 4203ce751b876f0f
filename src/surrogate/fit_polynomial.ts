import { checkInteger, checkNonNegative } from "../core/mod.ts";
import {
  columnOf,
  DenseMatrix,
  dot,
  innerProduct,
  joinRows,
  multiply,
  tabulate,
} from "../linalg/mod.ts";
import { PolynomialBasis, rangeOf, UNDETERMINED_POLYNOMIAL } from "./polynomial_basis.ts";
import { checkedSamples, fromRows } from "./samples.ts";
import { type SamplePoints, type SampleValues, type Surrogate, surrogateOf } from "./surrogate.ts";

/** Options of {@link fitPolynomial}. */
export interface PolynomialOptions {
  /** The total degree: 1 for a plane. Default: 2. */
  readonly degree?: number;
  /**
   * The weight λ on the squared coefficients, the constant's excepted, with the inputs scaled to
   * [−1, 1]. With it there may be fewer samples than terms. Default: 0.
   */
  readonly ridge?: number;
}

/**
 * The polynomial p that minimizes Σ (p(xᵢ) − yᵢ)² + λ‖c‖², by an orthogonal factorization that all
 * outputs share. For N points and m terms that takes O(Nm²) operations, and a value O(m).
 */
export function fitPolynomial(
  points: SamplePoints,
  values: SampleValues,
  options: PolynomialOptions = {},
): Surrogate {
  const samples = checkedSamples(points, values), { inputs, outputs } = samples;
  const basis = new PolynomialBasis(samples.scaling, checkInteger("degree", options.degree ?? 2));
  const ridge = checkNonNegative("ridge", options.ridge ?? 0), { size } = basis;
  if (ridge === 0) basis.checkEnough(points.length);
  let P = fromRows(samples.points.map((x) => basis.moveTo(x).slice()));
  let Y = fromRows(samples.values);
  if (ridge > 0) {
    P = joinRows([P, tabulate(size - 1, size, (i, j) => j === i + 1 ? Math.sqrt(ridge) : 0)]);
    Y = joinRows([Y, new DenseMatrix(size - 1, outputs)]);
  }
  const { Q, toCoefficients } = rangeOf(P);
  const coefficients = multiply(toCoefficients, innerProduct(Q, Y));
  const columns = Array.from({ length: outputs }, (_, output) => columnOf(coefficients, output));
  return surrogateOf({
    moveTo: (x) => basis.moveTo(x),
    value: (output) => dot(columns[output], basis.terms),
    gradient: (output) => basis.gradient(columns[output]),
  }, { inputs, outputs, warnings: Q.columns < size ? [UNDETERMINED_POLYNOMIAL] : [] }).surrogate;
}
