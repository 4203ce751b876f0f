/** Why input was refused. */
export type InputErrorCode =
  | "invalid_argument"
  | "shape_mismatch"
  | "not_finite"
  | "missing_variable"
  | "ambiguous"
  | "unsupported";

/** Why a file could not be read or written. */
export type FileErrorCode =
  | "malformed_file"
  | "truncated_file"
  | "unknown_format"
  | "file_not_found"
  | "file_access";

/** Why a computation has no answer. */
export type NumericalErrorCode =
  | "singular"
  | "not_positive_definite"
  | "no_convergence"
  | "unstable"
  | "unsolvable";

/** Which resource ran out. */
export type LimitErrorCode = "out_of_memory" | "limit_exceeded";

/** Why an executor could not run a job. */
export type ExecutorErrorCode = "not_served" | "unreachable" | "worker_lost" | "closed";

/** Why a call of a model that runs elsewhere gave no result. */
export type EvaluationErrorCode = "evaluation_failed" | "timed_out" | "crashed";

/** Every code that an {@link AbridgeError} can carry. Codes are stable; messages are not. */
export type ErrorCode =
  | InputErrorCode
  | FileErrorCode
  | NumericalErrorCode
  | LimitErrorCode
  | ExecutorErrorCode
  | EvaluationErrorCode
  | "cancelled"
  | "internal";

/** The base of every error that the library throws. */
export class AbridgeError<Code extends ErrorCode = ErrorCode> extends Error {
  /** The class's name, which survives minifying. */
  override readonly name: string = "AbridgeError";
  /** What went wrong, for programs. */
  readonly code: Code;

  /** Makes an error whose message says what was wrong, where, and what to do. */
  constructor(code: Code, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** An argument or a model does not make sense. */
export class InputError extends AbridgeError<InputErrorCode> {
  /** The class's name, which survives minifying. */
  override readonly name: string = "InputError";
}

/** A file is missing, damaged or of an unknown kind. */
export class FileError extends AbridgeError<FileErrorCode> {
  /** The class's name, which survives minifying. */
  override readonly name: string = "FileError";
}

/** The input is well formed, but the mathematics has no answer or did not reach one. */
export class NumericalError extends AbridgeError<NumericalErrorCode> {
  /** The class's name, which survives minifying. */
  override readonly name: string = "NumericalError";
}

/** The work needs more than the platform or a configured limit allows. */
export class LimitError extends AbridgeError<LimitErrorCode> {
  /** The class's name, which survives minifying. */
  override readonly name: string = "LimitError";
}

/** The workers are at fault, and not the function that they were asked to run. */
export class ExecutorError extends AbridgeError<ExecutorErrorCode> {
  /** The class's name, which survives minifying. */
  override readonly name: string = "ExecutorError";
}

/** A model in another process failed at one point, and may well succeed at others. */
export class EvaluationError extends AbridgeError<EvaluationErrorCode> {
  /** The class's name, which survives minifying. */
  override readonly name: string = "EvaluationError";
}

/** The caller's signal was aborted. The signal's reason is the `cause`. */
export class CancelledError extends AbridgeError<"cancelled"> {
  /** The class's name, which survives minifying. */
  override readonly name: string = "CancelledError";
}

/** Whether `error` is one of ours, with the given code. */
export function hasCode(error: unknown, code: ErrorCode): error is AbridgeError {
  return error instanceof AbridgeError && error.code === code;
}

/** What `compute` gives, or nothing if it meets a singular matrix. */
export function unlessSingular<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (hasCode(error, "singular")) return undefined;
    throw error;
  }
}
