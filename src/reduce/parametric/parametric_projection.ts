import {
  add,
  complex,
  type Dense,
  type DenseMatrix,
  frobeniusNorm,
  joinColumns,
  joinRows,
  multiply,
  type RealMatrix,
  scale,
  scaleComplex,
  sliceColumns,
  sliceRows,
  subtract,
} from "../../linalg/mod.ts";
import {
  LinearModel,
  ParametricMatrix,
  type ParametricModel,
  pencilRoles,
} from "../../systems/mod.ts";
import { GrowingProjection } from "../automatic/growing_projection.ts";
import type { LocalModel } from "./local_model.ts";

/** The sketched residuals of one projection, as sums of small terms. */
interface Sketches {
  /** The sketches of the full B, Cᵀ and Cvᵀ. */
  readonly ports: Readonly<Record<"B" | "C" | "Cv", ParametricMatrix | undefined>>;
  /** For the primal and the dual side, the sketches of Kₖ·V that multiply each power of s. */
  readonly images: readonly (readonly ParametricMatrix[])[];
}

/** Hands out a matrix's blocks in turn. */
function blocksOf(stacked: DenseMatrix, slice: typeof sliceRows, size: number): () => DenseMatrix {
  let next = 0;
  return () => slice(stacked, next, next += size);
}

/**
 * The projection of a parametric model onto one growing basis. Offline, it keeps a random sketch of
 * each term's image. Online, a residual's norm follows from those at a cost free of the full size,
 * and without the squaring that halves the digits of the usual split (Balabanov and Nouy, 2019).
 */
export class ParametricProjection implements Disposable {
  readonly #full: ParametricModel;
  readonly #projection: GrowingProjection;
  #model: ParametricModel | undefined;
  #sketches: Sketches | undefined;

  constructor(full: ParametricModel) {
    const { B, C, Cv } = full.matrices;
    const matricesOf = (sum?: ParametricMatrix) => sum?.terms.map(({ matrix }) => matrix) ?? [];
    this.#full = full;
    this.#projection = new GrowingProjection(
      new LinearModel({
        pencil: full.operator,
        B: joinColumns(matricesOf(B)),
        C: joinRows([...matricesOf(C), ...matricesOf(Cv)]),
      }),
    );
  }

  get size(): number {
    return this.#projection.size;
  }

  vectors(start = 0): DenseMatrix {
    return this.#projection.vectors(start);
  }

  extend(blocks: readonly Dense[]): void {
    if (this.#projection.extend(blocks) > 0) this.#model = this.#sketches = undefined;
  }

  /** Adds what keeps the projection of a constrained model regular at this point and real s. */
  stabilize(point: Float64Array, s: number): void {
    this.#projection.stabilize(s, this.#full.pencilAt(point));
    this.#model = this.#sketches = undefined;
  }

  get model(): ParametricModel {
    if (this.#model) return this.#model;
    const full = this.#full, { pencil, B, C } = this.#projection.model();
    const terms = pencil.terms.map(({ matrix }) => matrix as RealMatrix);
    const nextOutput = blocksOf(C, sliceRows, full.outputs);
    return this.#model = full.withMatrices({
      ...Object.fromEntries(
        pencilRoles(full.kind).map((
          role,
        ) => [role, full.matrices[role]!.map(() => terms.shift()!)]),
      ),
      B: full.matrices.B.map(blocksOf(B, sliceColumns, full.inputs)),
      C: full.matrices.C.map(nextOutput),
      Cv: full.matrices.Cv?.map(nextOutput),
    });
  }

  /** ‖B − K·V·x‖·‖Cᵀ − Kᵀ·V·z‖ at each frequency. The error is at most ‖K⁻¹‖ times that. */
  residualProducts(
    point: Float64Array,
    local: LocalModel,
    frequencies: readonly number[],
  ): number[] {
    const { ports: { B, C, Cv }, images } = this.#sketches ??= this.#sketched();
    const sides = [[B], [C, Cv]].map((ports, side) => {
      const solutions = joinColumns((side === 0 ? local.states : local.duals)(frequencies));
      const given = ports.flatMap((port) => port ? [local.mixed(port.denseAt(point), side)] : []);
      const reached = images[side].map((image) => multiply(image.denseAt(point), solutions));
      const width = given[0].columns;
      return frequencies.map((omega, k) => {
        const own = reached.map((part) => sliceColumns(part, k * width, (k + 1) * width));
        return frobeniusNorm(subtract(polynomial(given, omega), polynomial(own, omega)));
      });
    });
    return sides[0].map((primal, k) => primal * sides[1][k]);
  }

  #sketched(): Sketches {
    const full = this.#full, { space, matrices } = full;
    const { B, outputs, primal, dual } = this.#projection.sketches;
    const like = (sum: ParametricMatrix, next: () => DenseMatrix) =>
      new ParametricMatrix(sum.map(next), space);
    const nextOutput = blocksOf(outputs, sliceColumns, full.outputs);
    return {
      ports: {
        B: like(matrices.B, blocksOf(B, sliceColumns, full.inputs)),
        C: like(matrices.C, nextOutput),
        Cv: matrices.Cv && like(matrices.Cv, nextOutput),
      },
      images: [primal, dual].map((stacked) => {
        const next = blocksOf(stacked, sliceRows, B.rows);
        return pencilRoles(full.kind).map((role) =>
          like(matrices[role]!, role === "A" ? () => scale(next(), -1) : next)
        );
      }),
    };
  }

  [Symbol.dispose](): void {
    this.#projection[Symbol.dispose]();
  }
}

/** Σ (iω)ᵏ·coefficientsₖ */
function polynomial(coefficients: readonly Dense[], omega: number): Dense {
  return coefficients.reduceRight((sum, next) => add(next, scaleComplex(sum, complex(0, omega))));
}
