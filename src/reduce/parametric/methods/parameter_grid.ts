// A tensor grid of parameter points, with its interpolation weights as expressions.
import { checkInteger, InputError, LimitError } from "../../../core/mod.ts";
import { checkedVector } from "../../../linalg/mod.ts";
import { type Parameter, ParameterSpace } from "../../../systems/mod.ts";
import type { GridInterpolationOptions } from "./types.ts";

export interface ParameterGrid {
  /** The parameters, with the ranges that the nodes cover. */
  readonly parameters: readonly Parameter[];
  readonly points: readonly Float64Array[];
  /** For each point, a function that is 1 there and 0 at the others. They sum to 1. */
  readonly weights: readonly string[];
}

/** The weight of node j, in the variable x. */
type Cardinal = (x: string, nodes: readonly number[], j: number) => string;

const DEFAULT_NODES = 4;
const MOST_POINTS = 10_000;

const offset = (x: string, node: number) => `(${x} ${node < 0 ? "+" : "-"} ${Math.abs(node)})`;

const CARDINALS: Readonly<Record<"linear" | "lagrange", Cardinal>> = {
  // Written so that rounding cannot make it negative, which would spoil definiteness.
  linear(x, nodes, j) {
    const left = nodes[j] - nodes[j - 1], right = nodes[j + 1] - nodes[j], d = offset(x, nodes[j]);
    const tent = [
      "1",
      ...j > 0 ? [`(abs${d} - ${d}) / ${2 * left}`] : [],
      ...j + 1 < nodes.length ? [`(abs${d} + ${d}) / ${2 * right}`] : [],
    ].join(" - ");
    return `(${tent} + abs(${tent})) / 2`;
  },
  lagrange: (x, nodes, j) =>
    nodes.flatMap((node, i) => i === j ? [] : [`${offset(x, node)} / (${nodes[j] - node})`]).join(
      " * ",
    ),
};

export function parameterGrid(
  space: ParameterSpace,
  given: GridInterpolationOptions["grid"] = DEFAULT_NODES,
  kind: keyof typeof CARDINALS,
): ParameterGrid {
  const byName = typeof given === "number" ? {} : given;
  const stray = Object.keys(byName ?? { null: 0 }).find((name) => !space.names.includes(name));
  if (stray !== undefined) {
    throw new InputError(
      "invalid_argument",
      `grid must be a number, or give nodes by name for ${
        space.names.join(", ")
      }; it has "${stray}".`,
    );
  }
  const axes = space.parameters.map((parameter) =>
    nodesOf(parameter, typeof given === "number" ? given : byName[parameter.name] ?? DEFAULT_NODES)
  );
  const count = axes.reduce((product, nodes) => product * nodes.length, 1);
  if (count > MOST_POINTS) {
    throw new LimitError(
      "limit_exceeded",
      `The grid has ${count} points, and may have ${MOST_POINTS}. Many parameters call for a projection method.`,
    );
  }
  const indices = axes.reduce<number[][]>(
    (lists, nodes) => lists.flatMap((list) => nodes.map((_, j) => [...list, j])),
    [[]],
  );
  const cardinals = space.parameters.map(({ name, scale }, i) => {
    const [x, nodes] = scale === "log" ? [`log(${name})`, axes[i].map(Math.log)] : [name, axes[i]];
    return nodes.map((_, j) => CARDINALS[kind](x, nodes, j));
  });
  return {
    parameters: space.parameters.map((parameter, i) => ({
      ...parameter,
      lower: axes[i][0],
      upper: axes[i].at(-1)!,
    })),
    points: indices.map((list) => Float64Array.from(list, (j, i) => axes[i][j])),
    weights: indices.map((list) => list.map((j, i) => cardinals[i][j]).join(" * ")),
  };
}

function nodesOf(parameter: Parameter, given: number | ArrayLike<number>): number[] {
  const axis = new ParameterSpace([parameter]), name = `The grid of ${parameter.name}`;
  if (typeof given === "number") {
    checkInteger(name, given, 2, MOST_POINTS);
    return Array.from({ length: given }, (_, k) => axis.fromUnit([k / (given - 1)])[0]);
  }
  const nodes = [...new Set(checkedVector(name, given).toSorted())].map((x) => axis.point([x])[0]);
  if (nodes.length >= 2) return nodes;
  throw new InputError("invalid_argument", `${name} needs at least two different nodes.`);
}
