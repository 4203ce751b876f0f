import type { Integrand } from "./quadrature.ts";

/** ∫ c·∂u·∂v along one axis: a part of the diffusion term, which stretching weights by itself. */
export function axialDiffusionTerm(coefficient: number, axis: number): Integrand {
  return ({ weight, gradients, position: { length: dimension } }, local) => {
    for (let a = axis, k = 0; a < gradients.length; a += dimension) {
      for (let b = axis; b < gradients.length; b += dimension) {
        local[k++] += coefficient * weight * (gradients[a] * gradients[b]);
      }
    }
  };
}
