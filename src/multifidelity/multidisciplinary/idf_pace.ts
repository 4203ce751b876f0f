import { addVectors, maxNorm, subtractVectors, vectorNorm } from "../../linalg/mod.ts";
import { Anderson } from "./anderson.ts";

const LEAST_PENALTY = 1e-4, MOST_PENALTY = 1e8;
/** The penalty changes if one residual is so many times the other, and then rests so many rounds. */
const IMBALANCE = 5, REST = 3;
/** The rounds over which the gaps must fall. */
const SPELL = 5;
/** Rounds are mixed once the residual is below this, where they are nearly a linear map. */
const NEAR = 0.03, MEMORY = 5;
/** In residuals. */
const LONGEST_LEAP = 20;
/** The rounds without a new least residual after which to give up. */
const PATIENCE = 120;

/**
 * Speeds up alternating directions. It balances the two residuals through the penalty (He, Yang and
 * Wang, 2000), and accelerates the rounds while the penalty rests.
 */
export class Pace {
  penalty: number;
  /** The largest scaled residual of the last round. */
  movement = 0.1;
  #mixer = new Anderson(MEMORY);
  #lastNorm = Infinity;
  #leastNorm = Infinity;
  #idle = 0;
  #leastPenalty = LEAST_PENALTY;
  /** The norms of the gaps since the penalty last changed. */
  #primals: number[] = [];

  constructor(private readonly fixedPenalty: number | undefined) {
    this.penalty = fixedPenalty ?? 1;
  }

  /** Whether more rounds are of no use. */
  get isSpent(): boolean {
    return this.#idle > PATIENCE || this.fixedPenalty === undefined && this.penalty >= MOST_PENALTY;
  }

  /**
   * The next point and multipliers, after a round that ended in `state` with this step and these
   * gaps. The step is in units of `scale`.
   */
  next(
    state: Float64Array,
    step: Float64Array,
    gaps: Float64Array,
    scale: Float64Array,
  ): Float64Array {
    const residual = Float64Array.of(...step, ...gaps), norm = vectorNorm(residual);
    const restart = this.#balance(vectorNorm(gaps), vectorNorm(step)) || norm > 2 * this.#lastNorm;
    this.#lastNorm = norm;
    if (norm < 0.9 * this.#leastNorm) [this.#leastNorm, this.#idle] = [norm, 0];
    else this.#idle++;
    this.movement = maxNorm(residual);
    if (restart) this.#mixer = new Anderson(MEMORY);
    if (restart || !(norm < NEAR)) return state;
    // A steady drift looks like a fixed point at infinity, so the leap must be limited.
    const leap = subtractVectors(this.#mixer.next(state, residual), state);
    const length = vectorNorm(leap.map((entry, i) => entry / (scale[i] ?? this.penalty)));
    return addVectors(
      state,
      leap,
      Math.min(1, Math.min(LONGEST_LEAP * norm, NEAR) / (length || 1)),
    );
  }

  /** Drops what it has seen of the rounds, whose units have changed. */
  forget(): void {
    this.#mixer = new Anderson(MEMORY);
    this.#primals = [];
  }

  /** Whether it changed the penalty. */
  #balance(primal: number, dual: number): boolean {
    if (this.fixedPenalty !== undefined) return false;
    const before = this.penalty, recent = this.#primals;
    recent.push(primal);
    if (recent.length < REST) return false;
    // Rounds that swing without settling need a higher penalty than this problem has had.
    const swings = recent.length >= 2 * SPELL && IMBALANCE * primal > dual &&
      Math.max(...recent.slice(-SPELL)) > Math.max(...recent.slice(-2 * SPELL, -SPELL));
    if (swings) this.#leastPenalty = 2 * before;
    if (dual > IMBALANCE ** 3 * primal) {
      this.#leastPenalty = Math.max(this.#leastPenalty / 2, LEAST_PENALTY);
    }
    if (swings || primal > IMBALANCE * dual) this.penalty = Math.min(2 * before, MOST_PENALTY);
    else if (dual > IMBALANCE * primal) this.penalty = Math.max(before / 2, this.#leastPenalty);
    if (this.penalty !== before) this.#primals = [];
    return this.penalty !== before;
  }
}
