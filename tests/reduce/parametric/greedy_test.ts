import { greedy, worstOf } from "../../../src/reduce/mod.ts";
import { assertEquals } from "../../support/assert.ts";

/** Covers the integers from 0 to 8, always choosing the one farthest from those chosen. */
function covering(changes = {}) {
  const chosen = [0], points = [0, 1, 2, 3, 4, 5, 6, 7, 8];
  return {
    size: () => chosen.length,
    findWorst: () => worstOf(points, (x) => Math.min(...chosen.map((y) => Math.abs(x - y)))),
    enrich: ({ point }) => chosen.push(point),
    ...changes,
  };
}

Deno.test("the greedy loop keeps its history, and says why it stopped", async () => {
  const { history, ...rest } = await greedy(covering(), { tolerance: 1 });
  assertEquals(history.map(Object.values), [[8, 8, 2], [4, 4, 3], [2, 2, 4], [6, 2, 5]]);
  assertEquals(rest, { stop: "tolerance", error: 1 });
  const ending = async (changes, options) => {
    const { stop, error, history } = await greedy(covering(changes), options);
    return [stop, error, history.length];
  };
  assertEquals(await ending({}, { maxSize: 3 }), ["size", 2, 2]);
  assertEquals(await ending({}, { maxSteps: 1, finalSearch: false }), ["steps", 8, 1]);
  assertEquals(await ending({ enrich() {} }, { patience: 3 }), ["stagnation", 8, 3]);
  assertEquals(await ending({ findWorst() {} }, {}), ["exhausted", Infinity, 0]);
});
