import { addVectors, subtractVectors, vectorNorm } from "../../linalg/mod.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import { Region } from "../calibration/region.ts";
import type { ModelSource } from "../filter/model_source.ts";
import { together } from "./analysis.ts";
import { analysisModels } from "./analysis_models.ts";
import type { System, SystemDesign } from "./system.ts";

/** Models of a design's objective and constraints, from one model for each discipline. */
export class SystemModels implements ModelSource<SystemDesign> {
  readonly sources: readonly ModelSource[];
  readonly firstOrder: boolean;
  /** How far each target moved with the others, at the start. */
  readonly #firstPassed: number[] = [];

  /** Every discipline must have answered once. */
  constructor(private readonly system: System, private readonly followsScales: boolean) {
    this.sources = system.analyses.map((analysis) => analysisModels(system, analysis));
    this.firstOrder = this.sources.every(({ firstOrder }) => firstOrder);
  }

  async build(
    region: Region,
    center: SystemDesign,
    withoutCheap?: boolean,
  ): Promise<LocalModel | undefined> {
    this.system.functions.forget();
    const models = await this.#buildEach(region, center, withoutCheap);
    if (models && this.followsScales) await this.#rescale(region, models);
    return models && assemble(this.system, region, center, models);
  }

  isSound(region: Region, { responses }: SystemDesign): boolean {
    return this.sources.every((source, d) => source.isSound(region, responses[d]));
  }

  async improve(region: Region, { responses }: SystemDesign, limit?: number): Promise<boolean> {
    const tasks = this.sources.map((source, d) => source.improve(region, responses[d], limit));
    return (await together(tasks)).includes(true);
  }

  refine(): boolean {
    return this.sources.map((source) => source.refine()).includes(true);
  }

  /** Scales the targets, from the models around a design. */
  async scaleTargets(start: SystemDesign, radius: number): Promise<void> {
    const { system } = this, region = new Region(system.box, start.x, radius, system.scale.slice());
    const models = await this.#buildEach(region, start, false);
    if (models) await this.#rescale(region, models);
  }

  /** Scales each target by how far it moves with its discipline's inputs. */
  async #rescale({ origin, variables, radius }: Region, models: LocalModel[]): Promise<void> {
    const { system } = this, split = variables.filter((i) => i < system.designSize).length;
    for (const [d, model] of models.entries()) {
      const rows = await model.jacobian(origin);
      if (!rows) continue;
      system.analyses[d].writes.forEach((i, k) => {
        // Around a loop of strong coupling, the targets' scales would inflate each other.
        const passed = this.#firstPassed[i] ??= vectorNorm(rows[k].subarray(split)) / radius;
        const direct = rows[k].subarray(0, split).reduce((sum, slope) => sum + Math.abs(slope), 0);
        system.learnReach(i, passed + direct / radius);
      });
    }
  }

  async #buildEach(
    region: Region,
    { responses }: SystemDesign,
    withoutCheap?: boolean,
  ): Promise<LocalModel[] | undefined> {
    const models = await together(
      this.sources.map((source, d) => source.build(region, responses[d], withoutCheap)),
    );
    return models.every((model) => model !== undefined) ? models : undefined;
  }
}

/** The system's functions and the gaps of its targets, with these models for the disciplines. */
export function assemble(
  { analyses, functions, targets, designSize }: System,
  region: Region,
  center: SystemDesign,
  models: readonly LocalModel[],
): LocalModel {
  const answered = [...center.x.keys()].slice(designSize).filter((i) => !targets.includes(i));
  /** Sorts the entries of every discipline into outputs, by their place in a point, and the rest. */
  function split<T>(parts: readonly ArrayLike<T>[]): { outputs: T[]; local: T[] } {
    const outputs: T[] = [];
    const local = analyses.flatMap(({ writes }, d) => {
      writes.forEach((i, k) => outputs[i] = parts[d][k]);
      return Array.from(parts[d]).slice(writes.length);
    });
    return { outputs, local };
  }
  async function after(step: Float64Array) {
    const changes = await fromEach(models, (model) => model.change(step));
    if (!changes) return undefined;
    const point = region.pointAt(step), { outputs, local } = split(changes);
    for (const i of answered) point[i] = center.filled[i] + outputs[i];
    return { point, outputs, local };
  }
  return {
    async change(step) {
      const there = await after(step),
        [own] = there ? await functions.evaluateAll([there.point]) : [];
      return there && own && Float64Array.of(
        ...subtractVectors(own, center.output.subarray(0, own.length)),
        ...there.local,
        ...targets.map((i) => there.outputs[i] - (there.point[i] - center.x[i])),
      );
    },
    async jacobian(step) {
      const there = await after(step), own = there && await functions.jacobian(there.point);
      const rows = own && await fromEach(models, (model) => model.jacobian(step));
      if (!own || !rows) return undefined;
      const { outputs, local } = split(rows);
      const chained = own.map((row) =>
        answered.reduce((sum, i) => addVectors(sum, outputs[i], row[i]), region.toStepGradient(row))
      );
      const gaps = targets.map((i) =>
        outputs[i].map((slope, k) => region.variables[k] === i ? slope - region.widths[k] : slope)
      );
      return [...chained, ...local, ...gaps];
    },
  };
}

async function fromEach<T>(
  models: readonly LocalModel[],
  ask: (model: LocalModel) => Promise<T | undefined>,
): Promise<T[] | undefined> {
  const answers: T[] = [];
  for (const model of models) {
    const answer = await ask(model);
    if (!answer) return undefined;
    answers.push(answer);
  }
  return answers;
}
