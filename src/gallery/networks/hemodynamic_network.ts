import { checkInteger } from "../../core/mod.ts";
import { tabulate, toSparse } from "../../linalg/mod.ts";
import { randomStream } from "../../random/mod.ts";
import { connectivity, type Network, type NetworkOptions } from "./connectivity.ts";

/** Options of {@link hemodynamicNetwork}. */
export interface HemodynamicOptions extends NetworkOptions {
  /** The number of brain regions, each with five states. Default: 8. */
  readonly regions?: number;
}

const DECAY = 0.65, FEEDBACK = 0.41, TRANSIT = 0.98, STIFFNESS = 0.32, EXTRACTION = 0.34;
const RESTING_VOLUME = 0.02, STIMULUS_SECONDS = 8, SECONDS_BETWEEN_STIMULI = 20;

/** One region's neural activity, dilating signal, inflow, volume and deoxyhaemoglobin. */
function balloon(): { rates: number[][]; signal: number[] } {
  const uptake = 1 + (1 - EXTRACTION) * Math.log(1 - EXTRACTION) / EXTRACTION;
  const [k1, k2, k3] = [7 * EXTRACTION, 2, 2 * EXTRACTION - 0.2];
  return {
    rates: [
      [0, 0, 0, 0, 0],
      [1, -DECAY, -FEEDBACK, 0, 0],
      [0, 1, 0, 0, 0],
      [0, 0, 1, -1 / STIFFNESS, 0].map((rate) => rate / TRANSIT),
      [0, 0, uptake, 1 - 1 / STIFFNESS, -1].map((rate) => rate / TRANSIT),
    ],
    signal: [0, 0, 0, k2 - k3, -k1 - k2].map((weight) => RESTING_VOLUME * weight),
  };
}

/**
 * Brain regions whose activity z′ = A·z + B·u is seen by fMRI, through the linearized balloon model
 * (Friston, Harrison and Penny, 2003). Only A is unknown. Two stimuli take turns, on the even and
 * the odd regions, for 8 s in every 20. The signal is read twice a second for a minute.
 */
export function hemodynamicNetwork(options: HemodynamicOptions = {}): Network {
  const regions = checkInteger("regions", options.regions ?? 8, 1), { rates, signal } = balloon();
  const each = signal.length, size = each * regions, regionOf = (i: number) => Math.floor(i / each);
  return {
    A: toSparse(
      tabulate(size, size, (i, j) => regionOf(i) === regionOf(j) ? rates[i % each][j % each] : 0),
    ),
    unknowns: Array.from({ length: regions ** 2 }, (_, k) => ({
      row: each * Math.floor(k / regions),
      column: each * (k % regions),
    })),
    B: tabulate(size, 2, (i, stimulus) => Number(i % each === 0 && regionOf(i) % 2 === stimulus)),
    C: tabulate(regions, size, (region, j) => regionOf(j) === region ? signal[j % each] : 0),
    input(time) {
      const block = Math.floor(time / SECONDS_BETWEEN_STIMULI);
      const on = time % SECONDS_BETWEEN_STIMULI < STIMULUS_SECONDS;
      return [0, 1].map((stimulus) => Number(on && block % 2 === stimulus));
    },
    timeStep: 0.1,
    steps: 600,
    readEvery: 5,
    ...connectivity(regions, options, randomStream(options.seed)),
  };
}
