import type { TimeScale } from "../../src/time/index.js";

/** An axis of a panel. Categories lie at 0, 1, 2 and so on. */
export interface Ruler {
  readonly label: string;
  readonly type: "linear" | "log";
  /** From left to right, or from the bottom up. It falls if the axis is reversed. */
  readonly domain: readonly [number, number];
  /** The domain without the strips that flow bins are drawn in. */
  readonly inner?: readonly [number, number];
  /** How the positions stand for times, if they do. */
  readonly time?: TimeScale;
  /** The name of each category. */
  readonly names?: readonly string[];
  /** Whether only whole numbers mean anything. */
  readonly whole?: boolean;
  /** Whether bins or labels are left out, since they have no place on it. */
  readonly hides?: boolean;
}

/** What values stand for, if they are no plain numbers: times, or the categories with these numbers. */
export type ValueKind = Pick<Ruler, "time" | "names">;

/** Where things lie along a ruler, in rising order. */
export interface Cells {
  readonly left: Float64Array;
  readonly right: Float64Array;
  /** The label that each cell lies around, if they are no bins. */
  readonly at?: Float64Array;
  /** A cell in words, such as `[0, 5)`. */
  name(i: number): string;
}

/** A value for each cell, with what is known of its uncertainty. */
export interface Trace {
  readonly cells: Cells;
  readonly values: Float64Array;
  readonly variances?: Float64Array;
  /** The ends of the error bars. */
  readonly low?: Float64Array;
  readonly high?: Float64Array;
}

/** A trace, and how it is drawn. */
export interface Layer extends Trace {
  readonly style: "steps" | "bars" | "filled" | "points" | "band" | "curve" | "line";
  /** Its entry in the legend. */
  readonly label?: string;
  /** Its place in the palette. Data and totals have none, and are black. */
  readonly colour?: number;
  /** The label by which the option `colors` names it, if that is not `label`. */
  readonly key?: string;
  readonly dashed?: boolean;
  /** What it stands on in a stack. */
  readonly base?: Float64Array;
  /** Which of how many it is, where several share each cell side by side. */
  readonly slot?: readonly [number, number];
}

/** Layers over a common scale of values. */
export interface Layers {
  readonly label: string;
  readonly layers: readonly Layer[];
}

/** Values against one variable. */
export interface Chart extends Layers {
  readonly kind: "chart";
  readonly title?: string;
  readonly x: Ruler;
  readonly holds?: ValueKind;
  /** Ratios or residuals, around the value that means agreement. */
  readonly lower?: Layers & { readonly reference: number };
}

/** The centre of each cell of a map with 2-D coordinates, in columns of `height` cells. */
export interface Mesh {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly height: number;
  /** After how much `xs` repeat; 0 if they do not. */
  readonly turn: number;
  /** Whether they go all the way round, so that a cell across one end of the turn comes in at the other. */
  readonly closed: boolean;
}

/** Values as colours, with `y` running fastest. */
export interface Heatmap {
  readonly kind: "heatmap";
  readonly title?: string;
  readonly label: string;
  readonly x: Ruler;
  readonly y: Ruler;
  readonly columns: Cells;
  readonly rows: Cells;
  /** In place of columns and rows. */
  readonly mesh?: Mesh;
  readonly values: Float64Array;
  readonly holds: ValueKind;
  readonly variances?: Float64Array;
  readonly low?: Float64Array;
  readonly high?: Float64Array;
  /** Whether the values are amounts, so that 0 is an empty cell. An efficiency of 0 is not. */
  readonly amounts: boolean;
  /** Lines over the cells, if `x` is a kept dim. */
  readonly lines?: readonly Layer[];
}

/** One named value a row, from the top down. */
export interface Ranking {
  readonly kind: "ranking";
  readonly title?: string;
  readonly label: string;
  readonly names: readonly string[];
  readonly values: Float64Array;
  /** With errors, the values are pulls; without, they are drawn as bars. */
  readonly errors?: Float64Array;
}

export type Panel = Chart | Heatmap | Ranking;

/** What is to be shown, whether as a picture or as text. */
export interface Figure {
  readonly title?: string;
  /** Short remarks under the title. */
  readonly notes?: readonly string[];
  readonly panels: readonly Panel[];
  readonly columns?: number;
  /** Panels with the same number here share a scale of values. Default: all do. */
  readonly scaleGroups?: readonly number[];
  readonly log?: boolean;
}

/** What a panel draws in the colours of series. */
export function layersOf(panel: Panel): readonly Layer[] {
  return panel.kind === "chart" ? panel.layers : panel.kind === "heatmap" ? (panel.lines ?? []) : [];
}

/** How far along a ruler a value lies, from 0 to 1. */
export function fraction({ type, domain: [from, to] }: Ruler, value: number): number {
  if (type === "log") return (Math.log(value) - Math.log(from)) / (Math.log(to) - Math.log(from));
  return Number.isFinite(to - from) ? (value - from) / (to - from) : (value / 2 - from / 2) / (to / 2 - from / 2);
}

/** The least and the largest value on a ruler. */
export function bounds({ domain: [from, to] }: Ruler): [number, number] {
  return from < to ? [from, to] : [to, from];
}

/** The value that lies a share of the way from one value to another, as the eye sees it on a scale of this type. */
export function between(type: Ruler["type"], from: number, to: number, share: number): number {
  return type === "log" ? from ** (1 - share) * to ** share : from * (1 - share) + to * share;
}

/** The least and the largest of the finite values above `floor`; ±Infinity the wrong way round if there is none. */
export function extent(arrays: Iterable<ArrayLike<number> | undefined>, floor: number = -Infinity): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (let i = 0; values !== undefined && i < values.length; i++) {
      if (!(values[i] > floor && values[i] < Infinity)) continue;
      least = Math.min(least, values[i]);
      most = Math.max(most, values[i]);
    }
  }
  return [least, most];
}

/** A trace with error bars of one standard deviation, if its variances are known. */
export function traceOf(cells: Cells, values: Float64Array, variances?: Float64Array): Trace {
  const end = (sign: number): Float64Array | undefined => variances?.map((v, i) => values[i] + sign * Math.sqrt(v));
  return { cells, values, variances, low: end(-1), high: end(1) };
}
