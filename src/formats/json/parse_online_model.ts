import { InputError } from "../../core/mod.ts";
import { complexMultiply, type RealMatrix, sparseIdentity } from "../../linalg/mod.ts";
import {
  OnlineModel,
  type OnlineTerm,
  type ParametricKind,
  pencilRoles,
} from "../../systems/mod.ts";
import { quote } from "../base/mod.ts";
import { type ParseOptions, sourceOf } from "../parse_matrices.ts";
import type { Field } from "./field.ts";
import { PARAMETRIC_KINDS, readParameter, readParametricTerms } from "./parametric.ts";
import { readDocument, readLabels, readTerm, realMatrix } from "./read.ts";

const ORDINARY_KINDS = ["first-order", "second-order", "delay", "affine"] as const;

type Kind = OnlineModel["kind"];
type NamedTerm = Omit<OnlineTerm, "part"> & { readonly role: string };

/** The names of the matrices that multiply the powers of s, where the kind fixes them. */
function pencilNames(kind: Kind): readonly string[] {
  return kind === "delay" || kind === "affine" ? [] : pencilRoles(kind as ParametricKind);
}

/** Where each matrix of a kind of model belongs in H = C·K⁻¹·B + D. */
function placesOf(kind: Kind): Map<string, Pick<OnlineTerm, "part" | "power">> {
  const places: ReturnType<typeof placesOf> = new Map();
  pencilNames(kind).forEach((role, power) => places.set(role, { part: "K", power }));
  places.set("B", { part: "B" }).set("C", { part: "C" });
  if (kind !== "first-order" && kind !== "steady") places.set("Cv", { part: "C", power: 1 });
  return places.set(kind === "first-order" || kind === "delay" ? "D" : "feedthrough", {
    part: "D",
  });
}

function placed(kind: Kind, named: readonly NamedTerm[]): OnlineTerm[] {
  const places = placesOf(kind), has = (name: string) => named.some(({ role }) => role === name);
  const terms = named.map(({ role, factor = 1, ...term }): OnlineTerm => {
    const place = places.get(role);
    if (!place) throw new InputError("invalid_argument", `A ${kind} model has no ${role}.`);
    return { ...term, ...place, factor: complexMultiply(factor, role === "A" ? -1 : 1) };
  });
  const missing = pencilNames(kind).find((role) => role !== "E" && role !== "D" && !has(role));
  if (missing) throw new InputError("missing_variable", `A ${kind} model needs ${missing}.`);
  if (kind !== "first-order" || has("E")) return terms;
  const { rows } = terms.find(({ part }) => part === "K")!.matrix;
  return [...terms, { part: "K", power: 1, matrix: sparseIdentity(rows) }];
}

function ordinaryTerms(root: Field, kind: Kind, matrix: (name: string) => RealMatrix) {
  const stored = root.get("matrices").keys(), fixed = pencilNames(kind);
  const roles = [...placesOf(kind).keys()].filter((role) =>
    stored.includes(role) || fixed.includes(role)
  );
  const listed = fixed.length > 0 ? [] : root.get("terms").items();
  return [
    ...listed.map((term) => ({ ...readTerm(term, matrix), part: "K" }) as OnlineTerm),
    ...placed(kind, roles.map((role) => ({ role, matrix: matrix(role) }))),
  ];
}

/**
 * Reads a linear model that was saved as Abridge JSON, from the file's bytes or text.
 *
 * @example
 * ```ts
 * import { FirstOrderModel } from "@abridge/mor";
 * import { serializeModel } from "@abridge/mor/formats";
 * import { parseOnlineModel } from "@abridge/mor/online";
 *
 * const saved = serializeModel(new FirstOrderModel({ A: [[-1]], B: [[1]], C: [[2]] }), "json");
 * parseOnlineModel(saved).frequencyResponse([1]); // { real: [[[1]]], imaginary: [[[−1]]] }
 * ```
 */
export function parseOnlineModel(
  saved: Uint8Array | ArrayBuffer | string,
  options: Pick<ParseOptions, "name" | "limits"> = {},
): OnlineModel {
  const bytes = typeof saved === "string" ? new TextEncoder().encode(saved) : saved;
  const source = sourceOf(bytes, options), { root, matrices } = readDocument(source);
  const stated = root.get("kind").string(), parametric = PARAMETRIC_KINDS.get(stated);
  const kind = parametric ?? ORDINARY_KINDS.find((name) => name === stated);
  if (!kind) throw source.unsupported(`its kind is ${quote(stated)}, not a linear model.`);
  const matrix = (name: string) => {
    const found = realMatrix(root, matrices, name), { rows, columns } = found;
    source.checkSize({ rows, columns, entries: rows * columns });
    source.grow(8 * rows * columns);
    return found;
  };
  const equation = parametric
    ? {
      parameters: root.get("parameters").items().map(readParameter),
      terms: placed(kind, readParametricTerms(root, matrix)),
    }
    : {
      sampleTime: kind === "first-order" ? root.get("sampleTime").optional?.number() : 0,
      terms: ordinaryTerms(root, kind, matrix),
    };
  return new OnlineModel({ kind, ...readLabels(root), ...equation });
}
