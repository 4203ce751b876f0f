// Runs an expression's program, for its value or with exact derivatives.
import type { Instruction } from "./expression_parser.ts";
import { type Partials, times } from "./operations.ts";

/** A value with its gradient and its Hessian, in the m variables that the expression uses. */
export interface Jet {
  readonly value: number;
  readonly gradient: Float64Array;
  /** m × m, or empty if it was not asked for. */
  readonly hessian: Float64Array;
}

export function evaluator(program: readonly Instruction[]): (point: ArrayLike<number>) => number {
  const stack = new Float64Array(program.length + 1);
  return (point) => {
    let top = -1;
    for (const step of program) {
      if ("variable" in step) stack[++top] = point[step.variable];
      else if ("constant" in step) stack[++top] = step.constant;
      else {
        top -= step.operation.operands - 1;
        stack[top] = step.operation.value(stack[top], stack[top + 1]);
      }
    }
    return stack[0];
  };
}

export function variablesOf(program: readonly Instruction[]): number[] {
  return [...new Set(program.flatMap((step) => "variable" in step ? [step.variable] : []))];
}

/** Forward differentiation in `variables`, to second order if `second` is set. */
export function differentiate(
  program: readonly Instruction[],
  variables: readonly number[],
  point: ArrayLike<number>,
  second: boolean,
): Jet {
  const m = variables.length, stack: Jet[] = [];
  const zero = {
    value: 0,
    gradient: new Float64Array(m),
    hessian: new Float64Array(second ? m * m : 0),
  };
  for (const step of program) {
    if ("constant" in step) stack.push({ ...zero, value: step.constant });
    else if ("variable" in step) {
      const gradient = Float64Array.from(variables, (index) => index === step.variable ? 1 : 0);
      stack.push({ ...zero, value: point[step.variable], gradient });
    } else {
      const { operands, value, partials } = step.operation;
      const b = operands === 2 ? stack.pop()! : zero, a = stack.pop()!;
      stack.push(chainRule(value(a.value, b.value), partials(a.value, b.value), a, b));
    }
  }
  return stack[0];
}

function chainRule(value: number, [fa, fb, faa, fab, fbb]: Partials, a: Jet, b: Jet): Jet {
  const da = a.gradient, db = b.gradient, m = da.length;
  return {
    value,
    gradient: da.map((_, i) => times(fa, da[i]) + times(fb, db[i])),
    hessian: a.hessian.map((_, k) => {
      const i = k % m, j = (k - i) / m;
      return times(fa, a.hessian[k]) + times(fb, b.hessian[k]) + times(faa, da[i] * da[j]) +
        times(fab, da[i] * db[j] + db[i] * da[j]) + times(fbb, db[i] * db[j]);
    }),
  };
}
