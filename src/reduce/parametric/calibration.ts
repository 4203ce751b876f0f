/**
 * The ratio of the true error to the product of the residuals, for each decade of frequency. It
 * stands for ‖K⁻¹‖ on those residuals, and every full solve measures it anew.
 */
export class Calibration {
  readonly #ratios = new Map<number, number>();

  /** The ratio in this decade, or in the nearest that has been measured. */
  ratioAt(omega: number): number {
    const decade = decadeOf(omega);
    let nearest = Infinity, ratio = Infinity;
    for (const [known, value] of this.#ratios) {
      const distance = Math.abs(known - decade);
      if (distance < nearest) [nearest, ratio] = [distance, value];
    }
    return ratio;
  }

  /** An error that is `negligible` may be rounding, so it can only lower the ratio. */
  observe(omega: number, ratio: number, negligible: boolean): void {
    const earlier = this.#ratios.get(decadeOf(omega)) ?? ratio;
    if (!(ratio < Infinity) || negligible && ratio > this.ratioAt(omega)) return;
    // An error can be small by chance, so the ratio rises at once but falls by halves.
    const fallen = Math.sqrt(earlier) * Math.sqrt(Math.max(ratio, 1e-4 * earlier));
    if (Math.max(ratio, fallen) > 0) this.#ratios.set(decadeOf(omega), Math.max(ratio, fallen));
    else this.#ratios.set(decadeOf(omega), Number.MIN_VALUE);
  }
}

export function decadeOf(omega: number): number {
  return omega > 0 ? Math.floor(Math.log10(omega)) : 0;
}
