// The online part of goal-oriented inference. It is plain data, so only its type is imported.
import { InputError } from "../../core/mod.ts";
import type { Formulation, Predictor } from "../../infer/mod.ts";
import { DenseMatrix } from "../../linalg/mod.ts";
import { quote } from "../base/mod.ts";
import { type ParseOptions, sourceOf } from "../parse_matrices.ts";
import type { Field } from "./field.ts";
import { readDocument } from "./read.ts";
import { writeJson } from "./write.ts";

const FORMULATIONS: readonly Formulation[] = ["truncated-svd", "tikhonov", "gaussian"];

/** The bytes of a JSON file that {@link parsePredictor} reads back bit for bit. */
export function serializePredictor(predictor: Predictor): Uint8Array {
  const { formulation, encoder, decoder, values, priorData, priorPrediction, error } = predictor ??
    {};
  if (!(encoder instanceof DenseMatrix && decoder instanceof DenseMatrix)) {
    throw new InputError(
      "invalid_argument",
      "This is no predictor. Pass the field predictor of the result of goalOrientedInference.",
    );
  }
  return writeJson([["encoder", encoder], ["decoder", decoder]], {
    kind: "predictor",
    formulation,
    values,
    priorData,
    priorPrediction,
    error,
  });
}

function finiteNumbers(field: Field, least = -Infinity): Float64Array {
  const numbers = field.numbers();
  if (numbers.every((x) => Number.isFinite(x) && x >= least)) return numbers;
  return field.refuse(least === 0 ? "finite and not negative" : "finite");
}

/** Reads a predictor from the bytes of its JSON file. */
export function parsePredictor(
  bytes: Uint8Array | ArrayBuffer,
  options: Pick<ParseOptions, "name" | "limits"> = {},
): Predictor {
  const source = sourceOf(bytes, options), { root, matrices } = readDocument(source);
  const kind = root.get("kind").string(), stated = root.get("formulation");
  if (kind !== "predictor") {
    throw source.unsupported(`its kind is ${quote(kind)}, not a predictor.`);
  }
  const values = finiteNumbers(root.get("values"), 0), error = root.get("error").number();
  const priorData = finiteNumbers(root.get("priorData"));
  const priorPrediction = finiteNumbers(root.get("priorPrediction"));
  if (!(error >= 0)) root.get("error").refuse("zero or positive");
  function matrix(name: string, rows: number, columns: number): DenseMatrix {
    const found = matrices.get(name);
    const fits = found instanceof DenseMatrix && found.rows === rows && found.columns === columns;
    return fits && found.data.every(Number.isFinite)
      ? found
      : root.get("matrices").get(name).refuse(`a finite, dense, real ${rows}×${columns} matrix`);
  }
  return {
    formulation: FORMULATIONS.find((name) => name === stated.value) ??
      stated.refuse(`one of ${FORMULATIONS.join(", ")}`),
    encoder: matrix("encoder", values.length, priorData.length),
    decoder: matrix("decoder", priorPrediction.length, values.length),
    values,
    priorData,
    priorPrediction,
    error,
  };
}
