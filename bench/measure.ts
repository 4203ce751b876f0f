// Timing, peers and printing, shared by all benchmarks.
import process from "node:process";
import { fileURLToPath } from "node:url";

/** What a program reports of a run. */
export interface Run {
  readonly seconds: number;
  readonly peakBytes?: number;
  readonly [figure: string]: number | undefined;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * The median time of each piece of work in seconds, after one round to warm up. They take turns, so
 * that a machine whose speed drifts treats them alike.
 */
export async function inTurns(
  works: readonly (() => unknown)[],
  rounds: number,
): Promise<number[]> {
  const times = works.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [k, work] of works.entries()) {
      const start = performance.now();
      await work();
      times[k].push((performance.now() - start) / 1000);
      // The engine swaps in optimized code and collects garbage between tasks.
      await new Promise((resolve) => setTimeout(resolve, 0));
    }
  }
  return times.map((all) => median(all.slice(1)));
}

export async function timeOf(work: () => unknown, rounds = 5): Promise<number> {
  return (await inTurns([work], rounds))[0];
}

/** What one run gives, and its time in seconds. */
export async function timed<T>(work: () => Promise<T>): Promise<[T, number]> {
  const start = performance.now();
  return [await work(), (performance.now() - start) / 1000];
}

export function peakBytes(): number {
  return 1024 * process.resourceUsage().maxRSS;
}

function here(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

// OpenBLAS mistakes some recent processors for old ones, which slows the peers up to fourfold.
function peerEnvironment(threads: number): Record<string, string> {
  const flags = Deno.build.os === "linux" ? Deno.readTextFileSync("/proc/cpuinfo") : "";
  const limits = ["OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"];
  const { OPENBLAS_L2_SIZE: _, ...inherited } = Deno.env.toObject();
  return {
    ...inherited,
    ...Object.fromEntries(limits.map((name) => [name, `${threads}`])),
    ...flags.includes("avx512f") ? { OPENBLAS_CORETYPE: "SkylakeX" } : {},
  };
}

/** Runs a program whose last line is JSON, and adds `wall`, the time of the whole process. */
function runProgram(program: string, args: string[], threads: number): Run | undefined {
  const start = performance.now();
  let output: Deno.CommandOutput;
  try {
    const env = peerEnvironment(threads);
    output = new Deno.Command(program, { args, env, clearEnv: true }).outputSync();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
  const wall = (performance.now() - start) / 1000, decoder = new TextDecoder();
  if (output.code === NOT_INSTALLED) return undefined;
  if (!output.success) throw new Error(`${args.join(" ")}: ${decoder.decode(output.stderr)}`);
  return { ...JSON.parse(decoder.decode(output.stdout).trim().split("\n").at(-1)!), wall };
}

/** The exit code by which a peer's script says that the peer is missing. */
const NOT_INSTALLED = 77;

/** Runs a task of `peers/peers.py`; `undefined` if Python or the peer is not installed. */
export function python(task: string, args: (string | number)[], threads = 1): Run | undefined {
  return runProgram("python3", [here("peers/peers.py"), task, ...args.map(String)], threads);
}

/** Runs Octave's balanced truncation; `undefined` if it or its control package is not installed. */
export function octave(args: (string | number)[]): Run | undefined {
  return runProgram("octave-cli", [here("peers/truncate.m"), ...args.map(String)], 1);
}

/** Runs a task of `process.ts` in a process of its own, for its whole time and its peak memory. */
export function ownProcess(task: string, args: (string | number)[], threads: number): Run {
  const command = ["run", "-A", here("process.ts"), task, `${threads}`, ...args.map(String)];
  return runProgram(Deno.execPath(), command, threads)!;
}

/** The run with the median time of the whole process. */
export function medianRun(run: () => Run, repeats = 3): Run {
  return Array.from({ length: repeats }, run).sort((a, b) => a.wall! - b.wall!)[repeats >> 1];
}

/** The path of a public benchmark model, if the folder `shared` lies beside the repository. */
export function benchmarkModel(name: string): string | undefined {
  const path = here(`../../shared/data/models/${name}`);
  try {
    return Deno.statSync(path).isFile ? path : undefined;
  } catch {
    console.log(`  ${name} is not at hand; skipped`);
  }
}

/** Calls `use` with the path of a temporary MAT file, which is then removed. */
export async function withFile<T>(use: (path: string) => Promise<T>): Promise<T> {
  const path = Deno.makeTempFileSync({ suffix: ".mat" });
  try {
    return await use(path);
  } finally {
    Deno.removeSync(path);
  }
}

/** Stops the benchmark: a time means nothing if the answer is wrong. */
export function expectBelow(what: string, value: number | undefined, limit: number): void {
  if (value !== undefined && !(value <= limit)) {
    throw new Error(`${what} is ${value}, above ${limit}.`);
  }
}

export function seconds(value: number): string {
  if (value < 1e-3) return `${(1e6 * value).toPrecision(3)} µs`;
  return value < 1 ? `${(1e3 * value).toPrecision(3)} ms` : `${value.toPrecision(3)} s`;
}

export function mebibytes(bytes = 0): string {
  return `${Math.round(bytes / 2 ** 20)} MiB`;
}

/** A peer's time, and how ours compares. */
export function against(name: string, ours: number, theirs: number | undefined): string {
  if (theirs === undefined) return `${name} is not installed`;
  const ratio = theirs >= ours
    ? `${(theirs / ours).toFixed(1)}× faster`
    : `${(ours / theirs).toFixed(2)}× slower`;
  return `${name} ${seconds(theirs)} (we are ${ratio})`;
}

/** A native peer on the reference BLAS is several times slower than it should be. */
export function nativePeer(name: string, run: Run | undefined): string {
  return run?.plainBlas ? `${name} without a tuned BLAS, so not a fair comparison,` : name;
}

export function report(label: string, ...parts: string[]): void {
  console.log(`  ${label}: ${parts.join("; ")}`);
}
