import { InputError } from "../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  columnVector,
  type DenseMatrix,
  multiplyVector,
} from "../../linalg/mod.ts";
import type { Covariance } from "../linear/covariance/types.ts";
import type { Move } from "./chain.ts";
import { checkedLogarithm, pointText } from "./density.ts";
import type { Proposal } from "./types.ts";

/** x + length·L·z, with a standard normal z. */
export function randomWalk(L: DenseMatrix, length = 1): Move {
  return {
    draw: (from, random) => addVectors(from, multiplyVector(L, random.normals(L.columns)), length),
  };
}

/** A random walk that never forms its covariance as a matrix. */
export function fixedWalk(covariance: Covariance): Move {
  const { factor } = covariance;
  return {
    draw: (from, random) =>
      addVectors(
        from,
        factor?.apply(columnVector(random.normals(factor.columns))).data ??
          covariance.sample(1, { seed: random.split(random.integer(2 ** 32)) })[0],
      ),
  };
}

export function coordinateMove(index: number, length: number): Move {
  return { draw: (from, random) => from.with(index, from[index] + length * random.normal()) };
}

export function isProposal(proposal: unknown): proposal is Proposal {
  return typeof (proposal as Proposal | undefined)?.draw === "function";
}

export function usersMove(proposal: Proposal): Move {
  function logDensity(to: Float64Array, from: Float64Array): number {
    const name = "proposal.logDensity";
    const value = checkedLogarithm(name, proposal.logDensity!(to.slice(), from.slice()));
    if (!Number.isNaN(value)) return value;
    throw new InputError("not_finite", `${name} gave NaN for a move to ${pointText(to)}.`);
  }
  return {
    draw: (from, random) =>
      checkedVector("The proposed point", proposal.draw(from.slice(), random), from.length),
    asymmetry: proposal.logDensity && ((to, from) => logDensity(from, to) - logDensity(to, from)),
  };
}
