/**
 * The model's errors, stage by stage. They fall with the square of the resolution for a smooth
 * objective, in proportion to it at a kink, and not at all in noise.
 */
export class ErrorTrend {
  readonly #stages: { resolution: number; error: number }[] = [];
  #errors: number[] = [];

  /** Notes how far the model was off at a new point. */
  note(error: number): void {
    this.#errors.push(Math.abs(error));
  }

  /** Ends the work at one resolution, and gives its typical error if that has hardly fallen. */
  endStage(resolution: number): number | undefined {
    const errors = this.#errors, previous = this.#stages.at(-1);
    this.#errors = [];
    if (errors.length < 2) return undefined;
    const error = errors.sort((a, b) => a - b)[errors.length >> 1];
    this.#stages.push({ resolution, error });
    return previous && error > previous.error / 4 ? error : undefined;
  }

  /** Whether the last slopes were wrong by over `slope`, and no better than much coarser ones. */
  showsKink(slope: number): boolean {
    const last = this.#stages.at(-1);
    const coarse = last &&
      this.#stages.findLast((stage) => stage.resolution > 40 * last.resolution);
    if (!last || !coarse) return false;
    return last.error / last.resolution > Math.max(slope, coarse.error / coarse.resolution / 5);
  }
}
