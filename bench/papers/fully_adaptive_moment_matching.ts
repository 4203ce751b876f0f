import { ComplexMatrix, type LinearModel } from "../../mod.ts";
import { readModel } from "../../src/files/public.ts";
import { clockTreeModel, heatModel } from "../../src/gallery/mod.ts";
import { complex, complexAdd, complexDivide } from "../../src/linalg/mod.ts";
import { adaptiveMomentMatching, momentMatching } from "../../src/reduce/mod.ts";
import { isPassive } from "../../src/systems/mod.ts";
import { dataPath } from "./data.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";
import { atHertz, Comparison, gridUpTo } from "./responses.ts";

const TOLERANCE = 1e-2;
const EXACTLY = { absolute: 0 };
const AS_PUBLISHED = {
  tolerance: TOLERANCE,
  measure: "entrywise",
  testPoints: "equal-error",
  verify: false,
} as const;

const upTo = (top: number) => [0, 2 * Math.PI * top];

async function passivity(label: string, model: LinearModel): Promise<Figure> {
  return equalsWithin(
    `${label}: passive`,
    Number(await isPassive(model)),
    1,
    EXACTLY,
    "independent",
  );
}

/** By symmetry the tree is one ladder, whose impedance is a continued fraction. */
function treeComparison(levels: number, top: number): Comparison {
  const frequencies = gridUpTo(top, 2000);
  const exact = frequencies.map((omega) => {
    let admittance = complex(0);
    for (let section = 4 * levels - 1; section >= 0; section--) {
      const wires = 2 ** (section >> 2), series = complex(0.5, omega * 0.25e-9 / Math.sqrt(wires));
      const shunted = complexAdd(admittance, complex(0, omega * 0.3e-12));
      admittance = complexDivide(1, complexAdd(series, complexDivide(1, shunted)));
    }
    return new ComplexMatrix(1, 1).set(0, 0, complexDivide(1, complexAdd(admittance, 0.1)));
  });
  return new Comparison(frequencies, exact);
}

async function slicotCircuit(): Promise<Figure[]> {
  const full = await readModel(dataPath("models/slicot/MNA_4.mat"), { parametric: false }),
    band = upTo(3e9);
  const comparison = await Comparison.with(full, gridUpTo(3e9, 500));
  const { model, points, moments } = await adaptiveMomentMatching(full, {
    ...AS_PUBLISHED,
    band,
    order: 50,
  });
  const verified = await adaptiveMomentMatching(full, { ...AS_PUBLISHED, band, verify: true });
  const error = await comparison.byEntry(model);
  return [
    equalsWithin("MNA_4: order", model.order, 48, EXACTLY, "published"),
    equalsWithin("MNA_4: points", points.length, 2, EXACTLY, "published"),
    equalsWithin("MNA_4: upper point, GHz", points.at(-1)!.im / (2e9 * Math.PI), 3, {
      relative: 1e-12,
    }, "published"),
    ...moments.map((count, k) =>
      equalsWithin(`MNA_4: moments at point ${k + 1}`, count, 4, EXACTLY, "published")
    ),
    atLeast(
      "MNA_4: true error, which the paper finds a little above the tolerance",
      error,
      TOLERANCE,
      "published",
    ),
    await passivity("MNA_4", model),
    atMost(
      `MNA_4 with verification (order ${verified.model.order}): true error`,
      await comparison.byEntry(verified.model),
      TOLERANCE,
      "independent",
    ),
  ];
}

/** The paper gives the tree's topology and no element values, so its orders serve as limits. */
async function clockTrees(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const [levels, top, order, count] of [[9, 3e9, 18, 2], [11, 3e9, 20, 3], [9, 1e10, 18, 2]]) {
    const full = clockTreeModel({ levels }),
      label = `tree of ${full.order} states to ${top / 1e9} GHz`;
    const { model, points } = await adaptiveMomentMatching(full, {
      ...AS_PUBLISHED,
      band: upTo(top),
    });
    figures.push(
      ...top > 3e9 ? [] : [
        atMost(`${label}: order`, model.order, order, "published"),
        atMost(`${label}: points`, points.length, count, "published"),
      ],
      atMost(
        `${label}: true error`,
        await treeComparison(levels, top).byEntry(model),
        TOLERANCE,
        "published",
      ),
      await passivity(label, model),
    );
  }
  const uneven = clockTreeModel({ variation: 0.1 });
  const { model, points } = await adaptiveMomentMatching(uneven, {
    ...AS_PUBLISHED,
    band: upTo(1e10),
  });
  const label = `tree with scatter to 10 GHz (order ${model.order}, ${points.length} points)`;
  const error = await (await Comparison.with(uneven, gridUpTo(1e10, 500))).byEntry(model);
  return [
    ...figures,
    atMost(`${label}: true error`, error, TOLERANCE, "published"),
    await passivity(label, model),
  ];
}

/** Errors of PRIMA at fixed points, which independent implementations gave for the same tree. */
async function prima(): Promise<Figure[]> {
  const full = clockTreeModel(), comparison = treeComparison(9, 1e10), figures: Figure[] = [];
  const cases = [[[0], 18, 2.04e-4], [[0, 10], 4, 0.57], [[0, 10], 6, 1.4e-6], [
    [0, 5, 10],
    4,
    1.4e-9,
  ]] as const;
  for (const [gigahertz, moments, expected] of cases) {
    const points = gigahertz.map((f) => atHertz(1e9 * f));
    const { model } = await momentMatching(full, { points, moments });
    const name = `PRIMA with ${moments} moments at ${gigahertz.join(", ")} GHz: error to 10 GHz`;
    figures.push(
      equalsWithin(
        name,
        await comparison.byEntry(model),
        expected,
        { relative: 0.05 },
        "independent",
      ),
    );
  }
  return figures;
}

/** Heat conduction stands in for the skin effect of the paper's spiral inductor. */
async function movedTestPoint(): Promise<Figure[]> {
  const full = heatModel({ cells: 16 }), tolerance = 1e-3;
  const options = {
    band: [0, 10],
    tolerance,
    measure: "pointwise",
    verify: false,
    order: 20,
  } as const;
  const comparison = await Comparison.with(
    full,
    Array.from({ length: 400 }, (_, k) => 10 ** (1 - k / 80)),
  );
  const middle = await adaptiveMomentMatching(full, options);
  const moved = await adaptiveMomentMatching(full, {
    ...options,
    testPoints: "equal-error",
    ratio: 2,
  });
  return [
    atLeast(
      "diffusion, tested at midpoints: true error misses the tolerance",
      await comparison.inNorm(middle.model),
      tolerance,
      "published",
    ),
    atMost(
      "diffusion, with moved test points: true error",
      await comparison.inNorm(moved.model),
      tolerance,
      "published",
    ),
  ];
}

export const paper: Paper = {
  citation: "Feng, Korvink and Benner (2015), A Fully Adaptive Scheme for Model Order Reduction " +
    "Based on Moment Matching",
  reproduce: async () => [
    ...await slicotCircuit(),
    ...await clockTrees(),
    ...await prima(),
    ...await movedTestPoint(),
  ],
};
