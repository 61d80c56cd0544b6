import { held, hold } from "../base/index.js";
import type { DatePart, Period } from "../time/index.js";
import { datePart, floorTimes, isoTexts } from "./convert/date-parts.js";
import type { DataArray } from "./data-array.js";
import type { Labelled } from "./labelled.js";
import type { Wrap } from "./types.js";

interface State {
  readonly array: Labelled;
  readonly wrap: Wrap;
}

function partOf<D extends string, T>(accessor: object, part: DatePart): DataArray<D, T> {
  const { array, wrap } = held<State>(accessor);
  return wrap(array.with(datePart(array.variable, part, array.title), part));
}

/**
 * `array.dt`: the parts of times, in their own calendar and timezone. A missing time has missing parts.
 *
 * @example
 * rain.where(rain.coords.time.dt.month.eq(2));
 */
export class DtAccessor<D extends string = string, T = number> {
  /** @internal */
  constructor(array: Labelled, wrap: Wrap) {
    hold(this, { array, wrap } satisfies State);
  }

  /** The year. */
  get year(): DataArray<D> {
    return partOf(this, "year");
  }
  /** "DJF", "MAM", "JJA" or "SON". */
  get season(): DataArray<D, string> {
    return partOf(this, "season");
  }
  /** 1 to 4. */
  get quarter(): DataArray<D> {
    return partOf(this, "quarter");
  }
  /** 1 to 12. */
  get month(): DataArray<D> {
    return partOf(this, "month");
  }
  /** The day of the month, from 1. */
  get day(): DataArray<D> {
    return partOf(this, "day");
  }
  /** The day of the year, from 1. */
  get dayofyear(): DataArray<D> {
    return partOf(this, "dayofyear");
  }
  /** Monday is 0. Model calendars have no weeks. */
  get dayofweek(): DataArray<D> {
    return partOf(this, "dayofweek");
  }
  /** The length of the month. */
  get daysInMonth(): DataArray<D> {
    return partOf(this, "daysInMonth");
  }
  /** 0 to 23. */
  get hour(): DataArray<D> {
    return partOf(this, "hour");
  }
  /** 0 to 59. */
  get minute(): DataArray<D> {
    return partOf(this, "minute");
  }
  /** 0 to 59. */
  get second(): DataArray<D> {
    return partOf(this, "second");
  }

  /** The start of each time's period. Multiples such as `"6 hours"` count from 1970. */
  floor(period: Period): DataArray<D, T> {
    const { array, wrap } = held<State>(this);
    return wrap(array.with(floorTimes(array.variable, period, array.title)));
  }
  /** Each time as `YYYY-MM-DDTHH:MM:SS`, with the offset if there is a timezone. */
  iso(): DataArray<D, string> {
    const { array, wrap } = held<State>(this);
    return wrap(array.with(isoTexts(array.variable, array.title)));
  }
}
