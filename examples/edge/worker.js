// An edge function that reduces uploads and serves one parametric model. `deno task pack` writes
// the two files that it imports into dist/edge.
import { createHandler, ParametricModel, setKernelModule } from "./abridge.js";
import kernels from "./kernels.wasm";

// workerd compiles WebAssembly when it loads a worker, and never later.
setKernelModule(kernels);

const oscillator = new ParametricModel({
  kind: "second-order",
  parameters: [{ name: "k", lower: 1, upper: 100 }],
  M: [[1]],
  D: [[0.5]],
  K: [{ matrix: [[1]], coefficient: "k" }],
  B: [[1]],
  C: [[1]],
});

// An isolate has about 128 MB, far less than the default limits allow for.
const limits = { maxUploadBytes: 2 ** 22, maxOrder: 1e4, maxEntries: 1e6, maxFactorEntries: 5e5 };

export default { fetch: createHandler({ models: { oscillator }, limits }) };
