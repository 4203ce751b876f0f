import { InputError } from "../../src/core/mod.ts";
import { readModel, writeMatrices, writeModel } from "../../src/files/mod.ts";
import { parseModel, serializeModel } from "../../src/formats/mod.ts";
import { errorBounds, ParametricModel } from "../../src/systems/mod.ts";
import { duct } from "../reduce/parametric/models.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertInstanceOf,
  assertLessOrEqual,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";
import { abridge, abridgeJson, assertRefused } from "./support.ts";

const fixture = (name: string) =>
  new URL(`../fixtures/version_1/parametric_${name}.json`, import.meta.url);

async function withFiles(test: (folder: string) => Promise<void>) {
  const folder = await Deno.makeTempDir({ suffix: "-with-hyphens" });
  const [A0, A1, B] = [[[-1, 0], [0, -2]], [[1, 0], [0, 0]], [[1], [1]]];
  await writeMatrices(`${folder}/sys.mat`, { A0, A1, B, C: B });
  await writeMatrices(`${folder}/extra-1.mtx`, { X: A1 });
  await test(folder).finally(() => Deno.remove(folder, { recursive: true }));
}

Deno.test("parametric files of version 1 open, with their bounds", async () => {
  const model = await readModel(fixture("second_order"));
  assertInstanceOf(model, ParametricModel);
  // 3 / (s² + 2c√k·s + 1 + k)
  assertAlmostEquals(model.response({ k: 4, c: 0.5 }, 1).get(0, 0).re, 3 / 8, 1e-15);
  assertEquals((await readModel(fixture("second_order"), { at: [4, 0] })).outputNames, ["tip"]);

  // diag(1, k) on the basis (1, 1): the output 4/(1 + k) stands for 1 + 1/k.
  const certified = await readModel(fixture("certified"));
  assertAlmostEquals(certified.output([3]).get(0, 0), 1, 1e-15);
  assertAlmostEquals(errorBounds(certified, [3]).output.get(0, 0), 0.5, 1e-8);
});

Deno.test("a parametric model comes back bit for bit, and code is never saved", async () => {
  const bytes = serializeModel(duct(5)), model = await parseModel(bytes);
  assertEquals(serializeModel(model), bytes);
  assertEquals(model.response([7, 2]), duct(5).response([7, 2]));
  await assertRejects(() => parseModel(bytes, { parametric: false }), InputError, "steady");
  assertThrows(() => serializeModel(model, "mat"), InputError, "only as JSON");
  const coded = model.withMatrices({ C: { matrix: [[1, 0, 0, 0, 0]], coefficient: () => 1 } });
  assertThrows(() => serializeModel(coded), InputError, "term 1 of C is a function");
  const hostile = new TextDecoder().decode(bytes).replace("k / z", "Deno.exit(1)");
  await assertRejects(() => parseModel(new TextEncoder().encode(hostile)), InputError, '"Deno"');
});

Deno.test("formulas take their matrices from variables and from files", () =>
  withFiles(async (folder) => {
    const parameters = [{ name: "h", lower: 0, upper: 4 }], file = `${folder}/sys.mat`;
    for (const term of ["A1", `${folder}/extra-1.mtx`, `${file}:A1`]) {
      const model = await readModel([file, `A=A0-${term}/2*h^2-0*A0`], { parameters });
      assertAlmostEquals(model.output([2]).get(0, 0), 1 / 3 + 1 / 2, 1e-15);
    }
    const steady = await readModel([file, "K=h*A1-A0", "B=h*B"], { parameters });
    assertEquals([steady.kind, steady.warnings.length], ["steady", 1]);
    assertAlmostEquals(steady.output([3]).get(0, 0), 3 / 4 + 3 / 2, 1e-15);
    const rayleigh = { mass: 0.5, stiffness: 0.25 };
    const structure = await readModel([file, "K=h*A1-A0", "M=-A0"], { parameters, rayleigh });
    assertEquals(structure.at([3]).D.get(0, 0), 0.5 + 0.25 * 4);
  }));

Deno.test("the command line reduces, describes and picks from parametric models", () =>
  withFiles(async (folder) => {
    const model = "@/sys.mat A=A0-h*A1 --parameter h=1:1e2:log";
    const reduced = await abridgeJson(`reduce ${model} --tol 1e-6 --out @/r.json`, folder);
    assertEquals([reduced.order, reduced.stable, reduced.parameters[0].scale], [2, true, "log"]);
    assertLessOrEqual(reduced.error, 1e-6);
    assertStringIncludes((await abridge("info @/r.json", folder)).out, "h from 1 to 100, log");
    const { hInfinity } = await abridgeJson("info @/r.json --at h=3 --norms", folder);
    assertAlmostEquals(hInfinity, 1 / 4 + 1 / 2, 1e-6);

    const steady = await abridgeJson("info @/sys.mat K=h*A1-A0 --parameter h=0:4 --at h=3", folder);
    assertAlmostEquals(steady.output[0][0], 1 / 4 + 1 / 2, 1e-15);

    await writeModel(`${folder}/plain.json`, await readModel(`${folder}/r.json`, { at: [1] }));
    for (
      const [line, message] of [
        ["info @/r.json --norms", "--at h=…"],
        ["info @/r.json --at h=0.5", "outside the model's range of 1 to 100"],
        ["info @/r.json --at g=1", 'no parameter "g"'],
        ["info @/r.json --at h", "NAME=NUMBER"],
        ["info @/plain.json --at h=1", "no parameters"],
        [`reduce ${model} --tol 1e-3 --out @/r.mat`, "only as JSON"],
        [`info ${model},g=0:1`, "No matrix depends on the parameter g"],
        ["info @/sys.mat A=A0-h*A7 --parameter h=0:1", "A7"],
        ["info @/sys.mat A=A0-h --parameter h=0:1", "sum of matrices"],
        ["info @/sys.mat A=A0-h*A1 --parameter h=0", "NAME=LO:HI"],
      ]
    ) await assertRefused(line, folder, message);
  }));
