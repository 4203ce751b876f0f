/** An axis of a plot. */
export interface Axis {
  /** The quantity and its unit. */
  readonly label: string;
  /** Default: `"linear"`. */
  readonly scale?: "linear" | "log";
}

/** A curve or a set of points. Those that its axes cannot show, such as NaN, leave a gap. */
export interface Series {
  /** Its entry in the legend. */
  readonly name: string;
  /** The abscissas. */
  readonly x: ArrayLike<number>;
  /** The ordinates. */
  readonly y: ArrayLike<number>;
  /** Default: `"line"`. A `"wide"` line is pale, so that another can be seen on top of it. */
  readonly style?: "line" | "wide" | "dashed" | "steps" | "points" | "rings";
  /** Series with the same number have the same colour. Default: the place in the list. */
  readonly colour?: number;
}

/** A plot, as plain data that may be changed before it is drawn. */
export interface Plot {
  /** Its heading. */
  readonly title: string;
  /** The horizontal axis. */
  readonly x: Axis;
  /** The vertical axis. */
  readonly y: Axis;
  /** What is drawn, from the back to the front. */
  readonly series: readonly Series[];
  /** A sentence that a page puts under it. */
  readonly caption?: string;
}
