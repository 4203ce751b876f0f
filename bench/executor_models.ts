// The module that the workers of executors.ts serve.
import { complex } from "../mod.ts";
import { galleryModel } from "../src/gallery/mod.ts";
import { frobeniusNorm } from "../src/linalg/mod.ts";
import { transferFunction } from "../src/systems/mod.ts";

/** Assembles a heat model of 10 000 states, and gives its largest gain at some frequencies. */
export function heatGain(frequencies: number[]): number {
  const H = transferFunction(galleryModel("heat", { size: 10_000 }));
  return Math.max(...frequencies.map((frequency) => frobeniusNorm(H(complex(0, frequency)))));
}

export function first(x: Float64Array): number {
  return x[0];
}
