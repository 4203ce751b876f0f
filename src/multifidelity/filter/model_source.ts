import type { Sample } from "../../optimize/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import {
  completeSpan,
  isPoised,
  type Poisedness,
  type ProbeSettings,
  type SampledFunction,
} from "../calibration/affine_points.ts";
import type { CheapModel } from "../calibration/cheap_model.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import type { Region } from "../calibration/region.ts";
import { TaylorCalibrator } from "../calibration/taylor_calibration.ts";

/** Makes models of a costly vector function, around centres of type C. */
export interface ModelSource<C = Sample<Float64Array>> {
  /** Whether the gradients at the centre are right in a region of any size. */
  readonly firstOrder: boolean;
  /** Nothing if the function fails on every side. */
  build(region: Region, center: C, withoutCheap?: boolean): Promise<LocalModel | undefined>;
  /** Whether a model of the region would be fully linear. */
  isSound(region: Region, center: C): boolean;
  /** Evaluates up to `limit` of the points that it lacks for that. False if it gained none. */
  improve(region: Region, center: C, limit?: number): Promise<boolean>;
  /** Turns to better differences, if it takes any and there are better. */
  refine(): boolean;
}

/** What every source of first-order consistent models has in common. */
export const FIRST_ORDER = {
  firstOrder: true,
  isSound: (): boolean => true,
  improve: (): Promise<boolean> => Promise.resolve(false),
} as const;

const POISEDNESS: Poisedness = { reach: 5, threshold: 0.03 };

/** Models that are calibrated to values alone. */
export function sampledModels(
  costly: SampledFunction,
  cheap: readonly CheapModel[],
  probing: (region: Region) => Pick<ProbeSettings, "admit"> & { readonly random: RandomStream },
): ModelSource {
  const calibrator = new TaylorCalibrator(costly);
  const isSound = (region: Region) => region.size === 0 || isPoised(region, costly, POISEDNESS);
  async function improve(region: Region, _: unknown, limit?: number): Promise<boolean> {
    const before = costly.samples.length;
    if (!isSound(region)) {
      await completeSpan(region, costly, { ...POISEDNESS, ...probing(region), limit });
    }
    return costly.samples.length > before;
  }
  return {
    firstOrder: false,
    isSound,
    improve,
    refine: () => false,
    async build(region, center, withoutCheap) {
      const calibrate = () => calibrator.calibrate(region, center, withoutCheap ? [] : cheap);
      const first = await calibrate();
      return (first ?? (await improve(region, center) ? await calibrate() : undefined))?.model;
    },
  };
}
