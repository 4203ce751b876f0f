import { pathToFileURL } from "node:url";
import { dataPath } from "../../bench/papers/data.ts";
import { atLeast, atMost, equalsWithin } from "../../bench/papers/figure.ts";
import { runPaperCommand } from "../../bench/papers/main.ts";
import { FileError } from "../../mod.ts";
import { assertEquals, assertStringIncludes, assertThrows } from "../support/assert.ts";

Deno.test("figures hold only on the right side of their reference, and never for NaN", () => {
  const holds = (value: number) =>
    [
      equalsWithin("x", value, 10, { absolute: 0.5 }, "published"),
      equalsWithin("x", value, 10, { relative: 0.2 }, "published"),
      atMost("x", value, 10, "independent"),
      atLeast("x", value, 10, "independent"),
    ].map((figure) => figure.holds);
  assertEquals(holds(11), [false, true, false, true]);
  assertEquals(holds(9.6), [true, true, true, false]);
  assertEquals(holds(NaN), [false, false, false, false]);
});

Deno.test("the paper command finds papers by name, and its exit code tells the outcome", async () => {
  const path = await Deno.makeTempDir(), folder = pathToFileURL(`${path}/`);
  const figure = atMost("error", 2, 1, "published");
  const write = (file: string, figures: unknown) =>
    Deno.writeTextFile(
      `${path}/${file}`,
      `export const paper = { citation: "Someone", reproduce: () => ${JSON.stringify(figures)} };`,
    );
  const run = (...args: string[]) => runPaperCommand(args, folder);
  try {
    await write("too_large.ts", [figure]);
    await write("small_enough.ts", [atMost("error", 0.5, 1, "published")]);
    await Deno.writeTextFile(`${path}/helper.ts`, "export const other = 1;");
    assertEquals(await run(), { text: "small-enough  Someone\ntoo-large     Someone", code: 0 });
    assertEquals((await run("small-enough")).code, 0);
    assertStringIncludes((await run("too-large")).text, "published  NO");
    const { text, code } = await run("too-large", "--json");
    assertEquals([JSON.parse(text), code], [{ figures: [figure] }, 1]);
    assertEquals(await run("helper"), {
      text: 'There is no paper named "helper". Choose from: small-enough, too-large.',
      code: 2,
    });
    assertEquals((await run("--jsno")).code, 2);
    await Deno.writeTextFile(
      `${path}/noted.ts`,
      'export const paper = { citation: "", reproduce: (note) => (note("Left out."), []) };',
    );
    assertStringIncludes((await run("noted")).text, "\n\nLeft out.");
    assertEquals(JSON.parse((await run("noted", "--json")).text).notes, ["Left out."]);
  } finally {
    await Deno.remove(path, { recursive: true });
  }
});

Deno.test("a missing data file is named, with the place to put it", () => {
  assertThrows(() => dataPath("models/absent.mat"), FileError, "models/absent.mat");
});
