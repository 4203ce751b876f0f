import type { Command } from "../command.ts";
import { bodeCommand } from "./bode.ts";
import { convertCommand } from "./convert.ts";
import { fitCommand } from "./fit.ts";
import { infoCommand } from "./info.ts";
import { reduceCommand } from "./reduce.ts";
import { serveCommand } from "./serve.ts";
import { simulateCommand } from "./simulate.ts";
import { workerCommand } from "./worker.ts";

/** The commands, in the order of the help text. */
export const COMMANDS: readonly Command[] = [
  reduceCommand,
  fitCommand,
  infoCommand,
  convertCommand,
  bodeCommand,
  simulateCommand,
  serveCommand,
  workerCommand,
];
