import { add, type DenseMatrix, subtract, transpose } from "../../linalg/mod.ts";
import type { FirstOrderModel } from "../models/mod.ts";
import { frequencyRange } from "../spectrum/mod.ts";
import { infiniteShares, polynomialPart } from "./infinite_part.ts";
import { linearize } from "./linearization.ts";

/** A transfer function as the sum H = proper + s·P₁ + s²·P₂. */
export interface ProperPart {
  /** The original pencil, with a B and a C that miss its infinite eigenvalues. D is the constant. */
  readonly proper: FirstOrderModel;
  /** P₁ and P₂, as far as they are not zero. */
  readonly polynomial: readonly DenseMatrix[];
}

/**
 * Takes the polynomial part off a descriptor model of index 3 or less, and keeps its sparse pencil.
 * It costs a few factorizations, and none if E = I.
 */
export function properPart(model: FirstOrderModel): ProperPart {
  if (model.standard) return { proper: model, polynomial: [] };
  const range = frequencyRange(model.pencil), { pencil } = linearize(model, range);
  const { B, C, D } = model, Ct = transpose(C), shares = infiniteShares(pencil, B, Ct, range.high);
  if (!shares) return { proper: model, polynomial: [] };
  // With a pole at zero, the series is taken at a point beside it and moved back.
  const centre = range.singularAtZero ? range.low : 0;
  const moved = { ...pencil, factor: () => model.pencil.factor(centre) };
  const series = polynomialPart(moved, [B, Ct], shares, range.high);
  for (let done = 0; done < series.length; done++) {
    for (let k = series.length - 2; k >= done; k--) {
      series[k] = add(series[k], series[k + 1], -centre);
    }
  }
  const proper = model.withMatrices({
    B: subtract(B, shares[0]),
    C: subtract(C, transpose(shares[1])),
    feedthrough: series.length > 0 ? add(D, series[0]) : D,
  });
  return { proper, polynomial: series.slice(1) };
}
