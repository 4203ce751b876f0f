import { checkChoice, checkPositive, InputError } from "../../core/mod.ts";
import {
  add,
  type DenseMatrix,
  type Factorization,
  factorSparse,
  innerProduct,
  multiply,
  type RealMatrix,
  scale,
  SparseMatrix,
} from "../../linalg/mod.ts";
import { FirstOrderModel } from "../../systems/mod.ts";
import { type LinearMap, mapOfBlocks } from "../linear/linear_map.ts";

/** Options of {@link timeStepMap}. A discrete-time model takes none. */
export interface TimeStepOptions {
  /** The length of a step. */
  readonly timeStep?: number;
  /** Default: `"backward-euler"`. */
  readonly scheme?: "backward-euler" | "crank-nicolson";
}

const SCHEMES = ["backward-euler", "crank-nicolson"] as const;

/**
 * The map Φ from a state of E·x′ = A·x to the next, with its exact transpose. Inputs play no part.
 * A dense model gives a matrix, and a sparse one gives functions that share one factorization.
 */
export function timeStepMap(model: FirstOrderModel, options: TimeStepOptions = {}): LinearMap {
  if (!(model instanceof FirstOrderModel)) {
    throw new InputError(
      "unsupported",
      "A step needs a first-order model. Convert with toFirstOrder, or pick a point with .at(…).",
    );
  }
  const { factors, right } = model.sampleTime > 0
    ? discreteStep(model, options)
    : implicitStep(model, options);
  if (!(model.A instanceof SparseMatrix)) {
    using held = factors;
    return held.solve(right);
  }
  return mapOfBlocks(
    right,
    (X) => factors.solve(multiply(right, X)),
    (Y) => innerProduct(right, factors.solve(Y, { operation: "transpose" })),
  );
}

/** Φ is the factored matrix's inverse times `right`. */
interface Step {
  readonly factors: Factorization<DenseMatrix>;
  readonly right: RealMatrix;
}

function discreteStep({ A, E, sampleTime }: FirstOrderModel, options: TimeStepOptions): Step {
  if ((options.timeStep ?? sampleTime) === sampleTime) {
    return { factors: factorSparse(E), right: A };
  }
  throw new InputError(
    "invalid_argument",
    `timeStep is ${options.timeStep}, but the model is sampled every ${sampleTime}.`,
  );
}

function implicitStep({ A, E, pencil }: FirstOrderModel, options: TimeStepOptions): Step {
  const centred = checkChoice("scheme", options.scheme ?? SCHEMES[0], SCHEMES) === SCHEMES[1];
  const shift = (centred ? 2 : 1) / checkPositive("timeStep", options.timeStep!);
  const factors = pencil.factor(shift) as Factorization<DenseMatrix>;
  return { factors, right: centred ? add(A, E, shift) : scale(E, shift) };
}
