import { robustReflection } from "../../bench/papers/horn_tables.ts";
import { hornModel } from "../../src/gallery/horn/horn_model.ts";
import { assertAlmostEquals } from "../support/assert.ts";

Deno.test("the horn's reflection has the statistics of another code's finer mesh", () => {
  const horn = hornModel({ cells: 10 }), straight = horn.space.centre.slice(3);
  const flares = [[straight, 0.129, 0.012], [[0.679, 1.07, 1.75, 1.99, 2.25, 2.46], 0.036, 0.007]];
  for (const [widths, mean, deviation] of flares) {
    const found = robustReflection(horn, widths);
    assertAlmostEquals(found.mean, mean, 0.003);
    assertAlmostEquals(found.deviation, deviation, 0.002);
  }
});
