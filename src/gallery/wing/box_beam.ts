/** A piece of a thin-walled rectangular box, with equal skins and equal spars. Units are SI. */
export interface BoxElement {
  readonly length: number;
  readonly width: number;
  readonly height: number;
  readonly skin: number;
  readonly spar: number;
}

/** The response of a box beam, by element or by node from the root. */
export interface BoxResponse {
  /** At the nodes, the root included. */
  readonly deflections: Float64Array;
  /** Likewise, nose-up in radians. */
  readonly twists: Float64Array;
  /** The largest von Mises stress in each element's skins, at its inner end. */
  readonly skinStresses: Float64Array;
  /** Likewise in the front spars, where the shear of a nose-up torque adds to that of the lift. */
  readonly frontStresses: Float64Array;
  /** And in the rear ones. */
  readonly rearStresses: Float64Array;
  readonly volume: number;
}

/**
 * A cantilever in bending (Euler–Bernoulli) and torsion (Bredt), under a lift and a torque that are
 * spread evenly over each element. It is statically determinate, so the nodal values are exact.
 */
export function boxBeam(
  elements: readonly BoxElement[],
  loads: { readonly lifts: ArrayLike<number>; readonly torques: ArrayLike<number> },
  { young, poisson }: { readonly young: number; readonly poisson: number },
): BoxResponse {
  const count = elements.length, atNodes = () => new Float64Array(count + 1);
  const shears = atNodes(), moments = atNodes(), torques = atNodes();
  for (let e = count - 1; e >= 0; e--) {
    shears[e] = shears[e + 1] + loads.lifts[e];
    moments[e] = moments[e + 1] + (shears[e] + shears[e + 1]) / 2 * elements[e].length;
    torques[e] = torques[e + 1] + loads.torques[e];
  }
  const deflections = atNodes(), twists = atNodes(), rigidity = young / (2 + 2 * poisson);
  const [skinStresses, frontStresses, rearStresses] = [0, 1, 2].map(() => new Float64Array(count));
  let slope = 0, volume = 0;
  elements.forEach(({ length, width, height, skin, spar }, e) => {
    const inertia = width * skin * height ** 2 / 2 + spar * height ** 3 / 6, area = width * height;
    const torsion = 2 * area ** 2 / (width / skin + height / spar);
    const middle = (moments[e] + moments[e + 1]) / 2 - loads.lifts[e] * length / 8;
    const bend = length / (6 * young * inertia);
    deflections[e + 1] = deflections[e] + length * (slope + bend * (moments[e] + 2 * middle));
    slope += bend * (moments[e] + 4 * middle + moments[e + 1]);
    twists[e + 1] = twists[e] + (torques[e] + torques[e + 1]) / 2 * length / (rigidity * torsion);
    const normal = moments[e] * height / (2 * inertia), flow = torques[e] / (2 * area);
    const vonMises = (shear: number) => Math.sqrt(normal * normal + 3 * shear * shear);
    skinStresses[e] = vonMises(flow / skin);
    frontStresses[e] = vonMises((shears[e] / (2 * height) + flow) / spar);
    rearStresses[e] = vonMises((shears[e] / (2 * height) - flow) / spar);
    volume += 2 * length * (width * skin + height * spar);
  });
  return { deflections, twists, skinStresses, frontStresses, rearStresses, volume };
}
