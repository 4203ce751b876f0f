import { CancelledError, isInterruption, LimitError } from "../../core/mod.ts";

/** Thrown by an evaluator that is asked for more than its budget. It ends the run in good order. */
export class BudgetSpent extends LimitError {
  constructor(name: string, budget: number) {
    super("limit_exceeded", `The ${budget} evaluations allowed of ${name} are spent.`);
  }
}

const fatalErrors = new WeakSet<object>();

/** Marks an error as no fault of the point, so that an enclosing evaluator lets it through. */
export function fatal<E>(error: E): E {
  if (error instanceof Object) fatalErrors.add(error);
  return error;
}

/** Whether an error ends the run, and is not a failed evaluation. */
export function endsRun(error: unknown): boolean {
  return isInterruption(error) || error instanceof BudgetSpent || fatalErrors.has(error as object);
}

/** The status of a run that this error ended in good order. Any other error is thrown again. */
export function statusAfter(error: unknown): "cancelled" | "max_evaluations" {
  if (error instanceof CancelledError) return "cancelled";
  if (error instanceof BudgetSpent) return "max_evaluations";
  throw error;
}
