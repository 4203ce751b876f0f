import { checkChoice, checkInteger, InputError } from "../core/mod.ts";
import { add, columnVector, type RealMatrix, scale, transpose } from "../linalg/mod.ts";
import { type Parameter, ParametricModel, type ParametricTermInput } from "../systems/mod.ts";
import {
  assembleMatrix,
  assembleVector,
  axialDiffusionTerm,
  boundaryOf,
  massTerm,
  type Mesh,
  numberUnknowns,
  overSegment,
  overTriangle,
  rectangleMesh,
  selectElements,
  sourceTerm,
  triangulate,
  unusedNodes,
} from "./finite_elements/mod.ts";

/** Options of {@link thermalFinModel}. */
export interface ThermalFinOptions {
  /** The number of cells across an arm. The order is 144·cells² + 100·cells + 1. Default: 4. */
  readonly cells?: number;
  /**
   * Which vary: names, or 11 (`k1`…`k5`, `Bi`, `b1`…`b5`), 21 (likewise up to 10) or all 34. The
   * others keep their baseline values. Default: 11.
   */
  readonly parameters?: 11 | 21 | 34 | readonly string[];
}

/** A rectangle of the reference shape, with the names of its conductivity and sides. */
interface Piece {
  readonly left: number;
  readonly bottom: number;
  readonly conductivity: string;
  readonly sides: readonly [width: string, height: string];
}

/** A term whose coefficient is the product of the first names over that of the second. */
type Monomial = readonly [matrix: RealMatrix, above: readonly string[], below?: readonly string[]];

const numbered = (letter: string, count: number) =>
  Array.from({ length: count }, (_, i) => `${letter}${i + 1}`);

function baseline(name: string): number {
  const index = Number(name.slice(1)) - 1;
  if (name[0] === "k") return [0.4, 0.6, 0.8, 1.2][index >> 1] ?? 1;
  return name === "Bi" || name === "b17" ? 1 : [0.75, 2.5, 2.5, 0.25][index % 4];
}

function parameterNamed(name: string): Parameter {
  if (name === "Bi") return { name, lower: 0.01, upper: 1, scale: "log" };
  if (name[0] === "k") return { name, lower: 0.1, upper: 10, scale: "log" };
  return { name, lower: 0.5 * baseline(name), upper: 1.5 * baseline(name) };
}

function freeNames(given: NonNullable<ThermalFinOptions["parameters"]>): readonly string[] {
  const upTo = (count: number) => [
    ...numbered("k", Math.min(count, 16)),
    "Bi",
    ...numbered("b", count),
  ];
  if (Array.isArray(given)) return given.map((name) => checkChoice("A parameter", name, upTo(17)));
  if (given === 11 || given === 21 || given === 34) return upTo(Math.floor(given / 2));
  throw new InputError("invalid_argument", `parameters must be names, 11, 21 or 34, not ${given}.`);
}

function piecesOfLevel(level: number): Piece[] {
  const [bare, leftArm, rightArm, junction] = [1, 2, 3, 4].map((i) => `b${4 * level + i}`);
  const k = (first: number) => `k${first + 2 * level}`, bottom = level + 0.75;
  return [
    { left: 2.5, bottom: level, conductivity: k(9), sides: ["b17", bare] },
    { left: 2.5, bottom, conductivity: k(10), sides: ["b17", junction] },
    { left: 0, bottom, conductivity: k(1), sides: [leftArm, junction] },
    { left: 3.5, bottom, conductivity: k(2), sides: [rightArm, junction] },
  ];
}

function contains({ left, bottom, sides }: Piece, [x, y]: Float64Array): boolean {
  const within = (offset: number, side: string) => offset > -1e-9 && offset < baseline(side) + 1e-9;
  return within(x - left, sides[0]) && within(y - bottom, sides[1]);
}

