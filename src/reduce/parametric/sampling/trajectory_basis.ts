import {
  DenseMatrix,
  frobeniusNorm,
  identity,
  multiply,
  OrthonormalBasis,
  pod,
  sliceColumns,
  type SparseMatrix,
  subtract,
} from "../../../linalg/mod.ts";
import type { ParametricModel } from "../../../systems/mod.ts";
import type { Equations } from "./adjoint/equations.ts";
import { Solution } from "./adjoint/solution.ts";
import { solutionIfRegular } from "./adjoint/mismatch.ts";
import { isStableAt } from "./stability.ts";

// Modes below this share of a trajectory are rounding.
const NOISE = 1e-12;
// Meeting the tolerance at a sample with little to spare leaves its neighbours just above it.
const MARGIN = 0.5;

/** The growing projection of a dynamic model onto the POD modes of its trajectories. */
export class TrajectoryBasis implements Disposable {
  factorizations = 0;
  readonly #full: ParametricModel;
  readonly #equationsOf: (model: ParametricModel) => Equations;
  readonly #metric: SparseMatrix | undefined;
  readonly #basis: OrthonormalBasis;
  #model: ParametricModel | undefined;

  constructor(
    full: ParametricModel,
    equationsOf: (model: ParametricModel) => Equations,
    metric: SparseMatrix | undefined,
  ) {
    this.#full = full;
    this.#equationsOf = equationsOf;
    this.#metric = metric;
    this.#basis = new OrthonormalBasis(full.order, { innerProduct: metric });
  }

  get size(): number {
    return this.#basis.size;
  }

  get model(): ParametricModel {
    return this.#model!;
  }

  get V(): DenseMatrix {
    return this.#basis.vectors();
  }

  /**
   * Adds the fewest modes of what the basis misses at the point that bring the error there within the target
   * and leave the model stable. If none do both, accuracy decides.
   */
  sample(point: Float64Array, room: number, target: number): void {
    using exact = new Solution(this.#equationsOf(this.#full), point);
    this.factorizations++;
    const old = this.size;
    if (this.#basis.append(this.#newModes(exact.state!, room)).added === 0) return;
    const { V } = this, largest = this.#full.project(V, this.#weighted(V));
    const leading = (size: number) => largest.project(sliceColumns(identity(V.columns), 0, size));
    let accurate: number | undefined;
    for (let size = old + 1; size <= V.columns; size += Math.ceil((size - old) / 8)) {
      const model = leading(size);
      using reduced = solutionIfRegular(this.#equationsOf(model), point);
      const error = reduced && frobeniusNorm(subtract(exact.output, reduced.output));
      if (error === undefined || !(error <= MARGIN * target)) continue;
      accurate ??= size;
      if (!isStableAt(model, point)) continue;
      accurate = size;
      break;
    }
    this.#basis.truncate(accurate ?? V.columns);
    this.#model = leading(this.size);
  }

  #weighted(X: DenseMatrix): DenseMatrix {
    return this.#metric ? multiply(this.#metric, X) : X;
  }

  #newModes(X: DenseMatrix, room: number): DenseMatrix {
    const basis = this.#basis;
    const missed = subtract(X, basis.combine(basis.adjointTimes(this.#weighted(X))));
    const share = frobeniusNorm(missed) / frobeniusNorm(X);
    if (!(share > NOISE)) return new DenseMatrix(X.rows, 0);
    return pod(missed, { tolerance: NOISE / share, order: room, innerProduct: this.#metric }).basis;
  }

  [Symbol.dispose](): void {
    this.#basis[Symbol.dispose]();
  }
}
