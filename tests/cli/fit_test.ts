import { poles } from "../../mod.ts";
import { readModel } from "../../src/files/mod.ts";
import { inFolder, namesIn } from "../files/support.ts";
import { assertAlmostEquals, assertEquals, assertMatch } from "../support/assert.ts";
import { abridge, abridgeJson, assertRefused } from "./support.ts";

const table = (head: string, row: (x: number) => number[], separator = ",") =>
  [head, ...Array.from({ length: 40 }, (_, k) => row(k / 8).join(separator))].join("\n");
// 1/(s + 1), over frequency and under the input u = t.
const lag = (x: number) => [x, 1 / (1 + x * x), -x / (1 + x * x)];
const ramp = (t: number) => [t, t, t - 1 + Math.exp(-t)];
const FILES = {
  "lag.csv": table("omega [rad/s],re,im", lag),
  "bare.csv": table("", lag),
  "lag.s1p": table("# GHz S RI R 75", lag, " "),
  "noisy.csv": table(
    "omega [rad/s],re,im",
    (x) => lag(x).map((y, k) => y + k * 1e-3 * Math.sin(1e4 * x * x + k)),
  ),
  "ramp.csv": table("t [s],u,y", ramp),
  "named.csv": table("time,force [N],travel [m]", ramp),
  "step.csv": table("t,y", (t) => [t, 1 - Math.exp(-t)]),
};

Deno.test("fit writes the model of a table or a Touchstone file", () =>
  inFolder(FILES, async (folder) => {
    const cases = [
      ["lag.csv --band 0.5:3", -1],
      ["bare.csv --frequency-unit rad/s --columns real-imaginary --method aaa", -1],
      ["lag.s1p", -2e9 * Math.PI],
      ["ramp.csv", -1],
      ["step.csv --response step --time-unit ms", -1000],
      ["named.csv --inputs force", -1],
    ];
    for (const [words, pole] of cases) {
      const { order, status, stable } = await abridgeJson(
        `fit @/${words} --tol 1e-6 --out @/rom.json`,
        folder,
      );
      assertEquals([order, status, stable], [1, "met", true], words);
      assertAlmostEquals(poles(await readModel(`${folder}/rom.json`))[0].re / pole, 1, 1e-6, words);
    }
    const { inputNames, outputNames } = await readModel(`${folder}/rom.json`);
    assertEquals([inputNames, outputNames], [["force [N]"], ["travel [m]"]]);
  }));

Deno.test("a tolerance below the noise gives exit code 1, the reason, and the model", () =>
  inFolder(FILES, async (folder) => {
    const { code, out, error } = await abridge(
      "fit @/noisy.csv --tol 1e-6 --out @/rom.mat",
      folder,
    );
    assertEquals([code, (await readModel(`${folder}/rom.mat`)).order], [1, 1]);
    assertMatch(out, /noise +about 2/);
    assertMatch(error, /below the noise[^]*was not reached/);
  }));

Deno.test("fit refuses what it would have to guess, and writes nothing", () =>
  inFolder(FILES, async (folder) => {
    const cases = [
      ["bare.csv", "times or frequencies"],
      ["bare.csv --frequency-unit Hz", "or set --columns"],
      ["named.csv", "which columns are inputs"],
      ["named.csv --inputs 1", 'no column "1"'],
      ["ramp.csv --inputs u --outputs u", "named twice"],
      ["lag.s1p --inputs 2", "does not go with"],
      ["lag.csv --method dmd", "is for time data"],
      ["lag.csv --band 10:20", "No sample lies"],
      ["absent.csv", "no such file"],
    ];
    for (const [words, cause] of cases) {
      await assertRefused(`fit @/${words} --tol 1e-3 --out @/rom.mat`, folder, cause);
    }
    await assertRefused("fit @/lag.csv --order 1 --out @/lag.csv", folder, "is an input");
    assertEquals(namesIn(folder), Object.keys(FILES).sort());
  }));
