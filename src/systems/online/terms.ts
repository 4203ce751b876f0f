// Any linear model as one list of terms, each of which belongs to a part of H = C·K⁻¹·B + D.
import { InputError } from "../../core/mod.ts";
import {
  checkSameShape,
  complexMultiply,
  type Dense,
  DenseMatrix,
  type RealMatrix,
  type Scalar,
  toDense,
} from "../../linalg/mod.ts";
import { checkedCoefficient, type Coefficient, taylorCoefficient } from "../affine/term.ts";
import { checkedMatrix } from "../models/checked_matrix.ts";
import type { ModelLabels } from "../models/labels.ts";
import type { ModelKind } from "../models/mod.ts";
import type { Parameter } from "../parametric/parameter_space.ts";
import { weightedSum } from "../parametric/parametric_matrix.ts";

/** One term θ(p) · factor · s^power · e^(−s·delay) · matrix. */
export interface OnlineTerm extends Partial<Coefficient> {
  /** The part of H = C·K⁻¹·B + D to which it adds. */
  readonly part: "K" | "B" | "C" | "D";
  /** The constant matrix. */
  readonly matrix: RealMatrix;
  /** The expression θ of the parameters. Default: 1. */
  readonly coefficient?: string | number;
}

/** What makes an {@link OnlineModel}. */
export interface OnlineInput extends ModelLabels {
  /** The equation that the terms come from. */
  readonly kind: ModelKind | "steady";
  /** The terms, with at least one each of K, B and C. */
  readonly terms: readonly OnlineTerm[];
  /** The parameters. Default: none. */
  readonly parameters?: readonly Parameter[];
  /** The time between samples. Default: 0, continuous time. */
  readonly sampleTime?: number;
}

type Part = OnlineTerm["part"];
type DenseTerm = OnlineTerm & Coefficient & { readonly matrix: DenseMatrix };

/** The terms, dense and checked against each other. */
export class TermList {
  readonly terms: readonly DenseTerm[];
  readonly order: number;
  readonly inputs: number;
  readonly outputs: number;

  constructor(terms: readonly DenseTerm[]) {
    const first = (name: Part) => {
      const found = terms.find(({ part }) => part === name);
      if (found) return found.matrix;
      throw new InputError("missing_variable", `The model has no term of ${name}.`);
    };
    this.terms = terms;
    this.order = first("K").rows;
    this.inputs = first("B").columns;
    this.outputs = first("C").rows;
    for (const { part, matrix } of terms) {
      checkSameShape(`A term of ${part}`, matrix, "what the others call for", this.#shape(part));
    }
  }

  /** One part at the point s. */
  at(part: Part, s: Scalar): Dense {
    return this.#sum(part, (term) => taylorCoefficient(term, s));
  }

  /** What multiplies s^power in one part. */
  ofPower(part: Part, power: number): Dense {
    return this.#sum(part, (term) => complexMultiply(term.factor, Number(term.power === power)));
  }

  #shape(part: Part): { rows: number; columns: number } {
    return {
      rows: part === "K" || part === "B" ? this.order : this.outputs,
      columns: part === "K" || part === "C" ? this.order : this.inputs,
    };
  }

  #sum(part: Part, weight: (term: DenseTerm) => { re: number; im: number }): Dense {
    const terms = this.terms.filter((term) => term.part === part);
    if (terms.length > 0) return weightedSum(terms.map(({ matrix }) => matrix), terms.map(weight));
    const { rows, columns } = this.#shape(part);
    return new DenseMatrix(rows, columns);
  }
}

// Each term is held dense, and each solve takes order³ operations of plain JavaScript.
const LARGEST_ORDER = 2000;

export function denseTerm(term: OnlineTerm): DenseTerm {
  if (term.part === "K" && term.matrix.rows > LARGEST_ORDER) {
    throw new InputError(
      "unsupported",
      `The order is ${term.matrix.rows}, but an online model's is at most ${LARGEST_ORDER}. ` +
        "Reduce it first.",
    );
  }
  const matrix = toDense(checkedMatrix(`A term of ${term.part}`, term.matrix));
  return { ...term, ...checkedCoefficient(term), matrix };
}
