// Which matrices each kind of parametric model has, and how they make its pencil.
import { InputError } from "../../core/mod.ts";
import {
  checkSameColumns,
  checkSameRows,
  checkSameShape,
  checkSquare,
  DenseMatrix,
  identity,
  sparseIdentity,
  SparseMatrix,
} from "../../linalg/mod.ts";
import type { ParameterSpace } from "./parameter_space.ts";
import { ParametricMatrix, type ParametricMatrixInput } from "./parametric_matrix.ts";
import type { ParametricInput, ParametricKind, ParametricRole } from "./types.ts";

interface Layout {
  /** The matrix that multiplies each power of s. */
  readonly pencil: readonly ParametricRole[];
  readonly feedthrough: ParametricRole;
  readonly ports: readonly ParametricRole[];
}

export const LAYOUTS: Readonly<Record<ParametricKind, Layout>> = {
  "steady": { pencil: ["K"], feedthrough: "feedthrough", ports: ["B", "C"] },
  "first-order": { pencil: ["A", "E"], feedthrough: "D", ports: ["B", "C"] },
  "second-order": { pencil: ["K", "D", "M"], feedthrough: "feedthrough", ports: ["B", "C", "Cv"] },
};

const ALL_ROLES = ["A", "E", "M", "D", "K", "B", "C", "Cv", "feedthrough"] as const;

/** The input's matrices with the defaults filled in, checked against each other. */
export function checkedMatrices(
  input: ParametricInput,
  space: ParameterSpace,
): Partial<Record<ParametricRole, ParametricMatrix>> {
  const { kind } = input, { pencil, ports, feedthrough } = LAYOUTS[kind];
  const roles = [...pencil, ...ports, feedthrough];
  const stray = ALL_ROLES.find((role) => input[role] !== undefined && !roles.includes(role));
  if (stray) {
    throw new InputError(
      "invalid_argument",
      `A ${kind} model has no ${stray}. Its matrices are ${roles.join(", ")}.`,
    );
  }
  const matrices: Partial<Record<ParametricRole, ParametricMatrix>> = {};
  function take(role: ParametricRole, fallback?: ParametricMatrixInput): ParametricMatrix {
    const given = input[role] ?? fallback;
    if (!given) throw new InputError("missing_variable", `A ${kind} model needs ${role}.`);
    const matrix = matrices[role] = new ParametricMatrix(given, space, role);
    if (matrix.real || kind === "steady") return matrix;
    throw new InputError("unsupported", `${role} is complex, which only a steady model's may be.`);
  }

  const [name, ...others] = pencil, state = take(name), n = state.rows;
  checkSquare(name, state);
  const dense = state.terms.every(({ matrix }) => matrix instanceof DenseMatrix);
  for (const role of others) {
    const fallback = role === "E"
      ? (dense ? identity : sparseIdentity)(n)
      : role === "D"
      ? new (dense ? DenseMatrix : SparseMatrix)(n, n)
      : undefined;
    checkSameShape(role, take(role, fallback), name, state);
  }
  const B = take("B"), C = take("C");
  checkSameRows("B", B, name, state);
  checkSameColumns("C", C, name, state);
  if (input.Cv) checkSameShape("Cv", take("Cv"), "C", C);
  const zeros = new DenseMatrix(C.rows, B.columns);
  checkSameShape(feedthrough, take(feedthrough, zeros), "C·B", zeros);
  return matrices;
}

/** The name of the matrix that multiplies each power of s in a kind of model. A enters as −A. */
export function pencilRoles(kind: ParametricKind): readonly ParametricRole[] {
  return LAYOUTS[kind].pencil;
}
