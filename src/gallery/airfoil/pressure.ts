// The pressure along one surface in supersonic flow, from its panels' deflections into the flow.
// Plain arrays, as optimizers call this by the hundred thousand and typed ones are slow to allocate.

/** Pressure coefficients of the panels, NaN where the theory does not hold, with derivatives. */
export interface SurfacePressure {
  readonly coefficients: readonly number[];
  /** The derivative of each coefficient by its own panel's deflection. */
  readonly local: readonly number[];
  /** What the leading shock adds: the derivative of each by the first panel's deflection. */
  readonly leading?: readonly number[];
}

const GAMMA = 1.4;
const HALF_EXCESS = (GAMMA - 1) / 2;
const RATIO = Math.sqrt((GAMMA + 1) / (GAMMA - 1));
const NEWTON_STEPS = 60;

/** Ackeret's linear theory. */
export function linearPressure(deflections: readonly number[], mach: number): SurfacePressure {
  const slope = 2 / Math.sqrt(mach * mach - 1);
  return {
    coefficients: deflections.map((angle) => slope * angle),
    local: deflections.map(() => slope),
  };
}

/** The Prandtl–Meyer angle, as a function of β = √(M² − 1). */
const turningAngle = (beta: number) => RATIO * Math.atan(beta / RATIO) - Math.atan(beta);

/** The ratio of stagnation to static temperature. */
const heating = (beta: number) => 1 + HALF_EXCESS * (1 + beta * beta);

/** The derivative of ln p by the deflection, in an isentropic turn. */
const compression = (beta: number) => GAMMA * (1 + beta * beta) / beta;

function inverseTurningAngle(angle: number, guess: number): number {
  if (!(angle > 0 && angle < (RATIO - 1) * Math.PI / 2)) return NaN;
  let beta = guess;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const slope = beta * beta / ((1 + beta * beta) * heating(beta));
    const change = (angle - turningAngle(beta)) / slope;
    beta = Math.min(Math.max(beta + change, beta / 2), 2 * beta);
    if (Math.abs(change) < 1e-9 * beta) break;
  }
  return beta;
}

/** The flow behind the leading edge, and its derivatives by the deflection there. */
interface EdgeFlow {
  readonly beta: number;
  readonly pressure: number;
  /** The Prandtl–Meyer angle plus the deflection, which stays constant downstream. */
  readonly invariant: number;
  readonly invariantSlope: number;
  /** The derivative of the logarithm of the stagnation pressure. */
  readonly lossSlope: number;
}

/** The weak oblique shock. Nothing if it detaches; β is NaN if the flow behind it is subsonic. */
function obliqueShock(deflection: number, mach: number): EdgeFlow | undefined {
  // The deflection is concave in the wave angle, so Newton's method climbs to the weak root.
  let wave = Math.asin(1 / mach);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const normal = (mach * Math.sin(wave)) ** 2, tan = Math.tan(wave);
    const volume = (2 + (GAMMA - 1) * normal) / ((GAMMA + 1) * normal);
    const normalSlope = 2 * normal / tan;
    const volumeSlope = -2 * normalSlope / ((GAMMA + 1) * normal * normal);
    const slope = 1 - (volumeSlope * tan + volume * (1 + tan * tan)) / (1 + (volume * tan) ** 2);
    if (!(slope > 0 && wave < Math.PI / 2)) return undefined;
    const miss = deflection - wave + Math.atan(volume * tan);
    wave += miss / slope;
    if (Math.abs(miss) > 1e-15) continue;

    const gain = 2 * GAMMA / (GAMMA + 1), pressure = 1 + gain * (normal - 1);
    const squared = ((1 + HALF_EXCESS * mach * mach) / (pressure * volume) - 1) / HALF_EXCESS;
    const beta = Math.sqrt(squared - 1), pressureRate = gain * normalSlope / pressure / slope;
    const temperatureRate = pressureRate + volumeSlope / volume / slope;
    const turningRate = -beta * temperatureRate / ((GAMMA - 1) * squared);
    return {
      beta,
      pressure,
      invariant: turningAngle(beta) + deflection,
      invariantSlope: turningRate + 1,
      lossSlope: pressureRate + compression(beta) * turningRate,
    };
  }
  return undefined;
}

function freeStream(mach: number): EdgeFlow {
  const beta = Math.sqrt(mach * mach - 1);
  return { beta, pressure: 1, invariant: turningAngle(beta), invariantSlope: 0, lossSlope: 0 };
}

/** An oblique shock or a fan at the leading edge, and isentropic turns after it. */
export function shockExpansionPressure(
  deflections: readonly number[],
  mach: number,
): SurfacePressure {
  const [coefficients, local, leading] = [0, 1, 2].map(() => deflections.map(() => NaN));
  const edge = deflections[0] > 0 ? obliqueShock(deflections[0], mach) : freeStream(mach);
  if (!edge) return { coefficients, local, leading };
  const dynamic = GAMMA / 2 * mach * mach;
  let { beta } = edge;
  for (let i = 0; i < deflections.length && beta > 0; i++) {
    beta = inverseTurningAngle(edge.invariant - deflections[i], beta);
    const pressure = edge.pressure * (heating(edge.beta) / heating(beta)) ** (GAMMA / (GAMMA - 1));
    coefficients[i] = (pressure - 1) / dynamic;
    local[i] = pressure * compression(beta) / dynamic;
    leading[i] = pressure * edge.lossSlope / dynamic - local[i] * edge.invariantSlope;
  }
  return { coefficients, local, leading };
}
