import { meanOf } from "../../linalg/mod.ts";
import type { Chain, Draw } from "./chain.ts";

/** A region is negligible if its log mass is this far below another's, plus one for each variable. */
const NEGLIGIBLE = 10;

/** The logarithm of the probability around a path, up to a constant: its height times its widths. */
function logMass(path: readonly Draw[]): number {
  const mean = meanOf(path.map(({ x }) => x));
  const variances = meanOf(path.map(({ x }) => x.map((entry, i) => (entry - mean[i]) ** 2)));
  const height = path.reduce((sum, { logDensity }) => sum + logDensity, 0) / path.length;
  return variances.reduce((sum, variance) => sum + Math.log(variance) / 2, height);
}

/**
 * Moves the chains that are caught on a negligible local peak to where the best one has been. Those
 * in modes that matter stay apart, for R-hat to report.
 */
export function rescueStragglers(chains: readonly Chain[], paths: Draw[][]): void {
  const recent = paths.map((path) => path.slice(path.length >> 1)), masses = recent.map(logMass);
  const best = masses.indexOf(Math.max(...masses)), margin = NEGLIGIBLE + chains[0].x.length;
  const highest = (path: readonly Draw[]) =>
    path.reduce((top, draw) => Math.max(top, draw.logDensity), -Infinity);
  // A chain that barely moves may be on a narrow peak that is all the higher.
  const caught = [...chains.keys()].filter((c) =>
    masses[c] < masses[best] - margin && highest(recent[c]) < highest(recent[best])
  );
  for (const c of caught) {
    chains[c].restartAt(recent[best][chains[c].random.integer(recent[best].length)]);
    paths[c] = [...paths[best]];
  }
}
