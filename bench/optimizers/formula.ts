// Formulas such as "100*(x2 - x1^2)^2" with exact gradients, by reverse accumulation, so that a test
// problem is written once and as it is printed.

/** Evaluates at x, and then adds `weight` times its gradient there to an array. */
interface Node {
  evaluate(x: ArrayLike<number>): number;
  spread(weight: number, gradient: Float64Array): void;
}

/** Gives the value of an operation, and its slope in each operand. */
type Rule = (a: number, b: number) => [value: number, byFirst: number, bySecond?: number];

const RULES: Record<string, Rule> = {
  "+": (a, b) => [a + b, 1, 1],
  "-": (a, b) => [a - b, 1, -1],
  "*": (a, b) => [a * b, b, a],
  "/": (a, b) => [a / b, 1 / b, -a / b ** 2],
  "^": (a, b) => [a ** b, b * a ** (b - 1), a > 0 ? a ** b * Math.log(a) : 0],
  exp: (a) => [Math.exp(a), Math.exp(a)],
  log: (a) => [Math.log(a), 1 / a],
  sin: (a) => [Math.sin(a), Math.cos(a)],
  cos: (a) => [Math.cos(a), -Math.sin(a)],
  atan: (a) => [Math.atan(a), 1 / (1 + a * a)],
  sqrt: (a) => [Math.sqrt(a), 0.5 / Math.sqrt(a)],
  sign: (a) => [Math.sign(a), 0],
};

function constant(value: number): Node {
  return { evaluate: () => value, spread() {} };
}

function operation(name: string, first: Node, second: Node = constant(0)): Node {
  let result: ReturnType<Rule>;
  return {
    evaluate: (x) => (result = RULES[name](first.evaluate(x), second.evaluate(x)))[0],
    spread(weight, gradient) {
      first.spread(weight * result[1], gradient);
      second.spread(weight * (result[2] ?? 0), gradient);
    },
  };
}

function parse(text: string): Node {
  const tokens = text.match(/[\d.]+(?:e[-+]?\d+)?|\w+|\S/g)!.reverse();
  function chain(operators: string[], operand: () => Node): Node {
    let node = operand();
    while (operators.includes(tokens.at(-1)!)) node = operation(tokens.pop()!, node, operand());
    return node;
  }
  const sum = (): Node => chain(["+", "-"], () => chain(["*", "/"], signed));
  const signed = (): Node =>
    tokens.at(-1) === "-" ? operation(tokens.pop()!, constant(0), signed()) : chain(["^"], atom);
  function atom(): Node {
    const token = tokens.pop() ?? "";
    if (token in RULES && token.length > 1) return operation(token, atom());
    if (/^[\d.]/.test(token)) return constant(Number(token));
    if (token === "pi") return constant(Math.PI);
    if (/^x\d+$/.test(token)) {
      const i = Number(token.slice(1)) - 1;
      return { evaluate: (x) => x[i], spread: (weight, gradient) => void (gradient[i] += weight) };
    }
    const inner = token === "(" && sum();
    if (inner && tokens.pop() === ")") return inner;
    throw new Error(`Cannot read the formula ${text}.`);
  }
  const root = sum();
  if (tokens.length > 0) throw new Error(`Cannot read the formula ${text}.`);
  return root;
}

/** The values of some formulas in x1, x2, …, and their gradients as rows. */
export function compile(formulas: readonly string[]): {
  values(x: ArrayLike<number>): number[];
  jacobian(x: ArrayLike<number>): number[][];
} {
  const nodes = formulas.map(parse);
  return {
    values: (x) => nodes.map((node) => node.evaluate(x)),
    jacobian: (x) =>
      nodes.map((node) => {
        const gradient = new Float64Array(x.length);
        node.evaluate(x);
        node.spread(1, gradient);
        return [...gradient];
      }),
  };
}
