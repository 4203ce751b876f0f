import { FirstOrderModel } from "../../mod.ts";
import {
  parseFrequencyResponse,
  parseTimeSeries,
  serializeMatrices,
  serializeModel,
} from "../../src/formats/mod.ts";
import { inFolder, namesIn } from "../files/support.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertFalse,
  assertMatch,
  assertStringIncludes,
} from "../support/assert.ts";
import { abridge, abridgeJson, assertRefused } from "./support.ts";

const bytes = (text: string) => new TextEncoder().encode(text);
// H = [1, 3]/(s + 2)
const lag = new FirstOrderModel({
  A: [[-2]],
  B: [[1, 3]],
  C: [[1]],
  inputNames: ["a", "b"],
  outputNames: ["=y()"],
});
const files = {
  "lag.json": serializeModel(lag, "json"),
  "f.csv": "f [Hz]\n0\n1\n",
  "swapped.csv": "time [ms];b;a\r\n0;1;0\r\n500;1;0\r\n",
  "half.csv": "t,b,x\n0,1,0\n1,1,0\n",
  "narrow.csv": "t,u\n0,1\n1,1\n",
};

Deno.test("bode prints a table that reads back as the transfer function", () =>
  inFolder(files, async (folder) => {
    for (
      const [flags, count] of [["", 300], ["--band 1:10Hz --points 7", 7], [
        "--frequencies @/f.csv --cartesian",
        2,
      ]] as const
    ) {
      const { out } = await abridge(`bode @/lag.json ${flags}`, folder);
      const { frequencies, responses } = await parseFrequencyResponse(bytes(out));
      assertEquals(frequencies.length, count);
      frequencies.forEach((omega, k) => {
        assertAlmostEquals(responses[k].get(0, 1).re, 6 / (4 + omega ** 2), 1e-14);
        assertAlmostEquals(responses[k].get(0, 0).im, -omega / (4 + omega ** 2), 1e-14);
      });
    }
  }));

Deno.test("simulate matches columns to inputs by name, and keeps names as text", () =>
  inFolder(files, async (folder) => {
    await abridgeJson("simulate @/lag.json --input @/swapped.csv --out @/y.csv", folder);
    const written = await Deno.readFile(`${folder}/y.csv`);
    assertMatch(new TextDecoder().decode(written), /^time \[s\],'=y\(\)\n/);
    assertAlmostEquals(
      (await parseTimeSeries(written)).values.get(0, 1),
      1.5 * (1 - Math.exp(-1)),
      1e-9,
    );
    const { values: [times, y] } = await abridgeJson(
      "simulate @/lag.json --impulse 2 --duration 1",
      folder,
    );
    assertEquals(times.at(-1), 1);
    assertAlmostEquals(y.at(-1), 3 * Math.exp(-2), 1e-9);
  }));

Deno.test("curves are drawn where the file's extension asks for it", () =>
  inFolder(files, async (folder) => {
    await abridgeJson("simulate @/lag.json --step a --out @/step.svg", folder);
    assertMatch(await Deno.readTextFile(`${folder}/step.svg`), /^<svg [^]*time \[s\]/);
    await abridgeJson("bode @/lag.json --out @/bode.html", folder);
    assertStringIncludes(await Deno.readTextFile(`${folder}/bode.html`), "Bode phase");
  }));

Deno.test("bad tables and flags are refused, and nothing is written", () =>
  inFolder(files, async (folder) => {
    for (
      const [line, message] of [
        ["simulate @/lag.json --out @/y.csv", "one of --input"],
        ["simulate @/lag.json --step 3 --out @/y.csv", "no input 3"],
        ["simulate @/lag.json --step c", 'no input "c"'],
        ["simulate @/lag.json --input @/narrow.csv", "inputs are 2 (a, b)"],
        ["simulate @/lag.json --input @/half.csv", "out of order"],
        ["simulate @/lag.json --input @/none.csv", "none.csv"],
        ["simulate @/lag.json --input @/swapped.csv --out @/swapped.csv", "is an input"],
        ["bode @/lag.json --out @/bode.png", ".svg"],
        ["bode @/lag.json --frequencies @/narrow.csv", "Hz or in rad/s"],
        ["bode @/lag.json --frequencies @/f.csv --points 9", "takes the place"],
      ]
    ) await assertRefused(line, folder, message);
    assertEquals(await namesIn(folder), Object.keys(files).sort());
  }));

Deno.test("reduce writes a report of ordinary, parametric and steady models, or nothing at all", () =>
  inFolder({
    ...files,
    "parts.json": serializeMatrices({
      X: [[2, -1], [-1, 2]],
      Y: [[1, 0], [0, 0]],
      B: [[1], [0]],
      C: [[0, 1]],
    }, "json"),
  }, async (folder) => {
    await assertRefused(
      "reduce @/lag.json --order 1 --out @/r.mat --report @/no/r.html",
      folder,
      "no folder",
    );
    assertFalse((await namesIn(folder)).includes("r.mat"));
    for (
      const [model, title] of [
        ["@/lag.json", "Hankel singular values"],
        ["@/parts.json A=-X-h*Y --parameter h=1:2", "worst point found: h = "],
        ["@/parts.json K=X+h*Y --parameter h=1:2", "Error along h"],
      ]
    ) {
      const { files } = await abridgeJson(`reduce ${model} --order 1 --report @/r.html`, folder);
      assertStringIncludes(await Deno.readTextFile(files[0]), title);
    }
  }));
