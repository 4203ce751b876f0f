// The module that the pool serves.
export const costly = ([u, v]: Float64Array, [x]: Float64Array) => [
  Math.exp(0.3 * u) * x + (x - 2) ** 2 + 0.05 * v,
  0.5 - x + 0.1 * v,
];
