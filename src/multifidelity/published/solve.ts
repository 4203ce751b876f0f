// The published methods, each of which picks its scheme from the constraints that it finds.
import { InputError } from "../../core/mod.ts";
import { maxNorm } from "../../linalg/mod.ts";
import { type Outcome, trustRegion } from "../../optimize/mod.ts";
import { nearestFeasiblePoint } from "../feasible_points.ts";
import { type Design, Fidelities } from "../fidelities.ts";
import { PenaltyScheme } from "./cheap_constraints.ts";
import { FeasibilityPhase, FeasibleScheme } from "./costly_constraints.ts";
import { type ManagedScheme, PUBLISHED_TOLERANCE } from "./managed_scheme.ts";
import {
  type additiveCorrection,
  correctionBuilder,
  type ModelBuilder,
  rbfBuilder,
} from "./model_builders.ts";
import { NestedScheme } from "./nested.ts";
import { UnconstrainedScheme } from "./unconstrained.ts";

const scaleOf = ({ scale, x0 }: Fidelities) => scale ?? x0.map(() => 1);

/** The fully linear RBF calibration, with fusion if there are several cheap models. */
export function solveByRbf(fidelities: Fidelities): Promise<Outcome> {
  return manage(fidelities, rbfBuilder(fidelities, fidelities.cheapModels(scaleOf(fidelities))));
}

/** A first-order correction of the one cheap model. */
export function solveByCorrection(
  fidelities: Fidelities,
  correct: typeof additiveCorrection,
): Promise<Outcome> {
  const [cheap] = fidelities.cheapModels(scaleOf(fidelities));
  return manage(fidelities, correctionBuilder(fidelities, cheap, correct));
}

/** The hierarchy of two cheap models, of which the better comes first. */
export async function solveNested(fidelities: Fidelities): Promise<Outcome> {
  const scale = scaleOf(fidelities), start = await fidelities.start(scale);
  if (!start) return fidelities.withoutStart();
  fidelities.refuseConstraints(start);
  return await runScheme(
    fidelities,
    start,
    new NestedScheme(fidelities, scale, (problem, options) => {
      const inner = new Fidelities("rbf", problem, options);
      return inner.run.complete(() => solveByRbf(inner));
    }),
  );
}

async function manage(fidelities: Fidelities, builder: ModelBuilder): Promise<Outcome> {
  const scale = scaleOf(fidelities),
    project = (x: Float64Array) => nearestFeasiblePoint(fidelities, x, scale);
  const start = await fidelities.start(
    scale,
    fidelities.problem.hardConstraints ? project : undefined,
  );
  if (!start) return fidelities.withoutStart();
  const { isEquality } = start.constraints, costlyCount = start.output.length - 1;
  if (costlyCount === 0) {
    const Scheme = isEquality.length === 0 ? UnconstrainedScheme : PenaltyScheme;
    return await runScheme(fidelities, start, new Scheme(fidelities, builder, scale));
  }
  if (isEquality.slice(0, costlyCount).includes(true)) {
    const message = `The method ${fidelities.run.method} takes no costly equalities. Use adaptive.`;
    throw new InputError("unsupported", message);
  }
  const phase = new FeasibilityPhase(fidelities, builder, scale);
  const outcome = await runScheme(
    fidelities,
    await fidelities.at(await project(start.x)) ?? start,
    phase,
  );
  const { found } = phase;
  return found
    ? await runScheme(fidelities, found, new FeasibleScheme(fidelities, builder, scale))
    : outcome;
}

/** Runs a scheme with the published radii. */
async function runScheme(
  fidelities: Fidelities,
  start: Design,
  scheme: ManagedScheme,
): Promise<Outcome> {
  const { run, box, options } = fidelities, scale = scaleOf(fidelities);
  if (box.lower.every((lower, i) => lower === box.upper[i])) {
    return { status: "converged", point: start };
  }
  const free = start.constraints.values.length === 0;
  const { radius = free ? Math.max(10, maxNorm(start.x.map((x, i) => x / scale[i]))) : 1 } =
    options;
  const minRadius = (options.tolerance ?? PUBLISHED_TOLERANCE) / 1000;
  return await trustRegion(run, start, scheme, {
    radius,
    minRadius,
    maxRadius: (free ? 1000 : 20) * radius,
  });
}
