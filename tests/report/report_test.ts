import {
  complex,
  DelayModel,
  FirstOrderModel,
  frequencyResponse,
  InputError,
  reduce,
  SecondOrderModel,
  toDiscrete,
} from "../../mod.ts";
import {
  bodePlots,
  historyPlots,
  polePlot,
  posteriorPlots,
  reductionReport,
  renderPage,
  renderSvg,
} from "../../src/report/mod.ts";
import { minimize } from "../../src/optimize/mod.ts";
import { normalDistribution, sobolDesign, uniformDistribution } from "../../src/random/mod.ts";
import { inFolder } from "../files/support.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertFalse,
  assertLessOrEqual,
  assertMatch,
  assertThrows,
} from "../support/assert.ts";
import { needs } from "../support/outside.ts";

const HOSTILE = `</svg><script>document.title="x"</script><img src=x>&"'\u0007{a|b}`;
// H = 1/(s + 1) + 0.001/(s + 50)
const full = new FirstOrderModel({
  A: [[-1, 0], [0, -50]],
  B: [[1], [1e-3]],
  C: [[1, 1]],
  outputNames: [HOSTILE],
});
const tolerance = 1e-3, reduction = await reduce(full, { tolerance });
const page = await reductionReport(full, reduction, { tolerance, title: HOSTILE });

Deno.test("the report draws the full model's closed forms, and an error within the tolerance", () => {
  const [error, singular, magnitude, , hankel, poles, step] = page.plots.map(({ series }) =>
    series
  );
  assertEquals(page.plots.length, 7);
  assertLessOrEqual(Math.max(...Array.from(error[0].y)), 1.01 * reduction.error);
  assertEquals(error[2].y, [tolerance, tolerance]);
  Array.from(singular[0].x).forEach((w, k) => {
    const gain = Math.hypot(
      1 / (1 + w * w) + 0.05 / (2500 + w * w),
      w / (1 + w * w) + 1e-3 * w / (2500 + w * w),
    );
    assertAlmostEquals(singular[0].y[k], gain, 1e-13);
    assertAlmostEquals(magnitude[0].y[k], 20 * Math.log10(gain), 1e-10);
  });
  // The Hankel values of a symmetric model add up to half of its static gain.
  assertAlmostEquals(hankel[0].y[0] + hankel[1].y[0], (1 + 2e-5) / 2, 1e-12);
  assertAlmostEquals(poles[0].x[0], -1, 1e-12);
  Array.from(step[0].x).forEach((t, k) =>
    assertAlmostEquals(step[0].y[k], 1 - Math.exp(-t) + 2e-5 * (1 - Math.exp(-50 * t)), 1e-6)
  );
});

Deno.test(
  "a browser finds the plots, and names only as text",
  needs("chromium"),
  () =>
    inFolder({ "page.html": renderPage(page) }, async (folder) => {
      const flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
      ];
      const args = [
        ...flags,
        `--user-data-dir=${folder}/profile`,
        "--dump-dom",
        `file://${folder}/page.html`,
      ];
      const dom = new TextDecoder().decode(
        (await new Deno.Command("chromium", { args }).output()).stdout,
      );
      assertEquals(dom.match(/<figure[^>]*><svg /g)?.length, 7);
      assertMatch(dom, /<h1>&lt;\/svg&gt;&lt;script&gt;/);
      assertMatch(dom, /<text[^>]*>&lt;\/svg&gt;&lt;script&gt;/);
      assertFalse(
        /<(script|img|link|iframe)\b|href="(?!data:)/.test(dom.replace(/aria-label="[^"]*"/g, "")),
      );
    }),
);

Deno.test("discrete, undamped and delay models get the plots that they have", async () => {
  const undamped = new SecondOrderModel({
    M: [[1, 0], [0, 1]],
    K: [[2, -1], [-1, 90]],
    B: [[1], [0]],
    C: [[1, 0]],
  });
  const delayed = new DelayModel({
    A: [[-2, 0], [0, -90]],
    B: [[1], [1e-3]],
    C: [[1, 1]],
    retarded: [{ matrix: [[-1, 0], [0, 0]], delay: 0.3 }],
  });
  for (const model of [toDiscrete(full, 0.1), undamped, delayed]) {
    const result = await reduce(model, { order: 1, band: [0.1, 10] });
    const { plots, notes } = await reductionReport(model, result, { samples: 8 });
    assertEquals(
      plots.length + notes!.filter((note) => note.startsWith("There is no plot")).length,
      7,
    );
    assertLessOrEqual(plots[0].series[0].x.length, 8);
    assertFalse(/NaN|Infinity/.test(plots.map((plot) => renderSvg(plot)).join()));
  }
});

Deno.test("a sparsely sampled phase follows the turns of a dense one", async () => {
  const delay = (frequencies: number[]) => ({
    frequencies,
    responses: frequencies.map((omega) =>
      template.clone().set(0, 0, complex(Math.cos(omega), -Math.sin(omega)))
    ),
  });
  const [template] = await frequencyResponse(full, [1]);
  const [, phase] = bodePlots([delay([1, 20]), delay(Array.from({ length: 20 }, (_, k) => k + 1))]);
  assertAlmostEquals(phase.series[0].y[1], -20 * 180 / Math.PI, 1e-9);
});

Deno.test("a plot gives the same text each time, and bad series are refused", () => {
  const plot = polePlot([{ name: "stiff", poles: [complex(-1e-3), complex(-3e4, 4e4)] }]);
  assertEquals([plot.series[0].x, plot.series[0].y], [[1e-3, 5e4], [1, 0.6]]);
  assertEquals(renderSvg(plot), renderSvg(plot));
  assert(renderSvg({ ...plot, series: [] }).startsWith("<svg"));
  assertThrows(
    () => renderSvg({ ...plot, series: [{ name: "a", x: [1], y: [] }] }),
    InputError,
    '"a"',
  );
});

Deno.test("a posterior's histogram is its density, and a history follows the calls", async () => {
  const draws = sobolDesign([normalDistribution(3, 2), uniformDistribution()], 4096);
  const [{ series: [{ x, y }] }, ...others] = posteriorPlots({ chains: [draws] });
  assertEquals(others.length, 4);
  for (let k = 0; k < x.length - 1; k++) {
    assertAlmostEquals(
      y[k],
      Math.exp(-(((x[k] + x[k + 1]) / 2 - 3) ** 2) / 8) / Math.sqrt(8 * Math.PI),
      3e-3,
    );
  }
  const result = await minimize({
    objective: ([a]) => a * a,
    inequalities: ([a]) => 1 - a,
    x0: [-3],
  });
  const [objective, violation] = historyPlots([result], { optimum: 1 }).map(({ series }) =>
    series[0]
  );
  assertEquals([objective.x[0], objective.y[0], violation.y[0]], [1, 8, 4]);
  assertAlmostEquals(objective.y[objective.y.length - 1], 0, 1e-6);
});
