import { checkPositive, NumericalError } from "../../core/mod.ts";
import {
  add,
  columnVector,
  factorSparse,
  maxNorm,
  multiplyVector,
  submatrix,
} from "../../linalg/mod.ts";
import {
  assembleMatrix,
  boundaryOf,
  type ElementForm,
  type Integrand,
  nodePosition,
  numberUnknowns,
  overQuadrilateral,
  selectElements,
  unusedNodes,
} from "../finite_elements/mod.ts";
import { channelMesh, HEIGHT, LENGTH, STEP } from "./channel.ts";
import type { Wind } from "./contaminant_transport.ts";

/** Options of {@link stepWind}. */
export interface StepWindOptions {
  /** The inflow's peak speed times the inlet's height, over the viscosity. Default: 50. */
  readonly reynolds?: number;
  /** The cells along x and y. Default: 80 × 32. */
  readonly cells?: readonly [number, number];
}

/** The pressure is this multiple of −∇·w, which leaves a divergence near its inverse. */
const PENALTY = 1e7;
const MOST_ITERATIONS = 40;
/** The change in the velocity below which Newton's method takes over, and at which it stops. */
const NEAR = 0.05, SETTLED = 1e-7;

/** ∫ (∇·u)(∇·v) at the centre of a rectangle alone, since more points would lock the flow. */
const divergencePenalty: ElementForm = ([left, bottom, , , right, top], local) => {
  const width = right - left, height = top - bottom;
  const slopes = [-1, -1, 1, -1, 1, 1, -1, 1].map((sign, k) =>
    sign / (2 * (k % 2 ? height : width))
  );
  local.forEach((_, k) => local[k] = PENALTY * width * height * slopes[k >> 3] * slopes[k & 7]);
};

/** ∫ ν·∇u:∇v + (w·∇u)·v */
function oseenTerm(viscosity: number, wind: Wind): Integrand {
  return ({ weight, shapes, gradients: g, position }, local) => {
    const w = wind(position);
    for (let a = 0; a < 8; a += 2) {
      for (let b = 0; b < 8; b += 2) {
        const entry = viscosity * (g[a] * g[b] + g[a + 1] * g[b + 1]) +
          shapes[a / 2] * (w[0] * g[b] + w[1] * g[b + 1]);
        local[8 * a + b] += weight * entry;
        local[8 * a + b + 9] += weight * entry;
      }
    }
  };
}

/** ∫ (u·∇w)·v, which Newton's method adds. */
function reactionTerm(cornerValues: (position: Float64Array) => number[]): Integrand {
  return ({ weight, shapes, gradients, position }, local) => {
    const w = cornerValues(position), slopes = [0, 0, 0, 0];
    for (let k = 0; k < 4; k++) {
      for (let a = 0; a < 8; a += 2) slopes[k] += w[a + (k >> 1)] * gradients[a + (k & 1)];
    }
    for (let a = 0; a < 8; a++) {
      for (let b = 0; b < 8; b++) {
        local[8 * a + b] += weight * shapes[a >> 1] * shapes[b >> 1] *
          slopes[2 * (a & 1) + (b & 1)];
      }
    }
  };
}

/**
 * Steady Navier–Stokes flow over the step of {@link contaminantTransport}: a parabolic inflow of
 * peak speed 1, walls without slip and a free outflow. It uses bilinear elements with a penalty on
 * the divergence, and Picard's iteration and then Newton's. The wind is zero inside the step.
 */
export function stepWind({ reynolds = 50, cells }: StepWindOptions = {}): Wind {
  const viscosity = (HEIGHT - STEP) / checkPositive("reynolds", reynolds);
  const { grid, mesh, cellSize } = channelMesh({ domain: "step", cells });
  const walls = selectElements(boundaryOf(mesh), ([x]) => x < LENGTH - cellSize / 1e3);
  const all = numberUnknowns(mesh, 2, []), velocity = new Float64Array(all.count);
  const { index } = numberUnknowns(mesh, 2, [...walls.elements, ...unusedNodes(mesh)]);
  const free = [...index.keys()].filter((k) => index[k] >= 0);
  for (const node of grid.edges.left.elements) {
    const y = nodePosition(grid, node)[1];
    velocity[2 * node] = Math.max(0, 4 * (y - STEP) * (HEIGHT - y) / (HEIGHT - STEP) ** 2);
  }
  const clamped = (x: number, most: number) => Math.min(Math.max(x, 0), most);
  const around = ([x, y]: Float64Array) => grid.locate(clamped(x, LENGTH), clamped(y, HEIGHT));
  const wind: Wind = (position) => {
    const { nodes, weights } = around(position);
    return [0, 1].map((c) =>
      nodes.reduce((sum, k, a) => sum + weights[a] * velocity[2 * k + c], 0)
    );
  };
  const cornerValues = (position: Float64Array) =>
    around(position).nodes.flatMap((node) => [velocity[2 * node], velocity[2 * node + 1]]);

  const over = (term: Integrand) => assembleMatrix(mesh, all, overQuadrilateral(term));
  const penalty = assembleMatrix(mesh, all, divergencePenalty);
  for (let iteration = 0, change = Infinity; iteration < MOST_ITERATIONS; iteration++) {
    const oseen = add(over(oseenTerm(viscosity, wind)), penalty, viscosity);
    const residual = multiplyVector(oseen, velocity);
    const jacobian = change < NEAR ? add(oseen, over(reactionTerm(cornerValues))) : oseen;
    using factors = factorSparse(submatrix(jacobian, { rows: free, columns: free }));
    const { data } = factors.solve(columnVector(free.map((k) => residual[k])));
    free.forEach((k, i) => velocity[k] -= data[i]);
    change = maxNorm(data);
    if (change < SETTLED) return wind;
  }
  throw new NumericalError(
    "no_convergence",
    `No steady flow was found at a Reynolds number of ${reynolds}. Lower it, or add cells.`,
  );
}
