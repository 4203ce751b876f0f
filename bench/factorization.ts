import { complex, type FirstOrderModel, setThreads } from "../mod.ts";
import { readModel, writeMatrices } from "../src/files/mod.ts";
import { solidModel } from "../src/gallery/mod.ts";
import {
  analyzeSparse,
  type ComplexSparseMatrix,
  factorSparse,
  SparseMatrix,
  toSparse,
} from "../src/linalg/mod.ts";
import { backwardError, laplacian } from "../tests/linalg/sparse/examples.ts";
import { randomReal } from "../tests/support/matrices.ts";
import {
  against,
  benchmarkModel,
  expectBelow,
  inTurns,
  mebibytes,
  nativePeer,
  ownProcess,
  python,
  report,
  seconds,
  timeOf,
  withFile,
} from "./measure.ts";

type Sparse = SparseMatrix | ComplexSparseMatrix;

async function compare(label: string, A: Sparse, alsoOnTwoThreads = false): Promise<void> {
  setThreads(1);
  const start = performance.now(),
    analysis = analyzeSparse(A),
    analysing = (performance.now() - start) / 1000;
  const factor = () => factorSparse(A, { analysis })[Symbol.dispose]();
  const ours = await timeOf(factor), b = randomReal(A.rows, 1, 1);
  using factors = factorSparse(A, { analysis });
  expectBelow("Our backward error", backwardError(A, factors.solve(b), b, "plain", true), 1e-13);
  const [cholmod, superlu] = await withFile(async (path) => {
    await writeMatrices(path, { A });
    return [
      A instanceof SparseMatrix ? python("cholmod", [path]) : undefined,
      python("superlu", [path]),
    ];
  });
  for (const peer of [cholmod, superlu]) expectBelow("A peer's backward error", peer?.error, 1e-11);
  const parts = [`${seconds(ours)} after ${seconds(analysing)} of ${analysis.ordering}`];
  if (A instanceof SparseMatrix) {
    parts.push(against(nativePeer("CHOLMOD", cholmod), ours, cholmod?.seconds));
  }
  if (cholmod) {
    parts.push(`fill ${(analysis.factorNonzeros / cholmod.nonzeros!).toFixed(2)}× CHOLMOD's`);
  }
  parts.push(against("splu", ours, superlu?.seconds));
  if (alsoOnTwoThreads) {
    const onThreads = (count: number) => () => {
      setThreads(count);
      factor();
    };
    const [one, two] = await inTurns([onThreads(1), onThreads(2)], 7);
    parts.push(`two threads ${(one / two).toFixed(2)}× faster than one`);
  }
  report(label, ...parts);
}

export async function benchFactorization(): Promise<void> {
  console.log("Numeric sparse factorization, one thread");
  const rail = benchmarkModel("rail/rail_79841.mat"),
    anemometer = benchmarkModel("anemometer/anemometer.mat");
  if (rail) {
    const { pencil } = await readModel(rail) as FirstOrderModel;
    await compare("rail 79 841", pencil.at(0.01));
    await compare("rail 79 841, complex shift", pencil.at(complex(0, 0.01)));
  }
  if (anemometer) {
    const { pencil } = await readModel(
      ["A:A2", "E:E", "B:B", "C:C"].map((pair) => pair.replace(":", `=${anemometer}:`)),
      { parametric: false },
    );
    await compare("anemometer 29 008, complex shift", pencil.at(complex(0, 100)));
  }
  await compare("Laplacian 500²", laplacian([500, 500]));
  await compare("Laplacian 40³", laplacian([40, 40, 40]), true);
  const { K } = solidModel({ cells: 14 });
  await compare(`elasticity ${K.rows}`, toSparse(K), true);
}

export function benchMemory(): void {
  console.log("A thousand complex factorizations of order 10 000 in a row");
  const { early, late } = ownProcess("factorizations", [], 2);
  report("resident memory", `${mebibytes(early)} after 100`, `${mebibytes(late)} after 1000`);
}
