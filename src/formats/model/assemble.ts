import { InputError, LimitError } from "../../core/mod.ts";
import {
  formatShape,
  largestEntry,
  type RealMatrix,
  type Shape,
  SparseMatrix,
  transpose,
} from "../../linalg/mod.ts";
import {
  checkNotParametric,
  FirstOrderModel,
  type LinearModel,
  type ModelLabels,
  SecondOrderModel,
} from "../../systems/mod.ts";
import { withoutFixedEquations } from "../abaqus/fixed_equations.ts";
import {
  type FileContents,
  partsOf,
  printable,
  resolveLimits,
  type Variable,
} from "../base/mod.ts";
import { alignEquations } from "./align.ts";
import { addDamping } from "./damping.ts";
import { readLabels } from "./labels.ts";
import { inventory, Lookup } from "./lookup.ts";
import type { ModelOptions } from "./options.ts";
import { selectPorts } from "./ports.ts";
import { optionalPart, type Parts, stateParts } from "./state.ts";

function real({ name, matrix }: Variable): RealMatrix {
  const [realPart, imaginary] = partsOf(matrix);
  if (!imaginary || largestEntry(imaginary) === 0) return realPart;
  throw new InputError("unsupported", `${name} is complex, but a model's matrices are real.`);
}

/** Builds a model from the variables of one file, or of several that were merged. */
class Assembly {
  readonly #contents: FileContents;
  readonly #options: ModelOptions;
  readonly #lookup: Lookup;
  readonly #state: "A" | "K";
  readonly #damping: Variable | undefined;
  readonly #parts: Parts;
  readonly #order: number;
  #collocated = false;

  constructor(contents: FileContents, options: ModelOptions) {
    this.#contents = contents;
    this.#options = options;
    const lookup = this.#lookup = new Lookup(contents, options);
    const parts = stateParts(lookup, contents, options),
      B = options.inputs ? undefined : lookup.get("B");
    const entries = Object.entries(B ? { ...parts, B } : parts);
    const aligned = alignEquations(entries.map(([, variable]) => variable));
    this.#parts = Object.fromEntries(entries.map(([role], k) => [role, aligned[k]]));
    this.#state = parts.A ? "A" : "K";
    this.#damping = parts.D;
    this.#order = aligned[0].matrix.rows;
  }

