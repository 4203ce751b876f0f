// The discrete pressure and saturation equations of oil and water in a square of porous rock.
import {
  addVectors,
  analyzeSparse,
  columnVector,
  maxNorm,
  type SparseAnalysis,
  sparseCholesky,
  SparseMatrix,
} from "../../linalg/mod.ts";

const INLET_PRESSURE = 3;
const OUTLET_PRESSURE = 1;
export const FIRST_SATURATION = 0.8;
const INLET_SATURATION = 0.15;
const POROSITY = 0.2;
/** The unit of permeability, with which water needs about 500 days to cross the square. */
const PERMEABILITY_UNIT = 5e-4;
/** The fractional flow's slope stays under 5, and the limiter may double an upwind difference. */
const STEEPEST_FLOW = 2 * 5;

// Brooks and Corey's laws for θ = 1, in the oil's saturation. Oil is ten times as viscous as water.
const cube = (x: number) => x * x * x;
const waterMobility = (s: number) => cube(1 - s) * (1 - s) * (1 - s);
const oilMobility = (s: number) => s * s * (1 - cube(1 - s)) / 10;
const totalMobility = (s: number) => waterMobility(s) + oilMobility(s);
const waterShare = (s: number) => waterMobility(s) / totalMobility(s);
const capillaryPressure = (s: number) => 1e-3 / (1 - s);

/** A link between two nodes. `before` and `after` continue its line, or repeat its ends. */
interface Face {
  readonly before: number;
  readonly from: number;
  readonly to: number;
  readonly after: number;
}

/** The flux over a face is total·(the fall in pressure) + capillary. */
interface Conductances {
  readonly total: Float64Array;
  readonly capillary: Float64Array;
  /** From each node of the first or last row to the boundary, as one list over all nodes. */
  readonly boundary: Float64Array;
}

/** n×n nodes, with the fixed pressures one spacing beyond the first and last row. */
export class Reservoir {
  readonly #n: number;
  readonly #faces: Face[] = [];
  #analysis?: SparseAnalysis;

  constructor(n: number) {
    this.#n = n;
    for (let from = 0; from < n * n; from++) {
      for (const [stride, index] of [[1, from % n], [n, Math.floor(from / n)]]) {
        if (index === n - 1) continue;
        const before = index > 0 ? from - stride : from, to = from + stride;
        this.#faces.push({ before, from, to, after: index < n - 2 ? to + stride : to });
      }
    }
  }

  /** The distance of nodes along x, which has cells, and along y, which has end points. */
  get spacings(): [number, number] {
    return [1 / this.#n, 1 / (this.#n + 1)];
  }

  #boundaryPressure(node: number): number {
    return node < this.#n ? INLET_PRESSURE : OUTLET_PRESSURE;
  }

  #conductances(K: Float64Array, s: Float64Array): Conductances {
    const n = this.#n, count = this.#faces.length;
    const [alongX, alongY] = this.spacings.map((h) => PERMEABILITY_UNIT / h ** 2);
    const all = s.map(totalMobility), oil = s.map(oilMobility), suction = s.map(capillaryPressure);
    const total = new Float64Array(count), capillary = new Float64Array(count);
    this.#faces.forEach(({ from, to }, f) => {
      const rock = (to === from + 1 ? alongX : alongY) * (K[from] + K[to]) / 4;
      total[f] = rock * (all[from] + all[to]);
      capillary[f] = rock * (oil[from] + oil[to]) * (suction[from] - suction[to]);
    });
    const boundary = K.map((k, i) => i < n || i >= n * n - n ? alongY * k * all[i] : 0);
    return { total, capillary, boundary };
  }

  pressure(K: Float64Array, s: Float64Array): Float64Array {
    const { total, capillary, boundary } = this.#conductances(K, s), size = K.length;
    const right = boundary.map((c, i) => c * this.#boundaryPressure(i));
    const diagonal = boundary.slice(), length = size + 2 * total.length;
    const rows = new Int32Array(length), columns = new Int32Array(length);
    const values = new Float64Array(length);
    let filled = 0;
    const put = (row: number, column: number, value: number) => {
      rows[filled] = row;
      columns[filled] = column;
      values[filled++] = value;
    };
    this.#faces.forEach(({ from, to }, f) => {
      put(from, to, -total[f]);
      put(to, from, -total[f]);
      diagonal[from] += total[f];
      diagonal[to] += total[f];
      right[from] -= capillary[f];
      right[to] += capillary[f];
    });
    diagonal.forEach((value, i) => put(i, i, value));
    const A = SparseMatrix.fromTriplets(size, size, rows, columns, values);
    using factors = sparseCholesky(A, { analysis: this.#analysis ??= analyzeSparse(A) });
    return factors.solve(columnVector(right)).data;
  }

  /** The saturation after `duration` at this pressure, in as many explicit steps as are stable. */
  transport(K: Float64Array, s: Float64Array, p: Float64Array, duration: number): Float64Array {
    const { total, capillary, boundary } = this.#conductances(K, s);
    const inflow = boundary.map((c, i) => c * (this.#boundaryPressure(i) - p[i]));
    const driven = new Float64Array(total.length), traffic = inflow.map(Math.abs);
    this.#faces.forEach(({ from, to }, f) => {
      driven[f] = total[f] * (p[from] - p[to]);
      const size = Math.abs(driven[f]) + Math.abs(capillary[f]);
      traffic[from] += size;
      traffic[to] += size;
    });
    const steps = Math.ceil(duration * STEEPEST_FLOW * maxNorm(traffic) / 2 / POROSITY);
    for (let step = 0; step < steps; step++) {
      s = addVectors(
        s,
        this.#waterGain(s, driven, capillary, inflow),
        -duration / steps / POROSITY,
      );
    }
    return s;
  }

  /**
   * Each flux counts less the node's own share of the total flux. Those shares sum to zero at the
   * true pressure, and at an approximate one this keeps the saturation within its bounds.
   */
  #waterGain(
    s: Float64Array,
    driven: Float64Array,
    capillary: Float64Array,
    inflow: Float64Array,
  ): Float64Array {
    const own = s.map(waterShare), gain = new Float64Array(s.length);
    for (let i = 0; i < this.#n; i++) {
      gain[i] = Math.max(inflow[i], 0) * (waterShare(INLET_SATURATION) - own[i]);
    }
    this.#faces.forEach(({ before, from, to, after }, f) => {
      const atFace = driven[f] > 0
        ? vanLeer(s[before], s[from], s[to])
        : vanLeer(s[after], s[to], s[from]);
      const water = waterShare(atFace) * driven[f], all = driven[f] + capillary[f];
      gain[from] -= water - own[from] * all;
      gain[to] += water - own[to] * all;
    });
    return gain;
  }
}

/** The value half a spacing downstream of `here`, with van Leer's limited slope. */
function vanLeer(upstream: number, here: number, downstream: number): number {
  const behind = here - upstream, ahead = downstream - here;
  return behind * ahead > 0 ? here + behind * ahead / (behind + ahead) : here;
}
