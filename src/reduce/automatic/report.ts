// Puts into words what `reduce` did and what the user should know.
import { type Complex, complexAbs, formatComplex } from "../../linalg/mod.ts";
import {
  type Band,
  isRational,
  type LinearModel,
  poles,
  type Stability,
} from "../../systems/mod.ts";
import type { Outcome } from "./compress.ts";
import { UNDAMPED_GAP } from "./frequency_grid.ts";
import type { ReferenceSource } from "./reference_source.ts";
import { verdictOn } from "./verdict.ts";

const AUTOMATIC_CHOICES: Record<string, string> = {
  "balanced-truncation": "balanced truncation",
  "singular-perturbation": "balancing with the dropped states held at rest",
  "frequency-limited": "balancing over the band alone",
  "frequency-limited-fit": "balancing over the band alone, with the residues then fitted",
  "balanced-fit": "balanced truncation, with the residues then fitted to the band",
  "galerkin": "projection onto the dominant responses, which keeps the model's structure",
  "modal-fit": "the dominant modes of a projection, with the ports fitted to the band",
  "petrov-galerkin":
    "two-sided projection onto the dominant responses, which keeps the model's form",
  "rational-krylov": "the interpolant itself, since nothing smaller was accurate enough",
  "none": "the model itself, since nothing smaller was accurate enough",
};

export function scientific(value: number): string {
  return value.toExponential(1);
}

export function stabilityOf(model: LinearModel): { verdict?: Stability; unstablePoles: Complex[] } {
  const verdict = verdictOn(model);
  if (!isRational(model)) return { verdict, unstablePoles: [] };
  const beyond = (pole: Complex) =>
    model.sampleTime > 0 ? complexAbs(pole) > 1 + 1e-12 : pole.re > 1e-12 * complexAbs(pole);
  return { verdict, unstablePoles: verdict === "unstable" ? poles(model).filter(beyond) : [] };
}

export function explain(source: ReferenceSource, outcome: Outcome, automatic: boolean): string[] {
  const { reference, solves, interpolated, error } = source, { structure, method, model } = outcome;
  const lines = [
    interpolated
      ? `The model is large, so it was first projected onto ${reference.model.order} rational ` +
        `Krylov vectors, with ${solves.factorizations} factorizations and an estimated error of ` +
        `${scientific(error)}.`
      : "The model is small enough for dense methods, so all its poles were computed.",
  ];
  if (!automatic) return [...lines, `Order ${model.order} comes from ${method}, as asked.`];
  lines.push(
    `Order ${model.order} comes from ${AUTOMATIC_CHOICES[method]}. No other method did better.`,
  );
  if (structure.passive) lines.push("The model is passive, and so is the result.");
  return lines;
}

/** `kept` says whether the unstable poles are known to be the original's. */
export function stabilityWarnings(
  verdict: Stability | undefined,
  unstable: readonly Complex[],
  kept: boolean,
  [low]: Band,
): string[] {
  if (verdict === "stable") return [];
  if (!verdict) {
    return ["The stability of the result could not be decided, so it is not called stable."];
  }
  if (verdict === "marginal") {
    return [
      "The model has marginal poles, such as integrators or rigid-body modes. They are kept.",
    ];
  }
  const listed = unstable.slice(0, 6).map((pole) => formatComplex(pole, 6)).join(", ");
  const where = listed ? ` (${listed}${unstable.length > 6 ? ", …" : ""})` : "";
  return [
    kept
      ? `The model is unstable. Its unstable poles${where} are kept, and the stable part is reduced.`
      : `The result has unstable poles${where}.`,
    ...unstable.length > 0 && unstable.every((pole) => complexAbs(pole) < 1e-3 * low)
      ? [
        "These poles lie far below the band. They may be rigid-body modes that rounding in an export has moved.",
      ]
      : [],
  ];
}

export function measurementWarnings({ reference, exhausted }: ReferenceSource): string[] {
  const warnings: string[] = [];
  if (reference.undamped.length > 0) {
    warnings.push(
      `The band holds undamped resonances, where the response is unbounded. The error leaves out ` +
        `${100 * UNDAMPED_GAP}% on either side of each. Add damping for a sharper measure.`,
    );
  }
  if (exhausted) {
    warnings.push(
      `The projection reached its limit of ${reference.model.order} vectors, so the error is ` +
        "uncertain. Narrow the band, loosen the tolerance or use fewer ports.",
    );
  }
  return warnings;
}