/** Puts in the values of the parameters that are fixed, and adds up terms that are then alike. */
function merged(terms: readonly Monomial[], free: readonly string[], divisor = "") {
  const sums = new Map<string, RealMatrix>();
  const fixed = (names: readonly string[]) =>
    names.reduce((value, name) => free.includes(name) ? value : value * baseline(name), 1);
  for (const [matrix, above, below = []] of terms) {
    const [up, down] = [above, below].map((names) => names.filter((name) => free.includes(name)));
    const coefficient = [up.join(" * ") || "1", ...down].join(" / ") + divisor;
    const earlier = sums.get(coefficient), part = scale(matrix, fixed(above) / fixed(below));
    sums.set(coefficient, earlier ? add(earlier, part) : part);
  }
  return [...sums].map(([coefficient, matrix]): ParametricTermInput => ({ matrix, coefficient }));
}

/**
 * The thermal fin of Bui-Thanh, Willcox and Ghattas (2008): a post with four pairs of arms, heated
 * by a unit flux at its root and cooled elsewhere with the Biot number `Bi`. The output is the mean
 * temperature. Linear triangles on a reference shape make it affine in the lengths too.
 *
 * `k1`…`k8` are the arms' conductivities and `k9`…`k16` those of the post's pieces, from the root up.
 * Each level has four lengths `b`: the bare post, the left and the right arm, and their thickness.
 * `b17` is the post's width.
 */
export function thermalFinModel(options: ThermalFinOptions = {}): ParametricModel<"steady"> {
  const cells = checkInteger("cells", options.cells ?? 4, 1);
  const free = freeNames(options.parameters ?? 11), pieces = [0, 1, 2, 3].flatMap(piecesOfLevel);
  const grid = rectangleMesh(6, 4, 24 * cells, 16 * cells);
  const mesh = triangulate(selectElements(grid, (at) => pieces.some((one) => contains(one, at))));
  const unknowns = numberUnknowns(mesh, 1, unusedNodes(mesh)), boundary = boundaryOf(mesh);
  const one = sourceTerm(() => 1), isRoot = (at: Float64Array) => at[1] < 1e-9;
  // The centre of a horizontal side lies on a line of the grid, and that of a vertical one does not.
  const axisOf = (at: Float64Array) => Math.round(8 * cells * at[1]) % 2;
  const stiffness = (region: Mesh, axis: number, weight: number) =>
    assembleMatrix(region, unknowns, overTriangle(axialDiffusionTerm(weight, axis)));

  const K: Monomial[] = [], C: Monomial[] = [];
  for (const piece of pieces) {
    const region = selectElements(mesh, (at) => contains(piece, at));
    const { conductivity, sides } = piece, lengths = sides.map(baseline);
    sides.forEach((along, axis) => {
      const conduction = stiffness(region, axis, lengths[axis] / lengths[1 - axis]);
      const cooled = selectElements(
        boundary,
        (at) => contains(piece, at) && axisOf(at) === axis && !isRoot(at),
      );
      K.push([conduction, [conductivity, sides[1 - axis]], [along]]);
      if (cooled.elements.length === 0) return;
      const cooling = assembleMatrix(cooled, unknowns, overSegment(massTerm(1 / lengths[axis])));
      K.push([cooling, ["Bi", along]]);
    });
    const integral = columnVector(assembleVector(region, unknowns, overTriangle(one)));
    C.push([scale(transpose(integral), 1 / (lengths[0] * lengths[1])), sides]);
  }
  const flux = assembleVector(selectElements(boundary, isRoot), unknowns, overSegment(one));
  const shown = (name: string) => free.includes(name) ? name : baseline(name);
  const area = pieces.map(({ sides }) => sides.map(shown).join(" * ")).join(" + ");
  return new ParametricModel({
    kind: "steady",
    parameters: free.map(parameterNamed),
    K: merged(K, free),
    B: merged([[columnVector(flux), ["b17"]]], free),
    C: merged(C, free, ` / (${area})`),
    inputNames: ["root flux"],
    outputNames: ["mean temperature"],
  });
}
