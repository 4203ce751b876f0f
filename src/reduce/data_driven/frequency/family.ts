// Models of each order, from a fit to frequency samples.
import { hasCode, type TaskOptions, unlessSingular } from "../../../core/mod.ts";
import { spectralNorm, subtract, tabulate, toSparse } from "../../../linalg/mod.ts";
import { FirstOrderModel, frequencyResponse, poles } from "../../../systems/mod.ts";
import { refit } from "../../automatic/refit.ts";
import { reduce } from "../../reduce.ts";
import type { Candidate, Family } from "../candidate.ts";
import type { Reference } from "../poles/grow_poles.ts";
import { modalMatrices, modesOfPole, type Poles, statesOfPoles } from "../poles/modal_form.ts";
import type { PoleFit } from "../poles/pole_fit.ts";
import type { PoleFinder } from "../poles/vector_fitting.ts";
import type { FrequencyRegression } from "./regression.ts";

const LARGEST_DENSE_ORDER = 400;

/** The model of a fit, in which each pole has at most `rank` modes. */
function modelOf(problem: FrequencyRegression, fit: PoleFit, rank = Infinity): FirstOrderModel {
  const { rows, columns } = problem.spectrum.responses[0], { poles, coefficients } = fit;
  const entry = (row: number, i: number, j: number) =>
    problem.peak * coefficients.get(row, i + j * rows);
  const modes = statesOfPoles(poles).flatMap((states, k) =>
    modesOfPole(poles[k], [rows, columns], (i, j, state) => entry(states[state], i, j))
      .slice(0, rank)
  );
  const { A, B, C } = modalMatrices(modes, [rows, columns]);
  const D = tabulate(rows, columns, (i, j) => entry(coefficients.rows - 1, i, j));
  return new FirstOrderModel({ A: A.rows > LARGEST_DENSE_ORDER ? toSparse(A) : A, B, C, D });
}

/** The tops and flanks of the resonances in the band, where samples may have missed the most. */
function resonances({ spectrum: { range } }: FrequencyRegression, poles: Poles): number[] {
  return poles.flatMap(({ re, im }) => im > 0 ? [im + re, im, im - re] : [])
    .filter((omega) => omega > range[0] && omega < range[1]);
}

export async function frequencyFamily(
  problem: FrequencyRegression,
  reference: Reference,
  find: PoleFinder,
  { signal }: TaskOptions,
): Promise<Family> {
  const { spectrum: { frequencies, responses }, measure, peak } = problem, { fit } = reference;
  const whole = modelOf(problem, fit), band = [frequencies[0], frequencies.at(-1)!];
  const scales = Array.from(frequencies, (_, k) => 1 / fit.weighting.weights[2 * k]);

  async function gapAt(model: FirstOrderModel, points: readonly number[]): Promise<number> {
    const exact = await frequencyResponse(whole, points, { signal });
    return (await frequencyResponse(model, points, { signal })).reduce((worst, H, k) => {
      const size = measure === "peak" ? peak : spectralNorm(exact[k]);
      return Math.max(worst, spectralNorm(subtract(H, exact[k])) / size);
    }, 0);
  }

  async function measured(model: FirstOrderModel): Promise<Candidate> {
    const values = problem.tabulated(await frequencyResponse(model, frequencies, { signal }));
    const residual = subtract(problem.targets, values);
    const points = model === whole ? [] : resonances(problem, [...fit.poles, ...poles(model)]);
    const gap = Math.max(
      problem.errorOf(subtract(residual, fit.residual)),
      await gapAt(model, points),
    );
    return { model, residual, error: problem.errorOf(residual), gap };
  }

  async function compressed(order: number): Promise<FirstOrderModel[]> {
    try {
      const { model, stable } = await reduce(whole, { order, band, measure, signal });
      if (problem.stable && !stable) return [];
      if (reference.limit !== "noise") return [model];
      const target = { frequencies: [...frequencies], responses, scales };
      return [model, unlessSingular(() => refit(model, target, 0)) ?? model];
    } catch (error) {
      // The order is below the number of poles that are unstable or on the axis.
      if (hasCode(error, "unsolvable")) return [];
      throw error;
    }
  }

  return {
    problem,
    reference,
    full: await measured(whole),
    async at(order) {
      const candidates: Candidate[] = [];
      for (const model of await compressed(order)) candidates.push(await measured(model));
      if (candidates.length === 0 || Math.min(whole.inputs, whole.outputs) === 1) {
        const direct = await find(order, fit, fit.weighting);
        candidates.push(await measured(modelOf(problem, direct, 1)));
      }
      return candidates;
    },
  };
}
