import type { ElementForm } from "./assemble.ts";
import type { Material } from "./brick_element.ts";
import { overQuadrilateral } from "./quadrature.ts";

type Elasticity = Omit<Material, "density">;

function planeStressConstants({ youngsModulus, poissonsRatio }: Elasticity) {
  const shear = youngsModulus / (2 + 2 * poissonsRatio);
  return { shear, lame: 2 * shear * poissonsRatio / (1 - poissonsRatio) };
}

/** The stiffness of a bilinear quadrilateral of unit thickness, in plane stress. */
export function planeStressStiffness(material: Elasticity): ElementForm {
  const { shear, lame } = planeStressConstants(material);
  return overQuadrilateral(({ weight, gradients: g }, local) => {
    for (let row = 0; row < 8; row++) {
      for (let column = 0; column < 8; column++) {
        const a = row & 6, i = row & 1, b = column & 6, j = column & 1;
        const laplacian = i === j ? g[a] * g[b] + g[a + 1] * g[b + 1] : 0;
        local[8 * row + column] += weight *
          (lame * (g[row] * g[column]) + shear * (g[a + j] * g[b + i] + laplacian));
      }
    }
  });
}

/**
 * The derivative of uᵀKu by each coordinate of each node, for that stiffness and fixed u. It is
 * exact: ∫ (σ:∇u δₖⱼ − 2σᵢⱼ ∂ₖuᵢ) ∂ⱼN by the same quadrature. `next` gives u on element after element.
 */
export function planeStressSensitivity(
  material: Elasticity,
  next: () => Float64Array,
): ElementForm {
  const { shear, lame } = planeStressConstants(material);
  let u: Float64Array;
  const form = overQuadrilateral(({ weight, gradients: g }, local) => {
    const slope = (i: number, k: number) =>
      u[i] * g[k] + u[2 + i] * g[2 + k] + u[4 + i] * g[4 + k] + u[6 + i] * g[6 + k];
    const ux = slope(0, 0), uy = slope(0, 1), vx = slope(1, 0), vy = slope(1, 1);
    const sxx = lame * (ux + vy) + 2 * shear * ux, syy = lame * (ux + vy) + 2 * shear * vy;
    const sxy = shear * (uy + vx), energy = sxx * ux + syy * vy + sxy * (uy + vx);
    for (let a = 0; a < 8; a += 2) {
      const fx = sxx * g[a] + sxy * g[a + 1], fy = sxy * g[a] + syy * g[a + 1];
      local[a] += weight * (energy * g[a] - 2 * (fx * ux + fy * vx));
      local[a + 1] += weight * (energy * g[a + 1] - 2 * (fx * uy + fy * vy));
    }
  });
  return (corners, local) => {
    u = next();
    form(corners, local);
  };
}
