// A prior on the Taylor series at the centre: the terms of degree k have independent coefficients,
// which gives the covariance (sᵀt)ᵏ. Far points then weigh less of their own accord, and points at
// very different distances cause no cancellation. The linear term is left free, by fitting only
// the contrasts: each step's value less what the first n steps predict for it linearly.
import {
  add,
  DenseMatrix,
  diagonal,
  dot,
  fromColumns,
  innerProduct,
  lu,
  type LuFactorization,
  multiply,
  multiplyVector,
  outerProduct,
  scaleDiagonally,
  symmetricPart,
  tabulate,
} from "../../linalg/mod.ts";
import type { ScalarTerm } from "./local_model.ts";

/** The variances of the prior's parts, relative to that of the quadratic term. */
export interface TaylorPrior {
  /** That of the cubic term. Each further degree has it as a factor again. */
  readonly roughness: number;
  /** That of the terms in one variable alone, which separable functions consist of. */
  readonly separable: number;
  /** That of the noise in each sample. */
  readonly noise: number;
}

const DEGREES = [2, 3, 4];
const NUGGET = 1e-9;

const variancesOf = ({ roughness }: TaylorPrior) => [1, roughness, roughness ** 2 / 2];
/** The degrees beyond the fourth count as errors, independent from point to point. */
const tailOf = ({ roughness }: TaylorPrior) => roughness ** 3 / 6;
const power = (x: number, degree: number) =>
  degree === 2 ? x * x : x * x * (degree === 3 ? x : x * x);

/** The parts of the covariance on one set of steps, which all outputs share. */
export class TaylorKernel {
  /** The number of contrasts. */
  readonly freedom: number;
  readonly #steps: readonly Float64Array[];
  readonly #metric: DenseMatrix;
  /** The metric times each step, as columns. */
  readonly #duals: DenseMatrix;
  /** For each degree, the powers of the steps' entries, with a column for each step. */
  readonly #powers: DenseMatrix[];
  readonly #tails: Float64Array;
  readonly #basis: LuFactorization<DenseMatrix>;
  /** Each column holds a contrast's weights. */
  readonly #contrasts: DenseMatrix;
  readonly #parts: Float64Array[];

  /** The first n steps must be independent. The product of two steps is sᵀ·metric·t. */
  constructor(steps: readonly Float64Array[], metric: DenseMatrix) {
    const size = metric.rows, count = steps.length, S = fromColumns(steps);
    this.freedom = count - size;
    this.#steps = steps;
    this.#metric = metric;
    this.#duals = multiply(metric, S);
    this.#basis = lu(fromColumns(steps.slice(0, size)));
    const shares = this.#basis.solve(fromColumns(steps.slice(size), size));
    const T = this.#contrasts = tabulate(
      count,
      this.freedom,
      (i, j) => i < size ? -shares.get(i, j) : Number(i - size === j),
    );
    const products = innerProduct(S, this.#duals);
    this.#powers = DEGREES.map((degree) => entrywise(S, degree));
    this.#tails = Float64Array.from(steps, (_, i) => products.get(i, i) ** 5);
    const coupled = DEGREES.map((degree) => entrywise(products, degree));
    for (const { data } of coupled) {
      for (let i = 0; i < count; i++) data[i * (count + 1)] *= 1 + NUGGET;
    }
    this.#parts = [
      ...coupled,
      ...this.#powers.map((powers) => innerProduct(powers, powers)),
      tabulate(count, count, (i, j) => i === j ? this.#tails[i] : 0),
      // The noise at the centre is in every change.
      tabulate(count, count, (i, j) => i === j ? 2 : 1),
    ].map((K) => symmetricPart(innerProduct(T, multiply(K, T))).data);
  }

  /** The contrasts of values at the steps. */
  contrastsOf(values: Float64Array): Float64Array {
    return multiplyVector(this.#contrasts, values, { transposed: true });
  }

  /** The covariance of the contrasts. */
  covariance(prior: TaylorPrior): DenseMatrix {
    const variances = variancesOf(prior), C = new DenseMatrix(this.freedom, this.freedom);
    const separable = variances.map((variance) => prior.separable * variance), { data } = C;
    [...variances, ...separable, tailOf(prior), prior.noise].forEach((weight, k) => {
      const part = this.#parts[k];
      if (weight > 0) { for (let i = 0; i < data.length; i++) data[i] += weight * part[i]; }
    });
    for (let i = 0; i < data.length; i += this.freedom + 1) data[i] *= 1 + 1e-12;
    return C;
  }

  /** The posterior mean, given the values and the covariance's inverse times their contrasts. */
  mean(prior: TaylorPrior, values: Float64Array, solved: Float64Array): ScalarTerm | undefined {
    const weights = multiplyVector(this.#contrasts, solved),
      curved = this.#curvedPart(prior, weights);
    const total = weights.reduce((sum, weight) => sum + weight);
    const rest = this.#steps.slice(0, this.#metric.rows).map((step, i) => {
      const error = prior.noise * (total + weights[i]) +
        tailOf(prior) * this.#tails[i] * weights[i];
      return values[i] - curved.value(step) - error;
    });
    if (!rest.every(Number.isFinite)) return undefined;
    const slope = this.#basis.solve(fromColumns([rest]), { operation: "transpose" }).data;
    return {
      value: (step) => dot(slope, step) + curved.value(step),
      gradient: (step) => curved.gradient(step).map((entry, k) => entry + slope[k]),
    };
  }

  /** The matrix Q of the quadratic term sᵀQs of that mean. */
  quadraticTerm(prior: TaylorPrior, solved: Float64Array): DenseMatrix {
    const weights = multiplyVector(this.#contrasts, solved), duals = this.#duals;
    const coupled = outerProduct(scaleDiagonally(duals, { columns: weights }), duals);
    return add(coupled, diagonal(multiplyVector(this.#powers[0], weights)), prior.separable);
  }

  #curvedPart(prior: TaylorPrior, weights: Float64Array): ScalarTerm {
    const duals = this.#duals, [, cubic, quartic] = variancesOf(prior);
    const [a, b, c] = variancesOf(prior).map((variance, k) =>
      multiplyVector(this.#powers[k], weights).map((sum) => prior.separable * variance * sum)
    );
    return {
      value(step) {
        const products = multiplyVector(duals, step, { transposed: true });
        let sum = 0;
        products.forEach((u, i) => sum += weights[i] * u * u * (1 + u * (cubic + u * quartic)));
        step.forEach((s, k) => sum += s * s * (a[k] + s * (b[k] + s * c[k])));
        return sum;
      },
      gradient(step) {
        const slopes = multiplyVector(duals, step, { transposed: true })
          .map((u, i) => weights[i] * u * (2 + u * (3 * cubic + 4 * u * quartic)));
        const coupled = multiplyVector(duals, slopes);
        return step.map((s, k) => coupled[k] + s * (2 * a[k] + s * (3 * b[k] + 4 * s * c[k])));
      },
    };
  }
}

function entrywise(A: DenseMatrix, degree: number): DenseMatrix {
  const powers = A.clone(), { data } = powers;
  for (let i = 0; i < data.length; i++) data[i] = power(data[i], degree);
  return powers;
}
