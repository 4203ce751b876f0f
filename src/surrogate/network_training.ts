import {
  add,
  cholesky,
  DenseMatrix,
  dot,
  largestEntry,
  outerProduct,
  sliceColumns,
  transpose,
} from "../linalg/mod.ts";
import type { OptimizationProblem } from "../optimize/mod.ts";
import type { RandomStream } from "../random/mod.ts";
import type { Network } from "./network.ts";

/** Scaled samples, and the weight on the squared parameters. */
export interface TrainingSet {
  readonly points: readonly Float64Array[];
  readonly targets: readonly Float64Array[];
  readonly decay: number;
}

const ROWS_IN_A_BLOCK = 512;

/**
 * Training as least squares. The residuals r are turned so that all but the first vanish, which
 * leaves the Jacobian a triangle: the Cholesky factor of [r J]ᵀ[r J], without its first column.
 * The optimizer sees the same model, and its memory does not grow with the samples.
 */
export function trainingProblem(
  network: Network,
  set: TrainingSet,
  random: RandomStream,
): OptimizationProblem {
  return {
    x0: firstParameters(network, random),
    residuals: (parameters) =>
      new Float64Array(network.size + 1).with(0, Math.sqrt(lossOf(network, set, parameters))),
    residualJacobian: (parameters) =>
      sliceColumns(transpose(cholesky(gramMatrix(network, set, parameters)).L), 1),
  };
}

/** Units that bend inside the cube of the samples, and small weights on them. */
function firstParameters(network: Network, random: RandomStream): Float64Array {
  const hidden = network.outputStart(0), steepness = 1 / Math.sqrt(network.inputs);
  return random.normals(network.size).map((draw, p) => draw * (p < hidden ? steepness : 0.1));
}

function lossOf(network: Network, set: TrainingSet, parameters: Float64Array): number {
  let loss = set.decay * dot(parameters, parameters);
  set.points.forEach((z, i) => {
    network.activate(parameters, z);
    for (let k = 0; k < network.outputs; k++) {
      loss += (network.value(parameters, k) - set.targets[i][k]) ** 2;
    }
  });
  return loss;
}

function gramMatrix(network: Network, set: TrainingSet, parameters: Float64Array): DenseMatrix {
  const { points, targets, decay } = set, width = network.size + 1;
  const block = new DenseMatrix(width, Math.min(ROWS_IN_A_BLOCK, points.length * network.outputs));
  let gram = new DenseMatrix(width, width), filled = 0;
  const flush = () => {
    gram = add(gram, outerProduct(block, block));
    block.data.fill(0);
    filled = 0;
  };
  points.forEach((z, i) => {
    network.activate(parameters, z);
    for (let k = 0; k < network.outputs; k++) {
      block.data[filled * width] = network.value(parameters, k) - targets[i][k];
      network.writeSensitivity(parameters, z, k, block.data, filled * width + 1);
      if (++filled === block.columns) flush();
    }
  });
  if (filled > 0) flush();

  // Without decay, units that repeat each other would leave the matrix singular.
  const { data } = gram, damping = decay + 1e-13 * largestEntry(gram);
  data[0] += decay * dot(parameters, parameters) + 1e-300;
  parameters.forEach((parameter, p) => {
    data[(p + 1) * width] = data[p + 1] += decay * parameter;
    data[(p + 1) * (width + 1)] += damping;
  });
  return gram;
}
