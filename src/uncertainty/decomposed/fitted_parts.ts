import { checkChoice, checkpoint, InputError, type TaskOptions } from "../../core/mod.ts";
import {
  type CouplingSurrogate,
  type CouplingSurrogateKind,
  fitCoupling,
} from "./coupling_surrogate.ts";
import type { LocalSample, SubsystemSamples } from "./sample_subsystems.ts";
import type { SurrogatePart } from "./surrogate_system.ts";
import type { Layout } from "./system.ts";

/** A subsystem with its samples, its place among the coefficients, and its surrogate. */
export interface FittedPart extends SurrogatePart {
  readonly name: string;
  readonly samples: readonly LocalSample[];
  readonly coupling?: CouplingSurrogate;
}

export const succeeded = (sample: LocalSample): sample is Required<LocalSample> =>
  sample.outputs !== undefined;

export function otherSystem(): never {
  throw new InputError("shape_mismatch", "The samples are not those of this system.");
}

export async function fitParts(
  layout: Layout,
  offline: SubsystemSamples,
  scales: readonly number[],
  options: TaskOptions & { readonly surrogate?: CouplingSurrogateKind },
): Promise<FittedPart[]> {
  const kind = checkChoice(
    "surrogate",
    options.surrogate ?? "auto",
    ["auto", "linear", "kriging"] as const,
  );
  let next = 0;
  const places = layout.links.map(({ name }) => offline.interfaces[name].modes.map(() => next++));
  const parts: FittedPart[] = [];
  for (const { name, inputs, receives, sends } of layout.parts) {
    await checkpoint(options, { stage: `fitting ${name}` });
    const [received, sent] = [receives, sends].map((links) =>
      links.flatMap((link) => places[link])
    );
    const samples = offline.subsystems[name] ?? otherSystem();
    if (samples[0].point.length !== inputs.length + received.length) otherSystem();
    const coupling = sent.length > 0
      ? await fitCoupling(samples.filter(succeeded), sent.map((j) => scales[j]), kind, options)
      : undefined;
    parts.push({ name, inputs, received, sent, samples, coupling, surrogate: coupling?.surrogate });
  }
  return parts;
}
