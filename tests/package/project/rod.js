// A rod of lumped masses whose response has a closed form, and the jobs that need no file system.
import { FirstOrderModel, ParametricModel, reduce } from "@abridge/mor";
import { serializeModel } from "@abridge/mor/formats";
import { parseOnlineModel } from "@abridge/mor/online";

export const ORDER = 120, TOLERANCE = 1e-6;

const list = (entry) => Array.from({ length: ORDER }, (_, i) => entry(i));
const conduction = list((i) => list((j) => i === j ? -2 : Number(Math.abs(i - j) === 1)));
const ports = { B: list((i) => [Number(i === 0)]), C: [list((i) => Number(i === 0))] };

export const rod = () => new FirstOrderModel({ A: conduction, ...ports });

/** |H − closed form| at ω, from the rod's sine modes, with every node losing heat at this rate. */
export function errorAt(omega, re, im, loss = 0) {
  for (let k = 1; k <= ORDER; k++) {
    const angle = k * Math.PI / (ORDER + 1), rate = 2 - 2 * Math.cos(angle) + loss;
    const weight = 2 / (ORDER + 1) * Math.sin(angle) ** 2 / (rate ** 2 + omega ** 2);
    re -= weight * rate;
    im += weight * omega;
  }
  return Math.hypot(re, im);
}

export function onlineError(model, loss) {
  const frequencies = [0, 1e-3, 0.1, 10],
    { real, imaginary } = model.frequencyResponse(frequencies);
  return Math.max(
    ...frequencies.map((omega, k) => errorAt(omega, real[k][0][0], imaginary[k][0][0], loss)),
  );
}

/** Reduces, saves and reads back the rod, plain and with a parameter. Its peak is below 1. */
export async function reduceInMemory() {
  const lossy = new ParametricModel({
    kind: "first-order",
    parameters: [{ name: "loss", lower: 0.01, upper: 1 }],
    A: [conduction, { matrix: list((i) => list((j) => -Number(i === j))), coefficient: "loss" }],
    ...ports,
  });
  const results = [];
  for (const [full, loss] of [[rod()], [lossy, 0.3]]) {
    const { model } = await reduce(full, { tolerance: TOLERANCE });
    const saved = parseOnlineModel(serializeModel(model, "json"));
    const error = onlineError(loss ? saved.at({ loss }) : saved, loss);
    results.push({ order: saved.order, error });
  }
  return results;
}
