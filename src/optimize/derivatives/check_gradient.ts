import { checkPositive, InputError } from "../../core/mod.ts";
import { jacobianReader } from "../evaluation/readers.ts";
import type { JacobianLike, PointFunction } from "../problem.ts";
import { CENTRAL } from "./differences.ts";
import { openProbe, type ProbeOptions, slopesOf } from "./finite_differences.ts";

/** Options of {@link checkGradient}. */
export interface GradientCheckOptions extends ProbeOptions {
  /** The relative error allowed in an entry, beyond that of the differences. Default: 1e-5. */
  readonly tolerance?: number;
  /** The relative step of the central differences. Default: 7e-6. */
  readonly differenceStep?: number;
}

/** An entry of a derivative that differences contradict. */
export interface GradientMismatch {
  /** The output of the function, counted from 0. */
  readonly output: number;
  /** The variable, counted from 0. */
  readonly variable: number;
  /** The entry as given. */
  readonly given: number;
  /** The entry by differences. */
  readonly estimated: number;
  /** Their difference, over the larger of them. */
  readonly error: number;
}

/** What {@link checkGradient} found. */
export interface GradientCheck {
  /** Whether there is no mismatch. */
  readonly agrees: boolean;
  /** The entries that seem wrong, the worst first. */
  readonly mismatches: readonly GradientMismatch[];
}

/**
 * Compares a gradient, or the Jacobian of a vector function, with central differences at two steps,
 * for 4n + 1 calls. The gap between the two estimates their own error, so that neither a zero entry
 * nor noise raises a false alarm. Fixed variables are not checked.
 */
export async function checkGradient(
  f: PointFunction<ArrayLike<number> | number>,
  gradient: PointFunction<ArrayLike<number> | JacobianLike>,
  x: ArrayLike<number>,
  options: GradientCheckOptions = {},
): Promise<GradientCheck> {
  const tolerance = checkPositive("tolerance", options.tolerance ?? 1e-5);
  const step = checkPositive("differenceStep", options.differenceStep ?? CENTRAL.step);
  const probe = await openProbe(f, x, options), { lower, upper } = probe.evaluator.box;
  const rows = jacobianReader(x.length)(await gradient(probe.x.slice()), "gradient");
  if (!rows) throw new InputError("not_finite", "gradient has an entry that is not finite at x.");
  if (rows.length !== probe.values.length) {
    const message = `gradient has ${rows.length} rows, but f has ${probe.values.length} outputs.`;
    throw new InputError("shape_mismatch", message);
  }
  const fine = await slopesOf(probe, { central: true, step });
  const coarse = await slopesOf(probe, { central: true, step: 3 * step });
  const mismatches: GradientMismatch[] = [];
  rows.forEach((row, output) =>
    row.forEach((given, variable) => {
      const size = Math.max(Math.abs(probe.x[variable]), probe.scale[variable]);
      const offset = Math.min(step * size, upper[variable] - lower[variable]);
      const estimated = fine[output][variable],
        larger = Math.max(Math.abs(given), Math.abs(estimated));
      const doubt = 4 * Math.abs(estimated - coarse[output][variable]) +
        16 * Number.EPSILON * Math.abs(probe.values[output]) / offset;
      const gap = Math.abs(given - estimated);
      if (offset === 0 || gap <= tolerance * larger + doubt) return;
      mismatches.push({ output, variable, given, estimated, error: gap / larger });
    })
  );
  return {
    agrees: mismatches.length === 0,
    mismatches: mismatches.sort((a, b) => b.error - a.error),
  };
}
