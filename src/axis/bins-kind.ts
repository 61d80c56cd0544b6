import { type Attrs, type Coordinate, type CoordinateKind, extras, type Positions } from "../array/index.js";
import { show, XhistError } from "../base/index.js";
import { scaleOf } from "../time/index.js";
import type { Axis } from "./axis.js";
import { binnedVariable, binsAttrs, otherAttrs, SCATTERED } from "./coordinate.js";
import { EdgeAxis } from "./edge-axis.js";
import { tryReadBins } from "./read-bins.js";

function scattered({ attrs }: Coordinate): Attrs {
  return { ...otherAttrs(attrs), bin_type: SCATTERED };
}

/** The first position and the number of them, if they run on without a gap. */
function contiguous(positions: Positions): [number, number] | undefined {
  if (!(positions instanceof Int32Array)) {
    return positions.step === 1 || positions.count <= 1
      ? [positions.count > 0 ? positions.start : 0, positions.count]
      : undefined;
  }
  const start = positions[0] ?? 0;
  return start >= 0 && positions.every((position, i) => position === start + i) ? [start, positions.length] : undefined;
}

/** Categories are bins in any order, as long as the flow bin stays last. */
function categoryAttrs(coordinate: Coordinate, axis: Axis, flowAt: number, size: number, whole: boolean): Attrs {
  if (flowAt >= 0 && flowAt < size - 1) return scattered(coordinate);
  const { growth, ...attrs } = binsAttrs(axis, otherAttrs(coordinate.attrs));
  return { ...attrs, overflow: Number(flowAt >= 0), ...(whole && growth ? { growth } : {}) };
}

function select(coordinate: Coordinate, positions: Positions): Attrs {
  const axis = tryReadBins(coordinate);
  if (axis instanceof XhistError)
    return coordinate.attrs.bin_type === undefined ? coordinate.attrs : scattered(coordinate);
  if (!(axis instanceof EdgeAxis)) {
    const picks =
      positions instanceof Int32Array
        ? positions
        : new Int32Array(positions.count).map((_, i) => positions.start + i * positions.step);
    return categoryAttrs(coordinate, axis, picks.indexOf(axis.size), picks.length, picks.length >= axis.size);
  }
  const run = contiguous(positions);
  if (run === undefined) return scattered(coordinate);
  const [start, stop] = [run[0] - Number(axis.underflow), run[0] + run[1] - Number(axis.underflow)];
  const flow = { underflow: start < 0 && stop > start, overflow: stop > axis.size && stop > start };
  const clamp = (bin: number): number => Math.min(axis.size, Math.max(0, bin));
  return binsAttrs(axis.part(clamp(start), clamp(stop), flow), otherAttrs(coordinate.attrs));
}

/** Why two axes with edges do not bin alike, if they do not. */
export function edgeDifference(a: EdgeAxis, b: EdgeAxis): string | undefined {
  const span = ({ size, edges }: EdgeAxis): string => `${size} bins on [${edges[0]}, ${edges[size]}]`;
  if (a.size !== b.size) return `one has ${span(a)} and the other ${span(b)}`;
  const at = a.edges.findIndex((edge, i) => edge !== b.edges[i]);
  if (at >= 0) return `edge ${at} is ${a.edges[at]} in one and ${b.edges[at]} in the other`;
  return a.circular === b.circular ? undefined : "only one is circular";
}

/** Why two bins coordinates measure different things, if they do. */
export function unitsDifference(first: Attrs, second: Attrs): string | undefined {
  const [{ units: a }, { units: b }] = [first, second];
  const [scale, other] = [first, second].map((attrs) => scaleOf({ dtype: "float64", attrs }));
  if (scale && other && !scale.sharesCalendar(other))
    return `their calendars are ${scale.calendar.name} and ${other.calendar.name}`;
  if (a === undefined || b === undefined || a === b || (scale && other?.countsLike(scale)) || extras.sameUnits(a, b))
    return undefined;
  return `their units are ${show(a)} and ${show(b)}; ${scale && other ? "add them with merge, which converts" : "convert one with hist.scale"}`;
}

function compare(first: Coordinate, second: Coordinate): string | undefined {
  if (first === second) return undefined;
  const [a, b] = [tryReadBins(first), tryReadBins(second)];
  if (a instanceof XhistError || b instanceof XhistError) return undefined;
  if (a instanceof EdgeAxis !== b instanceof EdgeAxis)
    return `the bins are ${a.binType} in one and ${b.binType} in the other`;
  const difference = a instanceof EdgeAxis && b instanceof EdgeAxis ? edgeDifference(a, b) : undefined;
  if (difference !== undefined)
    return `the binnings differ: ${difference}; fill both with the same bins, or use hist.rebin`;
  if (a.underflow !== b.underflow || a.overflow !== b.overflow)
    return "their flow bins differ; use hist.removeFlow on both";
  return unitsDifference(first.attrs, second.attrs);
}

function join(parts: readonly Coordinate[], joined: Coordinate): Attrs {
  const filled = parts.filter(({ size }) => size > 0);
  const measured = filled.find(({ attrs }) => attrs.units !== undefined);
  for (const { attrs } of filled) {
    const difference = measured && unitsDifference(measured.attrs, attrs);
    if (difference) throw new XhistError("MISMATCH", `cannot join the bins: ${difference}`);
  }
  if (filled.every(({ attrs }) => attrs.bin_type === undefined)) return joined.attrs;
  const axes = filled.map(tryReadBins);
  const [first, last] = [axes[0], axes[axes.length - 1]];
  if (first instanceof XhistError || last instanceof XhistError) return scattered(joined);
  if (!(first instanceof EdgeAxis && last instanceof EdgeAxis)) {
    const flowLabel = filled.find(({ attrs }) => attrs.overflow)?.values.at(-1);
    const flowAt = (joined.values as unknown[]).indexOf(flowLabel);
    const alike = axes.every((axis) => !(axis instanceof XhistError) && axis.binType === first.binType);
    return alike ? categoryAttrs(joined, first, flowAt, joined.size, false) : scattered(joined);
  }
  const adjoining = axes.every((axis, k) => {
    const before = axes[k - 1];
    if (!(axis instanceof EdgeAxis)) return false;
    return (
      !(before instanceof EdgeAxis) ||
      (!before.overflow && !axis.underflow && before.edges[before.size] === axis.edges[0])
    );
  });
  if (!adjoining) return scattered(joined);
  const integers = filled.every(({ attrs }) => attrs.bin_type === "Integer");
  const whole = last.changed({
    binType: integers ? "Integer" : "Variable",
    underflow: first.underflow,
    transform: undefined,
    circular: false,
    growth: false,
  });
  return binsAttrs(whole, otherAttrs(joined.attrs));
}

/** Keeps the attrs of `<variable>_bins` coordinates true through selection, arithmetic and joins. */
export const BINS_KIND: CoordinateKind = {
  matches: (name) => binnedVariable(name) !== undefined,
  select,
  compare,
  join,
};
