import { checkInteger, hasCode, InputError, NumericalError } from "../../core/mod.ts";
import {
  complex,
  complexAbs,
  type DenseMatrix,
  eigenvalues,
  frobeniusNorm,
  identity,
  innerProduct,
  inverse,
  joinRows,
  largestEntry,
  multiply,
  OrthonormalBasis,
  orthonormalize,
  randomBlocks,
  scale,
  scaleDiagonally,
  sliceColumns,
  subtract,
  transpose,
} from "../../linalg/mod.ts";
import { FirstOrderModel, type LinearModel, SecondOrderModel } from "../models/mod.ts";
import { transferFunction } from "../response/mod.ts";
import { explicitDynamics } from "./explicit_dynamics.ts";
import { checkNotParametric } from "../models/parametric_refusal.ts";

/** Options of {@link secondOrderRealization}. */
export interface SecondOrderRealizationOptions {
  /** Lets the result have a Cv, so that C·E⁻¹·B need not vanish. Default: false. */
  readonly velocityOutputs?: boolean;
  /** Picks the coordinates that the outputs leave open. Default: 0. */
  readonly seed?: number;
}

/** A second-order form of a first-order model. */
export interface SecondOrderRealization {
  /** The model, of half the order, with M = I. Its D and K are not symmetric. */
  readonly model: SecondOrderModel;
  /** The T of x = T·[q; q′]. */
  readonly transformation: DenseMatrix;
  /** What rounding changed in H, relative to its peak, sampled near the poles. */
  readonly deviation: number;
}

interface Dynamics {
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
}

const DRAWS = 6;
const GOOD_DEVIATION = 1e-11;
const MOST_DEVIATION = 1e-4;
const SAMPLES = 12;
const MARKOV_TOLERANCE = 1e-9;

/**
 * Writes a small first-order model of order 2q as a second-order one of order q, with the same
 * poles and transfer function (Xu, Yang and Jiang, 2018). The positions are Z·x for a Z with
 * Z·E⁻¹B = 0, whose rows span those of C unless velocity outputs are allowed. The rest of Z is
 * drawn at random, a few times if rounding shows in H. It costs O(q³).
 *
 * q must be at least the number of independent inputs. Without `velocityOutputs` it must also be at
 * least that of the outputs, and C·E⁻¹·B must vanish.
 *
 * @throws {NumericalError} `"unsolvable"` if no draw keeps H to 1e-4.
 * @example
 * ```ts
 * import { FirstOrderModel, secondOrderRealization } from "@abridge/mor/systems";
 *
 * const lags = new FirstOrderModel({ A: [[-1, 0], [1, -2]], B: [[1], [0]], C: [[0, 1]] });
 * secondOrderRealization(lags).model; // q″ + 3q′ + 2q = u
 * ```
 */
export function secondOrderRealization(
  model: FirstOrderModel,
  { velocityOutputs = false, seed = 0 }: SecondOrderRealizationOptions = {},
): SecondOrderRealization {
  checkInteger("seed", seed);
  checkNotParametric(model);
  if (!(model instanceof FirstOrderModel) || model.order % 2 !== 0) {
    throw new InputError(
      "invalid_argument",
      "Only a first-order model of even order has a second-order form.",
    );
  }
  const dynamics = explicitDynamics("A second-order form", model), half = model.order / 2;
  const inputs = orthonormalize(dynamics.B);
  const outputs = orthonormalize(
    sliceColumns(transpose(dynamics.C), 0, velocityOutputs ? 0 : undefined),
  );
  checkConvertible(inputs, outputs, half);
  const deviationOf = deviationFrom(model, dynamics.A), draw = randomBlocks(model.order, seed);
  let best: SecondOrderRealization | undefined;
  for (let count = 0; count < DRAWS && !(best && best.deviation <= GOOD_DEVIATION); count++) {
    using basis = new OrthonormalBasis(model.order);
    for (const block of [inputs, outputs, draw(half - outputs.columns)]) basis.append(block);
    try {
      const { T, K, D, B, C, Cv } = inCoordinates(
        dynamics,
        transpose(basis.vectors(inputs.columns)),
      );
      const { feedthrough, inputNames, outputNames } = model;
      const ports = { B, C, Cv: velocityOutputs ? Cv : undefined, feedthrough };
      const form = new SecondOrderModel({
        M: identity(half),
        D,
        K,
        ...ports,
        inputNames,
        outputNames,
      });
      const deviation = deviationOf(form);
      if (!(deviation < (best?.deviation ?? MOST_DEVIATION))) continue;
      best = {
        model: form,
        transformation: scaleDiagonally(T, { rows: dynamics.scaling }),
        deviation,
      };
    } catch (error) {
      if (!hasCode(error, "singular")) throw error;
    }
  }
  if (best) return best;
  throw new NumericalError(
    "unsolvable",
    "No accurate second-order form was found. The outputs' derivatives may depend on the outputs " +
      "alone, which velocityOutputs: true allows; or the poles may span too many decades.",
  );
}

function checkConvertible(inputs: DenseMatrix, outputs: DenseMatrix, half: number): void {
  if (largestEntry(innerProduct(outputs, inputs)) > MARKOV_TOLERANCE) {
    throw new InputError(
      "unsupported",
      "C·E⁻¹·B is not zero, so the outputs are not positions. Use velocityOutputs: true.",
    );
  }
  for (const [name, { columns }] of Object.entries({ inputs, outputs })) {
    if (columns <= half) continue;
    throw new InputError(
      "invalid_argument",
      `A second-order form with ${columns} independent ${name} needs at least ${2 * columns} ` +
        `states, but the model has ${2 * half}.`,
    );
  }
}

/** The equations for q = Z·x. As Z·B = 0, q′ = Z·A·x and q″ = Z·A²·x + Z·A·B·u. */
function inCoordinates({ A, B, C }: Dynamics, Z: DenseMatrix) {
  const rates = multiply(Z, A), half = Z.rows, T = inverse(joinRows([Z, rates]));
  const forces = scale(multiply(multiply(rates, A), T), -1), sensors = multiply(C, T);
  return {
    T,
    K: sliceColumns(forces, 0, half),
    D: sliceColumns(forces, half),
    B: multiply(rates, B),
    C: sliceColumns(sensors, 0, half),
    Cv: sliceColumns(sensors, half),
  };
}

/** Compares H a little right of some poles, from the slowest to the fastest. */
function deviationFrom(model: LinearModel, A: DenseMatrix): (other: LinearModel) => number {
  const sizes = eigenvalues(A).map(complexAbs).filter((size) => size > 0).sort((a, b) => a - b);
  const stride = Math.ceil(sizes.length / SAMPLES);
  const points = (sizes.length > 0 ? sizes.filter((_, k) => k % stride === 0) : [1])
    .map((size) => complex(0.1 * size, size));
  const exact = points.map(transferFunction(model));
  const peak = Math.max(...exact.map(frobeniusNorm)) || 1;
  return (other) => {
    const values = points.map(transferFunction(other));
    return Math.max(...values.map((H, k) => frobeniusNorm(subtract(H, exact[k])))) / peak;
  };
}
