// The rules for the weight are quadratic forms in the data, which Gauss quadrature from one Krylov
// space gives without any singular vector (Golub and von Matt, 1997). The trace in cross-validation
// is estimated from a second one, of random signs.
import { checkInteger, checkpoint } from "../../core/mod.ts";
import { columnVector, type DenseMatrix, frobeniusNorm } from "../../linalg/mod.ts";
import { randomStream } from "../../random/mod.ts";
import { lessAlong } from "./blocks.ts";
import type { Covariance } from "./covariance/types.ts";
import type { FreePart } from "./estimator.ts";
import type { BlockMap } from "./linear_map.ts";
import { Projection, ROUNDING } from "./spectrum/projection.ts";
import { DEFAULT_MAX_RANK, type SpectrumOptions } from "./spectrum/types.ts";
import { type Choice, chooseWeight, type Expansion, type Rule } from "./weight_rules.ts";

const FIRST_STEPS = 20;
const GROWTH = 1.4;
/** The relative change of the weight at which it has settled. */
const SETTLED = 1e-3;

/** The singular values as nodes, and the share of a vector's squared norm at each. */
interface Quadrature {
  readonly nodes: readonly { readonly value: number; readonly mass: number }[];
  /** The share at zero. */
  readonly rest: number;
  readonly exact: boolean;
}

const NO_QUADRATURE: Quadrature = { nodes: [], rest: 0, exact: true };

async function quadrature(
  projection: Projection,
  start: DenseMatrix,
  steps: number,
): Promise<Quadrature> {
  const { left } = projection, total = frobeniusNorm(start) ** 2;
  if (left.size === 0 && left.append(start).added === 0) return NO_QUADRATURE;
  while (projection.projected < Math.min(steps, left.size)) {
    left.append(await projection.image(await projection.project()));
  }
  const ritz = projection.ritz();
  const nodes = Array.from(
    ritz.values,
    (value, k) => ({ value, mass: total * ritz.left.get(0, k) ** 2 }),
  )
    .filter(({ value }) => value > ROUNDING * ritz.values[0]);
  const rest = Math.max(nodes.reduce((rest, { mass }) => rest - mass, total), 0);
  return { nodes, rest, exact: projection.projected === left.size };
}

function expansionOf(data: Quadrature, probe: Quadrature | undefined, count: number): Expansion {
  const nodes = [
    ...data.nodes.map(({ value, mass }) => ({ value, mass, copies: probe ? 0 : 1 })),
    ...(probe?.nodes ?? []).map(({ value, mass }) => ({ value, mass: 0, copies: mass })),
  ].sort((a, b) => b.value - a.value);
  return {
    values: Float64Array.from(nodes, ({ value }) => value),
    coordinates: Float64Array.from(nodes, ({ mass }) => Math.sqrt(mass)),
    multiplicities: Float64Array.from(nodes, ({ copies }) => copies),
    unfitted: data.rest,
    spare: probe?.rest ?? count - nodes.length,
  };
}

export async function weightByQuadrature(
  map: BlockMap,
  { prior, free }: { readonly prior: Covariance; readonly free?: FreePart },
  data: DenseMatrix,
  rule: Rule,
  options: SpectrumOptions,
): Promise<{ choice: Choice; expansion: Expansion; settled: boolean }> {
  const most = checkInteger("maxRank", options.maxRank ?? DEFAULT_MAX_RANK, 1);
  const penalized = (x: DenseMatrix) => free ? lessAlong(free.U, x) : x;
  const signs = randomStream(options.seed).split("trace").normals(map.rows).map(Math.sign);
  using ofData = new Projection(map, prior), ofSigns = new Projection(map, prior);
  for (let steps = Math.min(FIRST_STEPS, most), last = NaN;;) {
    const fit = await quadrature(ofData, penalized(data), steps);
    const trace = rule.name === "gcv"
      ? await quadrature(ofSigns, penalized(columnVector(signs)), steps)
      : undefined;
    const expansion = expansionOf(fit, trace, map.rows);
    const choice = chooseWeight(expansion, rule, map.rows);
    const settled = fit.exact && (trace?.exact ?? true) ||
      choice.warnings.length === 0 && Math.abs(choice.value / last - 1) <= SETTLED;
    if (settled || steps === most) return { choice, expansion, settled };
    await checkpoint(options, { stage: `Choosing the weight, ${steps} steps` });
    [steps, last] = [Math.min(Math.ceil(GROWTH * steps), most), choice.value];
  }
}
