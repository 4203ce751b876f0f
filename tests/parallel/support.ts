import {
  CancelledError,
  EvaluationError,
  type Executor,
  ExecutorError,
  NumericalError,
} from "../../src/core/mod.ts";
import { assert, assertEquals, assertRejects, assertStringIncludes } from "../support/assert.ts";
import { block, crash, echo, fail, untransportable } from "./models.ts";

export const MODULE = import.meta.resolve("./models.ts");

export const pause = (milliseconds: number) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The first true value of `probe`. The limit only keeps a failing test from hanging. */
export async function eventually<T>(probe: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (let tries = 0; tries < 3000; tries++) {
    const value = await probe();
    if (value) return value;
    await pause(10);
  }
  throw new Error(`This never came true: ${probe}`);
}

export function isRunning(pid: number): boolean {
  const { stdout } = new Deno.Command("ps", { args: ["-o", "stat=", "-p", `${pid}`] }).outputSync();
  return /^\s*[^Z\s]/.test(new TextDecoder().decode(stdout));
}

/** A loopback port that was open a moment ago, and is now closed. */
export function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** A file in which each call of `block` notes its process and that one's parent. */
export function callLog() {
  const path = Deno.makeTempFileSync();
  const calls = () =>
    Deno.readTextFileSync(path).split("\n").slice(0, -1).map((line) => line.split(" ").map(Number));
  return { path, calls, [Symbol.dispose]: () => Deno.removeSync(path) };
}

/** What every executor with workers must do. It has been given `MODULE`, and one retry. */
export async function checkContract(test: Deno.TestContext, executor: Executor) {
  await test.step("data comes back exactly", async () => {
    const data = [
      NaN,
      -0,
      -Infinity,
      undefined,
      5e-324,
      { a: [Int8Array.of(-1)], b: undefined },
      "é\0",
    ];
    const large = Float64Array.from({ length: 50_000 }, (_, i) => Math.sin(i)).subarray(1);
    assertEquals(await executor.run(echo, [...data, large]), [...data, large]);
  });

  await test.step("errors keep their class, code and message", async () => {
    const thrown = (how: string) => () => executor.run(fail, [how]);
    assertEquals(
      (await assertRejects(thrown("ours"), NumericalError, "K is singular.")).code,
      "singular",
    );
    assertStringIncludes(
      (await assertRejects(thrown(""), RangeError, "Too hot.")).stack!,
      "models.ts",
    );
    await assertRejects(thrown("text"), Error, "just text");
  });

  await test.step("neither code nor class instances travel", async () => {
    const wrapped = () => echo();
    assert(executor.serves(echo) && !executor.serves(wrapped));
    await assertRejects(() => executor.run(wrapped, []), ExecutorError, "the function wrapped");
    await assertRejects(
      () => executor.run(echo, [echo]),
      ExecutorError,
      "a function in the arguments",
    );
    await assertRejects(
      () => executor.run(untransportable, []),
      ExecutorError,
      "Date in the result",
    );
  });

  await test.step("a call is repeated after a crash, and fails if it always crashes", async () => {
    const marker = Deno.makeTempFileSync();
    Deno.removeSync(marker);
    assertEquals(await executor.run(crash, [marker]), "survived");
    Deno.removeSync(marker);
    const error = await assertRejects(() => executor.run(crash, []), EvaluationError, "SIGKILL");
    assertEquals(error.code, "crashed");
  });

  await test.step("cancellation stops a busy worker, and the calls that wait never start", async () => {
    using log = callLog();
    const controller = new AbortController(), { signal } = controller;
    const calls = [1, 2, 3].map(() =>
      assertRejects(() => executor.run(block, [1e6, log.path], { signal }), CancelledError)
    );
    const [pid] = await eventually(() => log.calls()[0]);
    controller.abort();
    await Promise.all(calls);
    await eventually(() => !isRunning(pid));
    assertEquals(await executor.run(echo, [1]), [1]);
    assertEquals(log.calls().length, 1);
  });
}
