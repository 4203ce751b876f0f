// Convection of a scalar field u with test functions v, and its stabilization, for any element.
import type { GaussPoint, Integrand } from "./quadrature.ts";

/** The velocity at a position. */
export type Velocity = (position: Float64Array) => ArrayLike<number>;

/** The derivative of node a's function along w. */
function along({ gradients }: Readonly<GaussPoint>, a: number, w: ArrayLike<number>): number {
  let sum = 0;
  for (let d = 0; d < w.length; d++) sum += w[d] * gradients[a * w.length + d];
  return sum;
}

/**
 * ∫ (w·∇u)·(v + s·∇v). Without the shift s it is Galerkin's convection term. With s from
 * {@link upwindShift} it is the streamline upwind Petrov–Galerkin one (Brooks and Hughes, 1982).
 */
export function convectionTerm(velocity: Velocity, shift?: Velocity): Integrand {
  return (point, local) => {
    const { weight, shapes, position } = point, w = velocity(position), s = shift?.(position);
    for (let a = 0, k = 0; a < shapes.length; a++) {
      const test = weight * (shapes[a] + (s ? along(point, a, s) : 0));
      for (let b = 0; b < shapes.length; b++) local[k++] += test * along(point, b, w);
    }
  };
}

/** ∫ u·(v + s·∇v): the capacity that goes with {@link convectionTerm}. It is not symmetric. */
export function upwindMassTerm(shift?: Velocity): Integrand {
  return (point, local) => {
    const { weight, shapes, position } = point, s = shift?.(position);
    for (let a = 0, k = 0; a < shapes.length; a++) {
      const test = weight * (shapes[a] + (s ? along(point, a, s) : 0));
      for (let b = 0; b < shapes.length; b++) local[k++] += test * shapes[b];
    }
  };
}

/** τ·w, with τ = h·(coth Pe − 1/Pe) / (2|w|) and Pe = h·|w| / (2κ), for elements of size h. */
export function upwindShift(velocity: Velocity, diffusivity: number, size: number): Velocity {
  return (position) => {
    const w = Array.from(velocity(position)), speed = Math.hypot(...w);
    const peclet = size * speed / (2 * diffusivity);
    // The difference cancels for slow flow, where its limit is Pe/3.
    const tau = peclet < 1e-3
      ? size ** 2 / (12 * diffusivity)
      : size * (1 / Math.tanh(peclet) - 1 / peclet) / (2 * speed);
    return w.map((component) => tau * component);
  };
}
