import { mustBe, show, warn, XhistError } from "../base/index.js";
import { DAY, MAX_TIME } from "./calendars.js";

/** Within one day of UTC, the offset is `before` until `change`, and then `after`. */
interface DayOffsets {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

const MOST_REMEMBERED_DAYS = 2 ** 18;

/** The milliseconds in an offset such as "+05:30", "-0800" or "+00:53:28". */
export function parseOffset(text: string): number | undefined {
  const match = /^([+-])(\d\d)(?::?([0-5]\d)(?::([0-5]\d))?)?$/.exec(text);
  if (match === null || Number(match[2]) > 23) return undefined;
  const seconds = (Number(match[2]) * 60 + Number(match[3] ?? 0)) * 60 + Number(match[4] ?? 0);
  return (match[1] === "-" ? 0 - seconds : seconds) * 1000;
}

/** A time zone: how far its clocks are ahead of UTC at each instant. */
export class Zone {
  readonly name: string;
  readonly #ask: (time: number) => number;
  readonly #days: Map<number, DayOffsets> = new Map();

  constructor(name: string, ask: (time: number) => number) {
    this.name = name;
    this.#ask = (time) => ask(Math.max(-MAX_TIME, Math.min(MAX_TIME, time)));
  }

  /** Asking takes microseconds, so each day is asked about once. No zone has changed its clocks twice in a day. */
  #offsetsOn(day: number): DayOffsets {
    const before = this.#days.get(day - 1)?.after ?? this.#ask(day * DAY);
    const after = this.#days.get(day + 1)?.before ?? this.#ask((day + 1) * DAY);
    let [low, change] = [day * DAY, (day + 1) * DAY];
    while (before !== after && change - low > 1) {
      const middle = low + Math.floor((change - low) / 2);
      if (this.#ask(middle) === before) low = middle;
      else change = middle;
    }
    if (this.#days.size === MOST_REMEMBERED_DAYS) this.#days.clear();
    const offsets = { before, change, after };
    this.#days.set(day, offsets);
    return offsets;
  }

  offsetAt(time: number): number {
    if (!Number.isFinite(time)) return 0;
    const day = Math.floor(time / DAY);
    const { before, change, after } = this.#days.get(day) ?? this.#offsetsOn(day);
    return time < change ? before : after;
  }

  /** When the clocks first show `local`. If they skip it, it is read with the offset from before, as Temporal does. */
  instantOf(local: number): number {
    const [before, after] = [this.offsetAt(local - DAY), this.offsetAt(local + DAY)];
    const stillBefore = this.offsetAt(local - before) === before;
    return local - (stillBefore || this.offsetAt(local - after) !== after ? before : after);
  }
}

const zones: Map<string, Zone> = new Map();

function askingIntl(name: string): (time: number) => number {
  try {
    const format = new Intl.DateTimeFormat("en-US", { timeZone: name, year: "numeric", timeZoneName: "longOffset" });
    return (time) => parseOffset(format.format(time).split("GMT")[1].replace("−", "-")) ?? 0;
  } catch (cause) {
    throw new XhistError("UNKNOWN_NAME", `unknown timezone ${show(name)}; use an IANA name such as "Europe/Berlin"`, {
      cause,
    });
  }
}

/** Whether a zone's name is a spelling of UTC. */
export function isUtc(name: string): boolean {
  return /^(Z|(Etc\/)?(UTC|UCT|GMT0?|Zulu|Universal))$/i.test(name) || parseOffset(name) === 0;
}

/** The zone of an IANA name or a fixed offset; undefined for UTC. */
export function zoneNamed(name: unknown): Zone | undefined {
  if (name === undefined) return undefined;
  if (typeof name !== "string") throw mustBe("timezone", 'an IANA name such as "Europe/Berlin"', name);
  if (isUtc(name)) return undefined;
  const fixed = parseOffset(name);
  const zone = zones.get(name) ?? new Zone(name, fixed === undefined ? askingIntl(name) : () => fixed);
  zones.set(name, zone);
  return zone;
}

/**
 * The zone of the attr `timezone`. Files use that attr for remarks too, such as "local time", and their dates are UTC.
 * What has the form of an IANA name and is none is a slip, and is refused.
 */
export function zoneOfAttr(attr: unknown): Zone | undefined {
  try {
    return zoneNamed(attr);
  } catch (error) {
    if (typeof attr === "string" && /^[A-Z][a-z]+\/[\w/+-]+$/.test(attr)) throw error;
    warn(
      "ASSUMED",
      `the attr timezone is ${show(attr)}, so the dates are taken in UTC; give an IANA name such as "Europe/Berlin"`,
    );
    return undefined;
  }
}
