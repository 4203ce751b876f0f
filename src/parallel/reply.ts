// The outcome of a call, in a form that travels.
import {
  AbridgeError,
  CancelledError,
  EvaluationError,
  ExecutorError,
  FileError,
  InputError,
  LimitError,
  NumericalError,
} from "../core/mod.ts";
import { decode, type Encoded } from "./plain_data.ts";

interface ErrorRecord {
  readonly name: string;
  readonly message: string;
  readonly code?: string;
  readonly stack?: string;
}

/** What a function returned or threw. */
export type Reply = { readonly value: Encoded } | { readonly error: ErrorRecord };

const OUR_ERRORS: readonly (new (code: never, message: string) => Error)[] = [
  AbridgeError,
  CancelledError,
  EvaluationError,
  ExecutorError,
  FileError,
  InputError,
  LimitError,
  NumericalError,
];
const STANDARD_ERRORS = [RangeError, ReferenceError, SyntaxError, TypeError];

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return String((thrown as Partial<Error> | null)?.message ?? thrown);
}

/** The reply of a call that threw. */
export function failure(thrown: unknown): Reply {
  const { name = "Error", stack, code } = Object(thrown), message = messageOf(thrown);
  const textOf = (value: unknown) => typeof value === "string" ? value : undefined;
  return { error: { name: String(name), message, stack: textOf(stack), code: textOf(code) } };
}

function revive({ name, message, code, stack }: ErrorRecord): Error {
  const ours = code && OUR_ERRORS.find((type) => type.name === name);
  const error = ours
    ? new ours(code as never, message)
    : new (STANDARD_ERRORS.find((type) => type.name === name) ?? Error)(message);
  return Object.assign(
    error,
    error.name !== name && { name },
    code && { code },
    stack && { stack },
  );
}

/** Returns what the function returned, or throws what it threw. */
export function unpack(reply: Reply): unknown {
  if ("error" in reply) throw revive(reply.error);
  return decode(reply.value);
}
