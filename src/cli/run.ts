import manifest from "../../deno.json" with { type: "json" };
import { AbridgeError, hasCode, type TaskOptions } from "../core/mod.ts";
import { printable } from "../formats/mod.ts";
import { Arguments, usageError } from "./arguments.ts";
import type { Command, Context } from "./command.ts";
import { COMMANDS } from "./commands/mod.ts";
import { table } from "./display.ts";
import { commandHelp, COMMON_FLAGS, generalHelp } from "./help.ts";
import { ProgressBar } from "./progress_bar.ts";
import type { Terminal } from "./terminal.ts";

const EXIT = { done: 0, missed: 1, badInput: 2, bug: 3, cancelled: 130 };

async function watch<T>(
  terminal: Terminal,
  step: (options: TaskOptions) => Promise<T>,
): Promise<T> {
  const controller = new AbortController(),
    release = terminal.catchInterrupt(() => controller.abort());
  const bar = terminal.columns()
    ? new ProgressBar(terminal.error, () => terminal.columns()!)
    : undefined;
  try {
    return await step({
      signal: controller.signal,
      onProgress: (progress) => bar?.update(progress),
    });
  } finally {
    bar?.clear();
    release();
  }
}

function jsonText(value: object): string {
  const plain = (_: string, item: unknown) => item instanceof Float64Array ? [...item] : item;
  const escape = (letter: string) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, plain).replace(/[\p{Cc}\p{Bidi_Control}]/gu, escape);
}

async function execute(command: Command, args: Arguments, terminal: Terminal): Promise<number> {
  const warnings: string[] = [];
  let shown = 0;
  const showWarnings = () => {
    for (; shown < warnings.length; shown++) {
      terminal.error(`warning: ${printable(warnings[shown])}\n`);
    }
  };
  const context: Context = {
    warn(...added) {
      for (const warning of added) if (!warnings.includes(warning)) warnings.push(warning);
      // A person may want to stop on a warning. A script that fails gets the one message alone.
      if (terminal.columns()) showWarnings();
    },
    log: (line) => terminal.error(`${printable(line)}\n`),
    watch: (step) => watch(terminal, step),
  };
  const { json, lines, text: document, shortfall } = await command.run(args, context);
  showWarnings();
  const text = args.has("json")
    ? jsonText({ ...json, warnings })
    : document ?? table(lines.map(([label, text]) => [printable(label), printable(text)]));
  terminal.out(`${text}\n`);
  if (shortfall) terminal.error(`abridge: ${printable(shortfall)}\n`);
  return shortfall ? EXIT.missed : EXIT.done;
}

function findCommand(name: string | undefined): Command {
  const command = COMMANDS.find((command) => command.name === name);
  if (command) return command;
  const names = COMMANDS.map((command) => command.name).join(", ");
  const problem = name === undefined ? "A command is needed" : `There is no command "${name}"`;
  throw usageError(`${problem}. Choose one of ${names}, or see abridge --help.`);
}

function informationFor([first, ...rest]: readonly string[]): string | undefined {
  const isHelp = (word: string) => word === "--help" || word === "-h";
  if (first === "--version" || first === "-V") return `abridge ${manifest.version}`;
  if (first === "help" && rest.length > 0) return commandHelp(findCommand(rest[0]));
  if (first === "help" || isHelp(first)) return generalHelp(COMMANDS);
  return rest.some(isHelp) ? commandHelp(findCommand(first)) : undefined;
}

/** The library's messages name its options. Here they are flags. */
function inFlags(message: string): string {
  return message
    .replace(/raise the limit (\w+) from/g, "use --limit $1=N to raise it from")
    .replace(
      /et the option triangle to "symmetric"( or "as-stored")?/g,
      (_, both) => `et --triangle symmetric${both ? " or as-stored" : ""}`,
    )
    .replace(/\{ modes \}(.*)withRayleighDamping/, "--modes N$1--rayleigh")
    .replace("set stable to false", "use --allow-unstable")
    .replace(/\b(set|Set) (frequency|phase|time)Unit\b/, "$1 --$2-unit")
    .replace("or set columns", "or set --columns")
    .replace("name the inputs by", "name the inputs with --inputs, by");
}

function failure(error: unknown): [exitCode: number, message: string] {
  if (hasCode(error, "cancelled")) return [EXIT.cancelled, "Cancelled. Nothing was written."];
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof AbridgeError && error.code !== "internal") return [EXIT.badInput, message];
  if (error instanceof RangeError && /allocation|memory/i.test(message)) {
    return [EXIT.badInput, "There is not enough memory for this model."];
  }
  return [EXIT.bug, `This is a bug in Abridge; please report it: ${message}`];
}

/** Runs the command line on the words after `abridge`, and gives its exit code. */
export async function run(words: readonly string[], screen: Terminal): Promise<number> {
  const terminal = { ...screen, error: (text: string) => screen.error(inFlags(text)) };
  try {
    const information = informationFor(words);
    if (information) {
      terminal.out(`${information}\n`);
      return EXIT.done;
    }
    const command = findCommand(words[0]), flags = [...command.flags, ...COMMON_FLAGS];
    return await execute(command, new Arguments(command.name, words.slice(1), flags), terminal);
  } catch (error) {
    const [exitCode, message] = failure(error);
    terminal.error(`abridge: ${printable(message)}\n`);
    return exitCode;
  }
}
