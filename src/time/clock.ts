import { XhistError } from "../base/index.js";
import { type Calendar, GREGORIAN } from "./calendars.js";
import type { Zone } from "./zones.js";

/**
 * What gives an instant its date and time of day. An instant is milliseconds from the start of the calendar's day 0;
 * a local time is the same number as the zone's clocks show it.
 */
export interface Clock {
  readonly calendar: Calendar;
  readonly zone: Zone | undefined;
}

export const UTC: Clock = { calendar: GREGORIAN, zone: undefined };

export function localTime({ zone }: Clock, instant: number): number {
  return zone ? instant + zone.offsetAt(instant) : instant;
}

export function instantOf({ zone }: Clock, local: number): number {
  return zone ? zone.instantOf(local) : local;
}

export function checkWeeks({ calendar }: Clock): void {
  if (calendar.real) return;
  throw new XhistError("INVALID_ARGUMENT", `the ${calendar.name} calendar has no weeks; use "7 days", or dayofyear`);
}
