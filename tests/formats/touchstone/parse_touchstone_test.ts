import fc from "fast-check";
import { AbridgeError } from "../../../src/core/mod.ts";
import { parseTouchstone } from "../../../src/formats/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertMatch,
  assertThrows,
} from "../../support/assert.ts";
import { encode } from "../support.ts";

const read = (text: string, name = "sample") => parseTouchstone(encode(text), { name });
const realParts = (text: string, name?: string) => read(text, name).responses[0].real().to2DArray();

Deno.test("the option line sets the unit and the format, and has defaults", () => {
  const { frequencies, responses, parameter, resistances } = read(
    "! a note\r\n#\r\n2 0.5 90 ! more\r\n",
  );
  assertEquals([frequencies[0], parameter, resistances], [4e9 * Math.PI, "S", [50]]);
  assertAlmostEquals(responses[0].get(0, 0).im, 0.5, 1e-15);
  assertEquals(read("# r 75 db khz s\n1 20 0").frequencies[0], 2e3 * Math.PI);
  assertEquals(realParts("# r 75 db khz s\n1 20 0"), [[10]]);
});

Deno.test("two ports come column by column, unless a keyword says otherwise", () => {
  const data = "1 11 0 21 0 12 0 22 0";
  assertEquals(realParts(`# RI\n${data}`), [[11, 12], [21, 22]]);
  const keywords = "[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Network Data]";
  assertEquals(realParts(`[Version] 2.0\n# RI\n${keywords}\n${data}\n[End]`), [[11, 21], [12, 22]]);
});

Deno.test("only version 1 normalizes to the reference resistance", () => {
  const data = "1 1 0 1 0 1 0 1 0";
  assertEquals(realParts(`# Z RI R 4\n${data}`), [[4, 4], [4, 4]]);
  assertEquals(realParts(`# Y RI R 4\n${data}`), [[0.25, 0.25], [0.25, 0.25]]);
  assertEquals(realParts(`# H RI R 4\n${data}`), [[4, 1], [1, 0.25]]);
  assertEquals(realParts(`[Version] 2.0\n# Z RI R 4\n[Network Data]\n${data}`), [[1, 1], [1, 1]]);
});

Deno.test("triangles are mirrored, and noise parameters and information are passed over", () => {
  const text =
    "[Version] 2.1\n# RI\n[Number of Ports] 3\n[Reference] 50\n60 70\n[Matrix Format] Lower\n" +
    "[Begin Information]\nanything\n[End Information]\n[Network Data]\n1 1 0\n2 0 3 0\n4 0 5 0 6 0\n";
  assertEquals(realParts(text), [[1, 2, 4], [2, 3, 5], [4, 5, 6]]);
  assertEquals(read(text).resistances, [50, 60, 70]);
  assertEquals(read("# RI\n5 1 0 1 0 1 0 1 0\n4 0.7 0.6 69 0.4\n").responses.length, 1);
});

Deno.test("any number of ports is read row by row, however the lines are wrapped", () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 7 }), fc.integer({ min: 1, max: 5 }), (ports, wrap) => {
      const pairs = Array.from(
        { length: ports ** 2 },
        (_, k) => `${k} 0${(k + 1) % wrap ? " " : "\n"}`,
      ).join("");
      assertEquals(realParts(`# RI\n1 ${pairs}\n2 ${pairs}`).flat(), [...Array(ports ** 2).keys()]);
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("a damaged file is refused with its line and the cause", () => {
  const cases = [
    ["1 2 3", /line 1: an option line/],
    ["# RI\n", /no network data/],
    ["# RI X\n1 2 3", /"X" has no meaning/],
    ["# RI R (50+5j)\n1 2 3", /a real resistance/],
    ["# RI\n1 0,5 3", /line 2: "0,5".*decimal points/],
    ["# RI\n1 1 0 1 0 1 0 1 0\n2 1 0", /line 3: the last frequency has 3 of 9/],
    ["# RI\n1 1 0 1 0 1 0 1\n2 1 0 1 0 1 0 1 0", /line 2: a frequency of 2 ports has 9 numbers/],
    ["# RI\n[Number of Frequencies] 2\n1 1 0 1 0 1 0 1 0", /2 frequencies are announced/],
    ["# RI\n[Number of Ports] 99999999\n1 1 0", /cut short/],
  ];
  for (const [text, cause] of cases) {
    assertMatch(assertThrows(() => read(text, "a.s2p"), AbridgeError).message, cause);
  }
});

Deno.test("no edit of a file causes a foreign error or a number that is not finite", () => {
  const words =
    "[Version] 2.0 \n # Hz Z DB R 50 \n [Reference] 50 \n [Network Data] \n 1 2 3 \n 2 4 5 \n [End]"
      .split(" ");
  const edit = fc.tuple(
    fc.nat(words.length - 1),
    fc.constantFrom(...words, "", "1e999", "9e99", "-1", "[", "H"),
  );
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      try {
        const { responses } = read(
          edits.reduce((all, [k, word]) => all.with(k, word), words).join(" "),
        );
        return responses.every(({ data }) => data.every(Number.isFinite));
      } catch (error) {
        return error instanceof AbridgeError;
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
