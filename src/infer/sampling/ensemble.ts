import { checkpoint, type TaskOptions } from "../../core/mod.ts";
import type { Chain } from "./chain.ts";

const STEPS_BETWEEN_CHECKPOINTS = 16;

/** Chains that advance side by side, so that each may have a call under way. */
export class Ensemble {
  #done = 0;
  /** All chains wait for it together. Otherwise one would race ahead while the others pause. */
  #pause: Promise<void> | undefined;

  /** `length` is the number of steps that each chain will take in all. */
  constructor(
    readonly chains: readonly Chain[],
    readonly length: number,
    readonly options: TaskOptions,
  ) {}

  /** Repeats `act` on every chain. After an error, the calls under way are waited for. */
  async advance(
    stage: string,
    steps: number,
    act: (chain: Chain, index: number, step: number) => Promise<unknown>,
  ): Promise<void> {
    const errors: unknown[] = [], total = this.length * this.chains.length;
    await Promise.all(this.chains.map(async (chain, index) => {
      try {
        for (let step = 0; step < steps && errors.length === 0; step++) {
          await act(chain, index, step);
          if (++this.#done % STEPS_BETWEEN_CHECKPOINTS === 0 || this.#done === total) {
            this.#pause = checkpoint(this.options, { stage, fraction: this.#done / total });
          }
          await this.#pause;
        }
      } catch (error) {
        errors.push(error);
      }
    }));
    if (errors.length > 0) throw errors[0];
  }
}
