/** What a radius rule sees of a step. */
export interface StepQuality {
  /** The radius in which the step was taken. */
  readonly radius: number;
  /** The step's length, in the norm of the region. */
  readonly length: number;
  /** The actual decrease over the predicted one; −∞ if there is no trial point or no prediction. */
  readonly ratio: number;
  readonly accepted: boolean;
}

/** The constants of {@link radiusRule}. */
export interface RadiusRuleSettings {
  /** The region shrinks after a rejection, or a ratio below this. Default: 0.25. */
  readonly shrinkBelow?: number;
  /** It grows at a ratio of at least this. Default: 0.75. */
  readonly growFrom?: number;
  /** But not at a ratio above this. Default: no limit. */
  readonly growUpTo?: number;
  /** The factor by which it shrinks. Default: 0.5. */
  readonly shrink?: number;
  /** The factor by which it grows. Default: 2. */
  readonly grow?: number;
  /** What shrinks: the radius (the default), or the step's length if that is less. */
  readonly shrinkFrom?: "radius" | "step";
  /** What grows: the radius (the default), or the step's length, which never lowers the radius. */
  readonly growOn?: "radius" | "step";
}

/** The usual rule for the next radius. */
export function radiusRule(settings: RadiusRuleSettings = {}): (step: StepQuality) => number {
  const { shrinkBelow = 0.25, growFrom = 0.75, growUpTo = Infinity } = settings;
  const { shrink = 0.5, grow = 2, shrinkFrom, growOn } = settings;
  return ({ radius, length, ratio, accepted }) => {
    if (!accepted || ratio < shrinkBelow) {
      return shrink * (shrinkFrom === "step" && length > 0 ? Math.min(length, radius) : radius);
    }
    if (ratio < growFrom || ratio > growUpTo) return radius;
    return growOn === "step" ? Math.max(radius, grow * length) : grow * radius;
  };
}
