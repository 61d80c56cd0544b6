// An axis is made before its data is known, and "2001-03" is another number in each calendar, zone and unit.

import { show } from "../base/index.js";
import { checkCalendars, type TimeScale } from "../time/index.js";
import type { Axis } from "./axis.js";
import { EdgeAxis } from "./edge-axis.js";

const recipes: WeakMap<EdgeAxis, (scale: TimeScale) => EdgeAxis> = new WeakMap();

/** An axis that `make` gives on one scale, and that {@link conformed} can make again on another. */
export function onAnyScale(scale: TimeScale | undefined, make: (scale: TimeScale | undefined) => EdgeAxis): EdgeAxis {
  const axis = make(scale);
  if (scale !== undefined) recipes.set(axis, make);
  return axis;
}

/** The same bins, with their edges as values on another scale. */
export function movedTo(scale: TimeScale, axis: EdgeAxis, subject: string): EdgeAxis {
  const own = axis.time;
  if (own === undefined || (own.countsLike(scale) && own.dates === scale.dates))
    return own === scale || own?.zone ? axis : axis.changed({ time: scale });
  checkCalendars(scale, own, subject);
  const moved = (edge: number): number => scale.value(own.instant(edge));
  const [start, stop] = [axis.edges[0], axis.edges[axis.size]].map(moved);
  return axis.changed({
    edges: axis.edges.map(moved),
    time: scale,
    lattice: { n: axis.size, start, stop },
    firstEdge: 0,
  });
}

/** The axis that means the same for data on this scale. */
export function conformed(axis: Axis, scale: TimeScale | undefined, name: string): Axis {
  if (scale === undefined || !(axis instanceof EdgeAxis) || axis.time === scale) return axis;
  return movedTo(scale, recipes.get(axis)?.(scale) ?? axis, `${show(name)}, beside its bins,`);
}
