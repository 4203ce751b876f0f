import fc from "fast-check";
import {
  CancelledError,
  EvaluationError,
  ExecutorError,
  InputError,
  runAll,
} from "../../src/core/mod.ts";
import { externalProgram } from "../../src/parallel/external_program.ts";
import { printedNumbers } from "../../src/parallel/printed_numbers.ts";
import { inFolder, namesIn } from "../files/support.ts";
import {
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";
import { callLog, eventually, isRunning } from "./support.ts";

const script = (text: string, options = {}) =>
  externalProgram("sh", { args: ["-c", text, "sh"], ...options });

Deno.test("numbers go to a program and come back exactly", async () => {
  const x = Float64Array.of(0.1 + 0.2, -0, 1e-300, NaN, -Infinity);
  assertEquals(await externalProgram("echo", { result: "vector" })(x), x);
  assertEquals(await externalProgram("expr", { args: (x) => [x[0], "*", x[1]] })([6, 7]), 42);
  const sorted = externalProgram("sort", {
    args: ["-n"],
    stdin: (x: number[]) => x.join("\n"),
    result: "vector",
  });
  assertEquals(await sorted([10, 2]), Float64Array.of(2, 10));
  assertEquals(
    await script("echo $GAIN", { env: { GAIN: "3" }, stdin: () => "x".repeat(1e6) })([]),
    3,
  );
});

Deno.test("arguments do not pass through a shell", async () => {
  const text = "$(echo a); * 'b'";
  const echo = externalProgram("echo", {
    args: (word: string) => [word],
    result: ({ text }) => text,
  });
  assertEquals(await echo(text), `${text}\n`);
});

Deno.test("each run has a directory of its own, which is removed unless it failed and is kept", () =>
  inFolder({}, async (parentDirectory) => {
    const copy = externalProgram("cp", {
      args: ["in/x", "y"],
      files: (x: number) => ({ "in/x": `${x}` }),
      outputFile: "y",
      parentDirectory,
    });
    assertEquals(await Promise.all([1, 2, 3].map((x) => copy(x))), [1, 2, 3]);
    await assertRejects(() => script("exit 1", { parentDirectory })([]), EvaluationError);
    assertEquals(namesIn(parentDirectory), []);
    const error = await assertRejects(() =>
      script("exit 1", { parentDirectory, keepFailed: true })([])
    );
    assertStringIncludes(error.message, `${parentDirectory}/${namesIn(parentDirectory)[0]}`);
  }));

Deno.test("a run that fails is a failed evaluation that says why", async () => {
  for (
    const [run, message] of [
      [script("echo 1; echo mesh inverted >&2; exit 3"), "exited with code 3: mesh inverted"],
      [script("kill -9 $$"), "killed by SIGKILL"],
      [script("echo drag 1"), 'has "drag"'],
      [script("echo 1 2"), "2 numbers"],
      [script("true"), "is empty"],
      [script("true", { outputFile: "y" }), "file y of sh is missing"],
      [script("yes", { maxOutputBytes: 100 }), "maxOutputBytes"],
      [script("echo 1000 >y", { outputFile: "y", maxOutputBytes: 2 }), "maxOutputBytes"],
    ] as const
  ) await assertRejects(() => run([]), EvaluationError, message);
});

Deno.test("a mistake in the set-up is not taken for a failed evaluation", async () => {
  await assertRejects(
    () => externalProgram("./no-such-solver")([1]),
    ExecutorError,
    "no such program",
  );
  await assertRejects(
    () => script("true", { files: () => ({ "../x": "" }) })([]),
    InputError,
    "outside",
  );
  await assertRejects(
    () => externalProgram("echo", { args: (x) => [x[1]] })([1]),
    InputError,
    "undefined",
  );
  assertThrows(() => externalProgram(["echo", "1"] as never), InputError, "arguments apart");
  assertThrows(() => script("true", { result: "matrix" }), InputError, "result");
});

Deno.test("a time-out, a method's cancellation and a normal end leave nothing running", async () => {
  using log = callLog();
  const start = `sleep 100 & echo $! >>${log.path};`, controller = new AbortController();
  const cancelled = runAll(script(`${start} wait`), [[[]]], { signal: controller.signal });
  await eventually(() => log.calls()[0]);
  controller.abort();
  await assertRejects(() => cancelled, CancelledError);
  const stubborn = script(`trap "" TERM; ${start} wait`, { timeoutSeconds: 0.1 });
  assertEquals((await assertRejects(() => stubborn([]), EvaluationError)).code, "timed_out");
  assertEquals(await script(`${start} echo 1`)([]), 1);
  await eventually(() => !log.calls().flat().some(isRunning));
});

Deno.test("numbers are read as C, Fortran and Python print them", () => {
  const read = (text: string) => [...printedNumbers(text, "It")];
  assertEquals(read("\uFEFF 1.5D+02\t-.5e1\r\n1.0-100, +3.\r\n"), [150, -5, 1e-100, 3]);
  assertEquals(read("[[-nan, inf],\n [-Infinity, 2]]"), [NaN, Infinity, -Infinity, 2]);
  for (const text of ["1,,2", "1,\n2,3", "1,5;2,5", "0x10", "1.0-2.0", "1e", "*****", "."]) {
    assertThrows(() => read(text), EvaluationError);
  }
  const numbers = fc.array(fc.double().filter((x) => !Object.is(x, -0)), { minLength: 1 });
  fc.assert(fc.property(numbers, (x) => assertEquals(read(x.join(" ")), x)), { seed: 1 });
});
