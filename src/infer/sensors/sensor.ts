import { checkPositive, InputError } from "../../core/mod.ts";
import {
  checkedVector,
  type DenseMatrix,
  fromColumns,
  multiplyVector,
  transpose,
} from "../../linalg/mod.ts";

/** How a sensor at one position reads the state. */
export interface SensorWeights {
  /** The reading is the sum of these times the entries of the full state. */
  readonly weights: ArrayLike<number>;
  /** Their derivatives along each coordinate of the position. Default: central differences. */
  readonly derivatives?: readonly ArrayLike<number>[];
}

/** A sensor that can be put anywhere. */
export type Sensor = (position: Float64Array) => SensorWeights;

/** Options of {@link mollifiedSensor}. */
export interface MollifierOptions {
  /** The standard deviation of the Gaussian. About the mesh size makes the reading smooth. */
  readonly width: number;
  /** The length, area or volume that each node stands for, on a graded mesh. Default: equal. */
  readonly volumes?: ArrayLike<number>;
}

/** Weights below e to minus this, relative to the nearest node's, are under rounding. */
const REACH = 40;

/** Copies of points, checked to be finite and of one dimension. */
export function checkedPoints(
  name: string,
  points: readonly ArrayLike<number>[],
  dimension?: number,
): Float64Array[] {
  if (!Array.isArray(points) || points.length === 0) {
    throw new InputError("invalid_argument", `${name} must be a list of at least one point.`);
  }
  const length = dimension ?? points[0]?.length;
  return points.map((point, k) => checkedVector(`${name}[${k}]`, point, length));
}

/**
 * A sensor that averages the nodal values around it with Gaussian weights that sum to 1, so that
 * its reading is a smooth function of its position (Wogrin, 2008). `nodes` has the position of each
 * entry of the state, in any dimension.
 */
export function mollifiedSensor(
  nodes: readonly ArrayLike<number>[],
  options: MollifierOptions,
): Sensor {
  const points = checkedPoints("nodes", nodes), count = points.length, dimension = points[0].length;
  const coordinates = fromColumns(points), variance = checkPositive("width", options?.width) ** 2;
  const volumes = options.volumes && checkedVector("volumes", options.volumes, count);
  volumes?.forEach((volume, i) => checkPositive(`volumes[${i}]`, volume));
  return (position) => {
    const at = checkedVector("The position", position, dimension), { data } = coordinates;
    const weights = new Float64Array(count);
    let least = Infinity, total = 0;
    for (let i = 0, p = 0; i < count; i++) {
      for (let d = 0; d < dimension; d++) weights[i] += (data[p++] - at[d]) ** 2 / (2 * variance);
      least = Math.min(least, weights[i]);
    }
    for (let i = 0; i < count; i++) {
      const exponent = weights[i] - least;
      total += weights[i] = exponent > REACH ? 0 : (volumes?.[i] ?? 1) * Math.exp(-exponent);
    }
    for (let i = 0; i < count; i++) weights[i] /= total;
    const derivatives = Array.from(
      multiplyVector(coordinates, weights),
      (centre, d) =>
        weights.map((weight, i) => weight * (data[i * dimension + d] - centre) / variance),
    );
    return { weights, derivatives };
  };
}

/** The output matrix of sensors at these positions, with a row for each. */
export function sensorMatrix(sensor: Sensor, positions: readonly ArrayLike<number>[]): DenseMatrix {
  const rows = checkedPoints("positions", positions)
    .map((position) => checkedVector("The sensor's weights", sensor(position)?.weights));
  return transpose(fromColumns(rows));
}
