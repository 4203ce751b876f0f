import * as fc from "fast-check";
import { readMatrices, writeMatrices } from "../../../src/files/mod.ts";
import { serializeMatrices, serializeTable } from "../../../src/formats/mod.ts";
import { DenseMatrix, toComplex } from "../../../src/linalg/mod.ts";
import { inFolder } from "../../files/support.ts";
import { assertEquals, assertStringIncludes } from "../../support/assert.ts";
import { needs, python } from "../../support/outside.ts";
import { assertRefused, parse } from "../refusal.ts";
import { firstMatrix, rowsOfParts } from "../support.ts";

Deno.test("a table reads the same with any delimiter, quotes, comments and titles", async () => {
  const bodies = [
    "1.5,-2\n3,4e-3\n",
    " 1.5 ,\t-2,\n,,\n3, 0.004,\n",
    '"1.5","-2"\n"3","4D-3"',
    '"1,5",-2\n3,"0,004"\n',
    "1,5;-2\n3;0,004\n",
    "1,5\t-2\n3\t0,004\n",
    "1,5 -2\n3 0,004\n",
    "  1.5   -2 # first\n% between\n\t3\t.004\n",
    "1.5 -2;\n3 0.004;\n",
    "1.5 | -2\n3 | 0.004\n",
  ];
  for (const body of bodies) {
    for (const title of ["", "sep=;\n", "Run 3 of the rig\n\n", "# a, b\n"]) {
      assertEquals(await firstMatrix(title + body), [[1.5, -2], [3, 0.004]], title + body);
    }
  }
  assertEquals(await firstMatrix("1,2\n3,4\n"), [[1, 2], [3, 4]]);
  assertEquals(await firstMatrix("1,05\n3\n"), [[1.05], [3]]);
  assertEquals(await firstMatrix("7"), [[7]]);
});

Deno.test("headings are found under a title, in a comment, and with their units", async () => {
  const namesIn = async (text: string) => (await parse(text)).variables[0].columnNames;
  assertEquals(await namesIn('Rig,\n"a, ""b""",c\n1,2\n'), ['a, "b"', "c"]);
  assertEquals(await namesIn("# t (s) y\n1 2\n"), ["t (s)", "y"]);
  assertEquals(await namesIn("time;tip\nms;m\n1;2\n"), ["time [ms]", "tip [m]"]);
  assertEquals(await namesIn("f,H(1,2)\n1,2\n"), ["f", "H(1,2)"]);
  assertEquals(await namesIn("Rig,,\n1,2,3\n"), undefined);
  assertEquals(await firstMatrix(",0,1\n0,1.5,2\n1,3,4\n"), [[1.5, 2], [3, 4]]);
});

Deno.test("complex cells are read as MATLAB and NumPy write them", async () => {
  const { variables } = await parse("1.5+200i,(2-3j),-4i\n1e-3-1e2i,(1+-2j),1.5+200.5i\n");
  assertEquals(rowsOfParts(variables[0].matrix), [[[1.5, 2, 0], [0.001, 1, 1.5]], [[200, -3, -4], [
    -100,
    -2,
    200.5,
  ]]]);
});

Deno.test("a list of entries of unknown origin does not claim to be symmetric", async () => {
  const list = "1,1,2\n2,1,-1\n2,2,2\n3,3,5\n", { variables, warnings } = await parse(list);
  assertEquals(variables[0].maybeTriangle, true);
  assertStringIncludes(warnings[0], "a row, a column and a value");
  assertEquals(await firstMatrix(`row,col,value\n${list}`), [[2, 0, 0], [-1, 2, 0], [0, 0, 5]]);
  assertEquals((await firstMatrix(`a,b,c\n${list}`)).length, 4);
});

Deno.test("a bad or ambiguous table is refused with the cause", async () => {
  await assertRefused("1,2,3\n4,5\n6,7,8\n", "malformed_file", /line 2: this row has 2 numbers/);
  await assertRefused("1,2,3\n4,,6\n", "malformed_file", /line 2: the cell in column 2 is empty/);
  await assertRefused(",2.5,3\n4,5,6\n", "malformed_file", /line 1: the cell in column 1 is empty/);
  await assertRefused("#N/A,2.5,3\n4,5,6\n", "malformed_file", /line 1: expected a number/);
  await assertRefused("1.5,2\n(3),4\n", "malformed_file", /line 2: expected a number/);
  await assertRefused("t,u\n0.5 s,2.5\n1.5 s,4\n", "malformed_file", /but found "0.5 s"/);
  await assertRefused("1,234;5\n6;7,890\n", "ambiguous", /line 1: .*decimals or thousands/);
  await assertRefused("load\n1,5\n2,5\n", "ambiguous", /one number with a decimal comma, or two/);
});

Deno.test("CSV gives back every bit of any matrix", () => {
  const value = fc.oneof(fc.double(), fc.integer({ min: 1, max: 2 }));
  const rows = fc.integer({ min: 1, max: 6 }).chain((length) =>
    fc.array(fc.array(value, { minLength: length, maxLength: length }), { minLength: 1 })
  );
  return fc.assert(
    fc.asyncProperty(rows, fc.boolean(), async (rows, complex) => {
      const dense = (A: number[][]) =>
        new DenseMatrix(
          A.length,
          A[0].length,
          Float64Array.from(A[0].flatMap((_, j) => A.map((row) => row[j]))),
        );
      const matrix = complex ? toComplex(dense(rows), dense(rows.toReversed())) : dense(rows);
      const { variables } = await parse(serializeMatrices({ matrix }, "csv"));
      assertEquals(rowsOfParts(variables[0].matrix), rowsOfParts(matrix));
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a matrix that looks like a list of entries comes back from CSV as itself", async () => {
  for (const indices of [2, 4]) {
    const A = Array.from(
      { length: 30 },
      (_, k) => [...Array(indices).fill(k + 1), Math.PI * 1e-20],
    );
    assertEquals(await firstMatrix(serializeTable(A)), A);
  }
});

const HEADINGS = ["=1+1", "+x", "-3", "@sum", "'q", 'a,"b"', "#1", "12", "ω;φ"];

Deno.test("headings stay text, and come back as they were", async () => {
  const bytes = serializeTable([HEADINGS.map((_, k) => k)], HEADINGS);
  assertStringIncludes(new TextDecoder().decode(bytes), "'=1+1,'+x,'-3,'@sum,''q,");
  assertEquals((await parse(bytes)).variables[0].columnNames, HEADINGS);
  for (const heading of HEADINGS) {
    const { variables } = await parse(serializeTable([[1, 2], [3, 4]], [heading, heading]));
    assertEquals([variables[0].columnNames, variables[0].matrix.rows], [[heading, heading], 2]);
  }
});

Deno.test(
  "NumPy reads the CSV files that we write",
  needs("scipy"),
  () =>
    inFolder({}, async (folder) => {
      const A = [[1 / 3, -2e-300, 7], [1e21, 0, Math.PI]], B = [[1], [2]];
      const paths = await writeMatrices(`${folder}/out.csv`, { A, B });
      const loaded = await python(
        "result = [np.loadtxt(p, delimiter=',', ndmin=2) for p in data]",
        paths,
      );
      assertEquals(loaded, [A, B]);
      assertEquals((await readMatrices(`${folder}/out.csv`)).variables.length, 2);
    }),
);
