import {
  columnVector,
  type DenseMatrix,
  frobeniusNorm,
  meanOf,
  pod,
  sliceColumns,
} from "../../linalg/mod.ts";
import { columnsOf, lessAlong } from "../linear/blocks.ts";
import type { Settings } from "./options.ts";

const ROUNDING = 1e-13;

/** The vectors that the trajectory X offers to the basis V. `accuracy` is relative to X. */
export function selectStates(
  X: DenseMatrix,
  V: DenseMatrix,
  { stateSelection, modes }: Settings,
  accuracy: number,
): DenseMatrix {
  if (stateSelection === "mean") return columnVector(meanOf(columnsOf(X)));
  if (stateSelection === "final") return sliceColumns(X, X.columns - 1);
  const wanted = stateSelection === "pod" || V.columns === 0 ? X : lessAlong(V, X);
  const share = Math.max(ROUNDING, modes === undefined ? accuracy : 0);
  const negligible = share * frobeniusNorm(X), size = frobeniusNorm(wanted);
  if (size <= negligible) return sliceColumns(X, 0, 0);
  return pod(wanted, { order: modes, tolerance: negligible / size }).basis;
}
