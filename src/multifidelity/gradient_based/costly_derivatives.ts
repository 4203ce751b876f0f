import {
  OptimalityTest,
  type Outputs,
  type Point,
  ProblemDerivatives,
} from "../../optimize/mod.ts";
import type { Design, Fidelities } from "../fidelities.ts";

/** A vector function at a point, with the gradient of each output if they are known. */
export interface GradientSample {
  readonly x: Float64Array;
  readonly output: Float64Array;
  readonly jacobian?: readonly Float64Array[];
}

/** The sample at which a model is exact. */
export type Anchor = Required<GradientSample>;

/**
 * The gradients in a model's answer, in the order of a design's outputs; nothing if one is missing.
 * `shape` is an answer of the costly model: constraints that only it has count as constant.
 */
export function givenJacobian(outputs: Outputs, shape: Outputs): Float64Array[] | undefined {
  const { gradient } = outputs;
  if (!gradient) return undefined;
  const rowsOf = (part: "inequalities" | "equalities", given?: Float64Array[]) => {
    if (outputs[part]?.length) return given?.length === outputs[part].length ? given : undefined;
    return Array.from(shape[part] ?? [], () => new Float64Array(gradient.length));
  };
  const inequalities = rowsOf("inequalities", outputs.inequalityJacobian);
  const equalities = rowsOf("equalities", outputs.equalityJacobian);
  return inequalities && equalities && [gradient, ...inequalities, ...equalities];
}

const NONE = new Float64Array(0);

/** The derivatives of `high`: the user's where they are given, or else differences. */
export class CostlyDerivatives {
  readonly source: ProblemDerivatives;
  /** The designs that the search has visited, without those that only served differences. */
  readonly #visited = new Map<Design, GradientSample>();

  constructor(private readonly fidelities: Fidelities) {
    const { run, box, x0, problem: { gradient } } = fidelities;
    const atAll = async (points: readonly ArrayLike<number>[]) =>
      (await fidelities.evaluateAll(points.map((x) => Float64Array.from(x))))
        .map((design) => design && this.#pointOf(design));
    this.source = new ProblemDerivatives({
      definition: { x0, gradient },
      run,
      box,
      scale: fidelities.scale ?? x0.map((entry) => Math.max(1, Math.abs(entry))),
      constraints: {},
      atAll,
      at: async (x) => (await atAll([x]))[0],
    });
  }

  get samples(): GradientSample[] {
    return [...this.#visited.values()];
  }

  /** The typical size of each variable, once there have been derivatives. */
  get scale(): Float64Array {
    const { lower, upper } = this.fidelities.box;
    return this.source.scale.map((size, i) => Math.min(size, upper[i] - lower[i] || size));
  }

  /** The stopping tests of a search from this start. */
  optimalityTest({ x, jacobian }: Anchor): OptimalityTest {
    return new OptimalityTest(this.fidelities, this.source, x, jacobian[0]);
  }

  /** Keeps a design for later models, with its gradients if they came for free. */
  remember(design: Design): void {
    if (this.#visited.has(design)) return;
    const { x, output } = design, outputs = this.fidelities.high.peek(x)!;
    this.#visited.set(design, { x, output, jacobian: givenJacobian(outputs, outputs) });
  }

  /** Keeps a design with its gradients; nothing if they cannot be had. */
  async at(design: Design): Promise<Anchor | undefined> {
    const found = await this.source.at(this.#pointOf(design)), { x, output } = design;
    if (!found) return undefined;
    const jacobian = [found.gradient, ...found.inequalityJacobian, ...found.equalityJacobian];
    const anchor = { x, output, jacobian };
    this.#visited.set(design, anchor);
    return anchor;
  }

  #pointOf({ x, value, violation }: Design): Point {
    const outputs = this.fidelities.high.peek(x)!;
    const { inequalities = NONE, equalities = NONE } = outputs;
    return { x, value, violation, inequalities, equalities, outputs };
  }
}
