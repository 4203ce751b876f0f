import { checkInteger, checkNonNegative, InputError } from "../../core/mod.ts";
import {
  type AnyMatrix,
  checkSameRows,
  type DenseMatrix,
  joinColumns,
  scaleDiagonally,
  sliceColumns,
  splitComplexColumns,
  toDense,
  vectorNorm,
} from "../matrix/mod.ts";
import { type Pod, pod, type PodOptions } from "./pod.ts";

// The share of the tolerance that may be lost along the way; the last truncation gets the rest.
const SHARE_LOST_EARLY = 0.1;
const ROOM_PER_MODE = 2;
const LEAST_SPARE_MODES = 10;

/**
 * A POD of snapshots that come in blocks and need not fit in memory together (after Himpe, Leibner
 * and Rave, 2018). It keeps only modes, weighted by their singular values. Its `error` is an upper
 * bound on the projection error of everything that it was given, and is within the tolerance unless
 * `order` forbids that.
 */
export class IncrementalPod {
  readonly #options: PodOptions;
  readonly #tolerance: number;
  #modes: Pod | undefined;
  #lost = 0;

  /** Starts with no snapshots. */
  constructor(options: PodOptions = {}) {
    this.#options = options;
    this.#tolerance = checkNonNegative("tolerance", options.tolerance ?? 1e-13);
    if (options.order !== undefined) checkInteger("order", options.order);
  }

  /** Takes in the columns of a block. */
  add(snapshots: AnyMatrix): void {
    const block = splitComplexColumns(toDense<AnyMatrix>(snapshots, "The snapshots"));
    const held = this.#modes, blocks: DenseMatrix[] = [block];
    if (held) {
      checkSameRows("The block", block, "the earlier snapshots", held.basis);
      blocks.unshift(scaleDiagonally(held.basis, { columns: held.values }));
    }
    const { order, innerProduct } = this.#options;
    const room = order === undefined ? undefined : ROOM_PER_MODE * order + LEAST_SPARE_MODES;
    const joined = pod(joinColumns(blocks), { innerProduct, order: room, tolerance: 0 });
    const { basis, values, lost } = this.#truncate(joined, SHARE_LOST_EARLY * this.#tolerance);
    this.#lost = lost;
    this.#modes = { basis, values: values.slice(0, basis.columns), error: 0 };
  }

  /** The decomposition of all snapshots so far. More may be added afterwards. */
  result(): Pod {
    if (!this.#modes) throw new InputError("invalid_argument", "No snapshots have been added.");
    const { basis, values, error } = this.#truncate(
      this.#modes,
      this.#tolerance,
      this.#options.order,
    );
    return { basis, values, error };
  }

  #truncate({ basis, values }: Pod, tolerance: number, most = Infinity): Pod & { lost: number } {
    const lostAt = (order: number) => Math.hypot(this.#lost, vectorNorm(values.subarray(order)));
    const total = lostAt(0);
    let order = Math.min(basis.columns, most);
    while (order > 0 && lostAt(order - 1) <= tolerance * total) order--;
    const lost = lostAt(order);
    return { basis: sliceColumns(basis, 0, order), values, lost, error: total && lost / total };
  }
}
