/**
 * Abridge turns large simulation models into small ones with a known error.
 *
 * @module
 */
export {
  AbridgeError,
  CancelledError,
  type ErrorCode,
  EvaluationError,
  type EvaluationErrorCode,
  type Executor,
  ExecutorError,
  type ExecutorErrorCode,
  type ExecutorOptions,
  FileError,
  type FileErrorCode,
  InputError,
  type InputErrorCode,
  type Job,
  LimitError,
  type LimitErrorCode,
  localExecutor,
  NumericalError,
  type NumericalErrorCode,
  type Progress,
  type TaskOptions,
} from "./src/core/mod.ts";
export {
  type Complex,
  complex,
  ComplexMatrix,
  DenseMatrix,
  type MatrixLike,
  SparseMatrix,
} from "./src/linalg/mod.ts";
export {
  type AnyModel,
  type Band,
  createStepper,
  DelayModel,
  delayStability,
  difference,
  FirstOrderModel,
  frequencyResponse,
  gramians,
  h2Norm,
  hankelSingularValues,
  hInfinityNorm,
  impulseResponse,
  isPassive,
  LinearModel,
  minimalRealization,
  type Parameter,
  parameterSweep,
  type ParameterValues,
  ParametricModel,
  poles,
  SecondOrderModel,
  simulate,
  type Simulation,
  stability,
  type Stepper,
  stepResponse,
  toContinuous,
  toDiscrete,
  transferFunction,
  withModalDamping,
  withRayleighDamping,
  zeros,
} from "./src/systems/mod.ts";
export {
  type ParametricReduction,
  reduce,
  type ReduceOptions,
  type Reduction,
} from "./src/reduce/mod.ts";
export { type ModelOptions, parseModel } from "./src/formats/mod.ts";
export { type KernelBuild, kernelBytes, setKernelModule, setThreads } from "./src/wasm/mod.ts";
