/** The kernels that are correlations: 1 at r = 0, and positive definite. */
export type CorrelationKernel = "gaussian" | "matern32" | "matern52";

/** The radial functions of an RBF fit. */
export type RbfKernel =
  | CorrelationKernel
  | "linear"
  | "cubic"
  | "quintic"
  | "thin-plate"
  | "multiquadric"
  | "inverse-multiquadric";

/** A radial function φ of s = r². A derivative with a pole at 0 gives 0 there, like its factor. */
export interface RadialKernel {
  /** The least degree of a trend that makes the fit unique. */
  readonly leastDegree: number;
  /** Whether a common factor on the lengths leaves an interpolant unchanged. */
  readonly scaleFree?: boolean;
  value(s: number): number;
  /** dφ/ds. */
  first(s: number): number;
  /** d²φ/ds², which samples of gradients need. */
  second?(s: number): number;
  /** d³φ/ds³, which their likelihood needs. */
  third?(s: number): number;
}

const { exp, log, sqrt } = Math;

export const CORRELATION_KERNELS: readonly CorrelationKernel[] = [
  "gaussian",
  "matern32",
  "matern52",
];

// The signs make each kernel positive definite on weights that annihilate its trend.
export const RADIAL_KERNELS: Readonly<Record<RbfKernel, RadialKernel>> = {
  "gaussian": {
    leastDegree: -1,
    value: (s) => exp(-s),
    first: (s) => -exp(-s),
    second: (s) => exp(-s),
    third: (s) => -exp(-s),
  },
  "matern32": {
    leastDegree: -1,
    value: (s) => (1 + sqrt(3 * s)) * exp(-sqrt(3 * s)),
    first: (s) => -3 / 2 * exp(-sqrt(3 * s)),
    second: (s) => s > 0 ? 9 / 4 * exp(-sqrt(3 * s)) / sqrt(3 * s) : 0,
    third(s) {
      const t = sqrt(3 * s);
      return s > 0 ? -27 / 8 * (1 + t) * exp(-t) / t ** 3 : 0;
    },
  },
  "matern52": {
    leastDegree: -1,
    value: (s) => (1 + sqrt(5 * s) + 5 / 3 * s) * exp(-sqrt(5 * s)),
    first: (s) => -5 / 6 * (1 + sqrt(5 * s)) * exp(-sqrt(5 * s)),
    second: (s) => 25 / 12 * exp(-sqrt(5 * s)),
    third: (s) => s > 0 ? -125 / 24 * exp(-sqrt(5 * s)) / sqrt(5 * s) : 0,
  },
  "linear": {
    leastDegree: 0,
    scaleFree: true,
    value: (s) => -sqrt(s),
    first: (s) => s > 0 ? -0.5 / sqrt(s) : 0,
  },
  "cubic": {
    leastDegree: 1,
    scaleFree: true,
    value: (s) => s * sqrt(s),
    first: (s) => 1.5 * sqrt(s),
  },
  "quintic": {
    leastDegree: 2,
    scaleFree: true,
    value: (s) => -s * s * sqrt(s),
    first: (s) => -2.5 * s * sqrt(s),
  },
  "thin-plate": {
    leastDegree: 1,
    scaleFree: true,
    value: (s) => s > 0 ? s * log(s) / 2 : 0,
    first: (s) => s > 0 ? (log(s) + 1) / 2 : 0,
  },
  "multiquadric": {
    leastDegree: 0,
    value: (s) => -sqrt(1 + s),
    first: (s) => -0.5 / sqrt(1 + s),
  },
  "inverse-multiquadric": {
    leastDegree: -1,
    value: (s) => 1 / sqrt(1 + s),
    first: (s) => -0.5 / ((1 + s) * sqrt(1 + s)),
  },
};
