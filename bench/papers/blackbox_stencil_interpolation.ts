import type { Paper } from "./figure.ts";
import { steadyReactor } from "./stencil/steady_reactor.ts";
import { transientReactor } from "./stencil/transient_reactor.ts";
import { twoPhase } from "./stencil/two_phase.ts";

export const paper: Paper = {
  citation: "Chen (2012), Blackbox stencil interpolation method for model reduction",
  async reproduce(note = () => {}) {
    const figures = [...await steadyReactor(note), ...await transientReactor(note)];
    await twoPhase(note);
    return figures;
  },
};