  build(): LinearModel {
    const { inputs, outputs } = this.#options, { A, E, M, D, K } = this.#parts;
    const map = Object.values(this.#parts).find(({ equations }) => equations)?.equations ??
      this.#contents.equations;
    const loads = inputs && selectPorts(inputs, this.#order, map);
    const sensors = outputs && selectPorts(outputs, this.#order, map);
    if (loads?.velocities || (A && sensors?.velocities)) {
      throw new InputError(
        "invalid_argument",
        "Only an output of a second-order model can be a velocity.",
      );
    }
    const B = loads?.positions ?? this.#inputMatrix();
    const { C, Cv } = sensors
      ? { C: transpose(sensors.positions), Cv: sensors.velocities && transpose(sensors.velocities) }
      : this.#outputMatrices(B);
    this.#checkPortCount(B.columns, C.rows);
    // The file's feedthrough and labels describe the file's own ports.
    const ownPorts = !loads && !sensors, shape = { rows: C.rows, columns: B.columns };
    const feedthrough = this.#feedthrough(shape, ownPorts);
    if (K && !D && !this.#options.rayleigh && !this.#options.modalDamping) {
      this.#warn("There is no damping matrix, so the model is undamped.");
    }
    const saved = readLabels(this.#contents, this.#lookup.scope);
    const fitting = (count: number, names?: readonly string[]) =>
      names?.length === count ? names : undefined;
    const sampleTime = A ? this.#sampleTime() : 0;
    const labels: ModelLabels = {
      inputNames: loads?.names ?? fitting(B.columns, saved.inputNames),
      outputNames: sensors?.names ??
        (this.#collocated ? loads?.names : fitting(C.rows, saved.outputNames)),
      reduction: ownPorts ? saved.reduction : undefined,
      warnings: [...this.#contents.warnings, ...new Set(this.#lookup.warnings)].map(printable),
    };
    return A
      ? new FirstOrderModel({
        A: real(A),
        E: E && real(E),
        B,
        C,
        D: feedthrough,
        sampleTime,
        ...labels,
      })
      : new SecondOrderModel({
        M: real(M!),
        D: D && real(D),
        K: real(K!),
        B,
        C,
        Cv,
        feedthrough,
        ...labels,
      });
  }

  #warn(message: string): void {
    this.#lookup.warnings.push(message);
  }

  // A model keeps its ports dense, however sparse the file has them.
  #checkPortCount(inputs: number, outputs: number): void {
    const { maxEntries } = resolveLimits(this.#options.limits);
    if (this.#order * (inputs + outputs) + inputs * outputs <= maxEntries) return;
    throw new LimitError(
      "limit_exceeded",
      printable(
        `${
          this.#contents.file ?? "input"
        }: ${inputs} inputs and ${outputs} outputs are too many for order ${this.#order}. ` +
          `If that is meant, raise the limit maxEntries from ${maxEntries}.`,
      ),
    );
  }

  #isDamping(variable?: Variable): boolean {
    return variable?.name === this.#damping?.name && variable?.file === this.#damping?.file;
  }

  /** The matrix with one `side` for each state, transposed if only that fits. */
  #oriented(variable: Variable, side: keyof Shape): RealMatrix {
    const matrix = real(variable), other = side === "rows" ? matrix.columns : matrix.rows;
    if (matrix[side] === this.#order || other !== this.#order) return matrix;
    this.#warn(`${variable.name} is ${formatShape(matrix)}, so its transpose is used.`);
    return transpose(matrix);
  }

  #inputMatrix(): RealMatrix {
    if (this.#parts.B) return this.#oriented(this.#parts.B, "rows");
    throw new InputError(
      "missing_variable",
      `There is no B. ${inventory(this.#contents)} Assign one as in B=FILE:NAME, or name the ` +
        "inputs by NODE:DOF or by equation number.",
    );
  }

  #outputMatrices(B: RealMatrix): { C: RealMatrix; Cv?: RealMatrix } {
    const fits = ({ matrix }: Variable) => [matrix.rows, matrix.columns].includes(this.#order);
    const find = (role: "C" | "Cv") => {
      const variable = optionalPart(this.#lookup, role, this.#state, fits);
      return variable && !this.#isDamping(variable)
        ? this.#oriented(variable, "columns")
        : undefined;
    };
    const C = find("C"), Cv = this.#state === "K" ? find("Cv") : undefined;
    if (C) return { C, Cv };
    if (Cv) {
      this.#warn("There is no C, so the outputs are the velocities that Cv selects.");
      return { C: new SparseMatrix(Cv.rows, Cv.columns), Cv };
    }
    this.#collocated = true;
    this.#warn("There is no output matrix C, so the transpose of B is used.");
    return { C: transpose(B) };
  }

  #feedthrough(shape: Shape, ownPorts: boolean): RealMatrix | undefined {
    const lookup = this.#lookup, role = lookup.has("feedthrough") ? "feedthrough" : "D";
    const fits = ({ matrix }: Variable) => formatShape(matrix) === formatShape(shape);
    if (this.#isDamping(lookup.get(role))) return undefined;
    const variable = optionalPart(lookup, role, this.#state, fits);
    if (!variable) return undefined;
    const matrix = real(variable), given = formatShape(matrix);
    if (fits(variable) && (ownPorts || lookup.isAssigned(role))) return matrix;
    // MATLAB lets a lone 0 stand for a feedthrough of any size.
    if (largestEntry(matrix) === 0 && (given === "1×1" || !ownPorts)) return undefined;
    const mass = lookup.has("M") && lookup.has("K") ? lookup.get("M")!.matrix : undefined;
    if (this.#state === "A" && mass && given === formatShape(mass)) {
      this.#warn(
        `${variable.name} is ${given} like M and K, so it is their damping and is ignored.`,
      );
    } else if (this.#state === "K" && role === "D" && !this.#damping) {
      throw new InputError(
        "shape_mismatch",
        `D is ${given} but K is ${this.#order}×${this.#order}.`,
      );
    } else if (ownPorts || lookup.isAssigned(role)) return matrix;
    else this.#warn(`The ports are new, so the feedthrough ${variable.name} is dropped.`);
  }

  #sampleTime(): number {
    const variable = this.#lookup.get("Ts");
    if (!variable || formatShape(variable.matrix) !== "1×1") return 0;
    const time = real(variable).get(0, 0);
    if (time === -1) {
      this.#warn(`${variable.name} is −1, an unspecified sample time, so 1 is used.`);
    } else if (time > 0 && !/\bTs\b/.test(variable.name)) {
      this.#warn(`${variable.name} is taken for the sample time of a discrete-time model.`);
    }
    return time === -1 ? 1 : time;
  }
}

/**
 * Makes a model of the matrices that `parseMatrices` or `readMatrices` found. Their names tell
 * their parts, unless `options.variables` does; docs/formats.md has the rules.
 *
 * @example
 * ```ts
 * import { assembleModel, parseMatrices, serializeMatrices } from "@abridge/mor/formats";
 *
 * const contents = await parseMatrices(serializeMatrices({ Afull: [[-1]] }, "mat"));
 * const model = await assembleModel(contents, { variables: { A: "Afull" }, inputs: [1] });
 * ```
 */
export async function assembleModel(
  contents: FileContents,
  options: ModelOptions = {},
): Promise<LinearModel> {
  const { variables, struct, inputs, outputs } = options;
  const changed = Object.keys(variables ?? {}).length > 0 || struct || inputs || outputs;
  try {
    checkNotParametric(contents.model);
    if (contents.model?.kind === "quadratic-bilinear") {
      throw new InputError(
        "unsupported",
        "The model is quadratic-bilinear, but a linear one is needed.",
      );
    }
    const model = contents.model && !changed
      ? contents.model as LinearModel
      : withoutFixedEquations(new Assembly(contents, options).build());
    return await addDamping(model, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, printable(`${contents.file ?? "input"}: ${error.message}`));
  }
}
