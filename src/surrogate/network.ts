/**
 * One hidden layer of tanh units, and linear outputs. The parameters are, unit by unit and then
 * output by output, a bias followed by the weights.
 */
export class Network {
  readonly inputs: number;
  readonly units: number;
  readonly outputs: number;
  /** The number of parameters. */
  readonly size: number;
  readonly #activations: Float64Array;

  constructor(inputs: number, units: number, outputs: number) {
    this.inputs = inputs;
    this.units = units;
    this.outputs = outputs;
    this.size = this.outputStart(outputs);
    this.#activations = new Float64Array(units);
  }

  /** Where the parameters of an output begin. */
  outputStart(output: number): number {
    return this.units * (this.inputs + 1) + output * (this.units + 1);
  }

  /** Runs the hidden layer at z. The other methods answer for that point. */
  activate(parameters: Float64Array, z: Float64Array): void {
    for (let unit = 0, p = 0; unit < this.units; unit++) {
      let sum = parameters[p++];
      for (let a = 0; a < this.inputs; a++) sum += parameters[p++] * z[a];
      this.#activations[unit] = 1 - 2 / (Math.exp(2 * sum) + 1);
    }
  }

  value(parameters: Float64Array, output: number): number {
    let p = this.outputStart(output), sum = parameters[p++];
    for (let unit = 0; unit < this.units; unit++) sum += parameters[p++] * this.#activations[unit];
    return sum;
  }

  /** The gradient of an output by z. */
  gradient(parameters: Float64Array, output: number): Float64Array {
    const n = this.inputs, gradient = new Float64Array(n);
    for (let unit = 0; unit < this.units; unit++) {
      const slope = this.#slope(parameters, output, unit);
      for (let a = 0; a < n; a++) gradient[a] += slope * parameters[unit * (n + 1) + 1 + a];
    }
    return gradient;
  }

  /** Writes the gradient of an output by the parameters into zeros, from `at` on. */
  writeSensitivity(
    parameters: Float64Array,
    z: Float64Array,
    output: number,
    into: Float64Array,
    at: number,
  ): void {
    const own = at + this.outputStart(output);
    into[own] = 1;
    for (let unit = 0, p = at; unit < this.units; unit++) {
      const slope = into[p++] = this.#slope(parameters, output, unit);
      for (let a = 0; a < this.inputs; a++) into[p++] = slope * z[a];
      into[own + 1 + unit] = this.#activations[unit];
    }
  }

  #slope(parameters: Float64Array, output: number, unit: number): number {
    return parameters[this.outputStart(output) + 1 + unit] * (1 - this.#activations[unit] ** 2);
  }
}
