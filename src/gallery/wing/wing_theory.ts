import { InputError } from "../../core/mod.ts";
import {
  checkedVector,
  type DenseMatrix,
  dot,
  innerProduct,
  multiply,
  multiplyVector,
  scale,
  symmetricPart,
  tabulate,
} from "../../linalg/mod.ts";
import type { LiftAndDrag } from "../airfoil/supersonic_airfoil.ts";
import type { WingGeometry, WingStrip } from "./planform.ts";

/**
 * A linear theory of the flow around a wing. A twist is the incidence in degrees at evenly spaced
 * stations from root to tip, or one number for all of it. The matrices take instead the incidence α
 * of each strip, in radians, and give loads over the dynamic pressure.
 */
export interface WingTheory {
  /** The strips of the half wing, from the root. */
  readonly strips: readonly WingStrip[];
  /** The area of both halves, to which the coefficients refer. */
  readonly area: number;
  /** From α to the lift of each strip. */
  readonly liftMatrix: DenseMatrix;
  /** From α to the nose-up moment of each strip about its quarter chord. */
  readonly momentMatrix: DenseMatrix;
  /** The symmetric Q for which αᵀQα is the induced drag of both halves, in the Trefftz plane. */
  readonly dragMatrix: DenseMatrix;
  /** The matrix from a twist at so many stations to α. */
  twistMatrix(stations: number): DenseMatrix;
  /** The coefficients of lift and of induced drag. */
  coefficients(twist: ArrayLike<number>): LiftAndDrag;
  /** Their exact gradients. */
  gradients(twist: ArrayLike<number>): LiftAndDrag<Float64Array>;
}

const DEGREE = Math.PI / 180;

/** From the strips' circulations to the downwash far behind each, at unit speed. */
export function trefftzDownwash(strips: readonly WingStrip[]): DenseMatrix {
  return tabulate(strips.length, strips.length, (i, j) => {
    const { y } = strips[i], { inner, outer } = strips[j];
    const trailingPair = (edge: number) => edge / (edge * edge - y * y) / Math.PI;
    return trailingPair(outer.y) - trailingPair(inner.y);
  });
}

/** The theory in which `circulation` takes α to the strips' circulations, at unit speed. */
export function wingTheory(
  { strips, area }: WingGeometry,
  circulation: DenseMatrix,
  momentMatrix: DenseMatrix,
): WingTheory {
  const count = strips.length, tip = strips[count - 1].outer.y;
  const liftMatrix = tabulate(
    count,
    count,
    (i, j) => 2 * (strips[i].outer.y - strips[i].inner.y) * circulation.get(i, j),
  );
  const downwash = multiply(trefftzDownwash(strips), circulation);
  const dragMatrix = symmetricPart(innerProduct(liftMatrix, downwash));
  const transposed = { transposed: true };
  const liftSlopes = multiplyVector(liftMatrix, new Float64Array(count).fill(2 / area), transposed);
  const dragSlopes = scale(dragMatrix, 2 / area);

  function twistMatrix(stations: number): DenseMatrix {
    if (!(stations >= 1)) throw new InputError("invalid_argument", "The twist must not be empty.");
    const hat = (i: number, j: number) => 1 - Math.abs(strips[i].y / tip * (stations - 1) - j);
    return tabulate(count, stations, (i, j) => DEGREE * Math.max(hat(i, j), 0));
  }
  function analyze(twist: ArrayLike<number>) {
    const given = checkedVector("The twist", twist), T = twistMatrix(given.length);
    const incidence = multiplyVector(T, given);
    return { T, incidence, slopes: multiplyVector(dragSlopes, incidence) };
  }
  return {
    strips,
    area,
    liftMatrix,
    momentMatrix,
    dragMatrix,
    twistMatrix,
    coefficients(twist) {
      const { incidence, slopes } = analyze(twist);
      return { lift: dot(liftSlopes, incidence), drag: dot(slopes, incidence) / 2 };
    },
    gradients(twist) {
      const { T, slopes } = analyze(twist);
      return {
        lift: multiplyVector(T, liftSlopes, transposed),
        drag: multiplyVector(T, slopes, transposed),
      };
    },
  };
}
