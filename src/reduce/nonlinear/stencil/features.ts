// From the values around a node to the regressor's inputs.
import { checkedVector } from "../../../linalg/mod.ts";
import type { StencilPoint } from "./grid_stencil.ts";
import type { Frame, Layout } from "./runs.ts";
import type { Neighborhood } from "./types.ts";

export interface Features {
  of(around: Neighborhood): Float64Array;
  /** What a feature is called in a message, for a stencil of that many points. */
  name(index: number, points: number): string;
}

/** `stateAt` is asked for the points that are nodes, by their place in the stencil. */
export function neighborhood(
  node: number,
  points: readonly StencilPoint[],
  frame: Frame,
  stateAt: (node: number, place: number) => number,
): Neighborhood {
  const state = new Float64Array(points.length), fields: Record<string, Float64Array> = {};
  points.forEach((point, place) => {
    if (typeof point === "number") state[place] = stateAt(point, place);
    else state[place] = "input" in point ? frame.input[point.input] : point.value;
  });
  for (const [name, read] of Object.entries(frame.fields)) {
    fields[name] = state.map((_, k) => read(typeof points[k] === "number" ? points[k] : node));
  }
  return { state, fields, input: frame.input, parameters: frame.parameters };
}

export function givenFeatures(features: (around: Neighborhood) => ArrayLike<number>): Features {
  return {
    of: (around) => checkedVector("The result of features", features(around)),
    name: (index) => `feature ${index}`,
  };
}

/** Everything as it is. The state at place `hidden` reads as zero, which no regressor is shown. */
export function plainFeatures(layout: Layout, hidden?: number): Features {
  const blocks = ["the state", ...layout.fields.map((name) => `the field ${name}`)];
  const globals = layout.parameters.map((name) => `the parameter ${name}`);
  if (layout.learnsInputs) { for (let k = 0; k < layout.inputs; k++) globals.push(`input ${k}`); }
  return {
    of({ state, fields, input, parameters }) {
      const size = state.length, first = blocks.length * size;
      const features = new Float64Array(first + globals.length);
      features.set(state);
      if (hidden !== undefined) features[hidden] = 0;
      layout.fields.forEach((name, f) => features.set(fields[name], (f + 1) * size));
      layout.parameters.forEach((name, p) => features[first + p] = parameters[name]);
      if (layout.learnsInputs) features.set(input, first + layout.parameters.length);
      return features;
    },
    name: (index, points) =>
      blocks[Math.floor(index / points)] ?? globals[index - blocks.length * points],
  };
}
