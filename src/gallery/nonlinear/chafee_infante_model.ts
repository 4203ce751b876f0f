import { add, sparseIdentity } from "../../linalg/mod.ts";
import { NonlinearModel } from "../../systems/mod.ts";
import { unitInterval, type UnitIntervalOptions } from "./unit_interval.ts";

/**
 * The Chafee–Infante equation ∂v/∂t = ∂²v/∂x² + v − v³ on (0, 1), with an insulated right end and by
 * default 750 nodes (Breiten, 2013). Uncontrolled, it starts from 0.1 + 0.7·sin²((2x + 1)π). Lifted,
 * it has twice as many states.
 */
export function chafeeInfanteModel(options: UnitIntervalOptions = {}): NonlinearModel {
  const { n, diffusion } = unitInterval(options, 750);
  const { A, ...rest } = diffusion(1, (x) => 0.1 + 0.7 * Math.sin((2 * x + 1) * Math.PI) ** 2);
  return new NonlinearModel({
    ...rest,
    A: add(A, sparseIdentity(n)),
    nonlinear: { formula: "-x^3" },
  });
}
