/** A function of one parameter: its value, slope and curvature. A kink is rounded over the distance `rounding`. */
export type Response = (theta: number, rounding: number) => readonly [number, number, number];

/** A factor on all the bins of a template. */
export interface Rate {
  readonly parameter: string;
  readonly response: Response;
}

/** A factor on one bin of a template: a parameter, times `scale`. */
export interface BinFactor {
  readonly parameter: string;
  readonly bin: number;
  readonly scale: number;
}

/** How the variations of a template move its bins. */
export interface Morphing {
  /** Whether they multiply the bins, rather than add to them. */
  readonly logarithmic: boolean;
  /** Whether they count as they are: empty bins fill, and nothing has a floor. */
  readonly literal: boolean;
  /** How far from θ = 0 the two sides are blended. */
  readonly width: number;
  /** The same for single parameters. */
  readonly widths?: ReadonlyMap<string, number>;
  /** Whether a bin stops at zero. */
  readonly clipped?: boolean;
  /** Whether the bins are scaled back to their nominal sum. */
  readonly renormalized?: boolean;
}

/** What acts on a template, beside its strength and its variations. */
export interface Effects {
  readonly morphing: Morphing;
  readonly rates: readonly Rate[];
  readonly binFactors: readonly BinFactor[];
}
