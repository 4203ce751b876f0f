// One-dimensional flow of air. A state is (ρ, ρu, ρE), in units of the inlet's total ρ and p.
export const GAMMA = 1.4;

export interface Flow {
  readonly density: number;
  readonly speed: number;
  readonly pressure: number;
}

export function flowOf([density, momentum, energy]: Float64Array): Flow {
  const speed = momentum / density;
  return { density, speed, pressure: (GAMMA - 1) * (energy - momentum * speed / 2) };
}

export function stateOf({ density, speed, pressure }: Flow): number[] {
  return [density, density * speed, pressure / (GAMMA - 1) + density * speed ** 2 / 2];
}

export function soundSpeed({ density, pressure }: Flow): number {
  return Math.sqrt(GAMMA * pressure / density);
}

function enthalpy({ density, speed, pressure }: Flow): number {
  return GAMMA / (GAMMA - 1) * pressure / density + speed ** 2 / 2;
}

/** The flow that has expanded from the reservoir to a Mach number without loss. */
export function isentropicFlow(mach: number): Flow {
  const temperature = 1 / (1 + (GAMMA - 1) / 2 * mach ** 2);
  const density = temperature ** (1 / (GAMMA - 1));
  return { density, speed: mach * Math.sqrt(GAMMA * temperature), pressure: density * temperature };
}

export function flux(flow: Flow): number[] {
  const mass = flow.density * flow.speed;
  return [mass, mass * flow.speed + flow.pressure, mass * enthalpy(flow)];
}

/** Roe's (1981) flux. No wave stands still in subsonic flow, so it needs no entropy fix. */
export function roeFlux(left: Flow, right: Flow): number[] {
  const ratio = Math.sqrt(right.density / left.density), density = ratio * left.density;
  const u = (left.speed + ratio * right.speed) / (1 + ratio);
  const H = (enthalpy(left) + ratio * enthalpy(right)) / (1 + ratio);
  const c = Math.sqrt((GAMMA - 1) * (H - u * u / 2));
  const compression = (right.pressure - left.pressure) / c ** 2;
  const push = density * (right.speed - left.speed) / c;
  const back = Math.abs(u - c) * (compression - push) / 2;
  const drift = Math.abs(u) * (right.density - left.density - compression);
  const ahead = Math.abs(u + c) * (compression + push) / 2;
  const damping = [
    back + drift + ahead,
    back * (u - c) + drift * u + ahead * (u + c),
    back * (H - u * c) + drift * u * u / 2 + ahead * (H + u * c),
  ];
  const other = flux(right);
  return flux(left).map((part, i) => (part + other[i] - damping[i]) / 2);
}

/** The flow with the reservoir's totals, and the Riemann invariant that leaves the first cell. */
export function inletFlow(inside: Flow): Flow {
  const k = (GAMMA - 1) / 2, invariant = inside.speed - soundSpeed(inside) / k;
  // c² + k·u² = γ and u = invariant + c/k make a quadratic in c.
  const a = 1 + 1 / k;
  const c = (Math.sqrt(invariant ** 2 - a * (k * invariant ** 2 - GAMMA)) - invariant) / a;
  return isentropicFlow((invariant + c / k) / c);
}

/** The flow at the back pressure, with the last cell's entropy and outgoing Riemann invariant. */
export function outletFlow(inside: Flow, pressure: number): Flow {
  const density = inside.density * (pressure / inside.pressure) ** (1 / GAMMA);
  const drop = soundSpeed(inside) - soundSpeed({ density, pressure, speed: 0 });
  return { density, pressure, speed: inside.speed + 2 * drop / (GAMMA - 1) };
}

/** The pressure's derivatives in the state. */
export function pressureRow({ speed }: Flow): number[] {
  return [speed ** 2 / 2, -speed, 1].map((x) => x * (GAMMA - 1));
}

/** Rows whose squares add up to the energy of a small change of state: kinetic, acoustic, entropic. */
export function energyRows(flow: Flow): number[][] {
  const { density, speed: u } = flow, c = soundSpeed(flow), root = Math.sqrt(density);
  const pressure = pressureRow(flow);
  const entropy = pressure.with(0, pressure[0] - c * c);
  return [
    [-u / root, 1 / root, 0],
    pressure.map((x) => x / (root * c)),
    entropy.map((x) => x / (root * c * Math.sqrt(GAMMA - 1))),
  ];
}
