// A workbook stores dates and times as numbers, and only their format tells.

import { DAY } from "../../../src/time/index.js";
import type { DecimalMark } from "../csv/options.js";
import { numberCell } from "../csv/recast.js";
import type { Elements } from "./xml.js";

/** What a format shows a number as. A count is that of the digits which zeros fill up, as for postal codes. */
export type Shown = "number" | "date" | "clock" | "elapsed" | number;

/** The days from the start of each date system to 1970, and to the year 10000 from there. */
const [DAYS_FROM_1900, DAYS_FROM_1904, LAST_DAY] = [25_569, 24_107, 2_932_897];
/** The system of 1900 has a 29 February in that year, which the calendar has not. */
const FALSE_LEAP_DAY = 60;
const LONGEST_CODE = 255;

/** The formats that ECMA-376 numbers, East Asian and Thai ones too. */
function builtIn(id: number): Shown {
  const within = (low: number, high: number): boolean => id >= low && id <= high;
  if (id === 46 || id === 79) return "elapsed";
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || id === 78 || id === 80) return "clock";
  return within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81) ? "date" : "number";
}

function custom(code: string): Shown {
  if (/^0{5,20}$/.test(code)) return code.length;
  const unquoted = code.slice(0, LONGEST_CODE).replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return "elapsed";
  const [letters] = unquoted.replace(/\[[^\]]*\]|general|standard|am\/pm/gi, "").split(";");
  if (/[#?]|(?<![s.,0])0/i.test(letters)) return "number";
  return /[yd]/i.test(letters) ? "date" : /[hs]/i.test(letters) ? "clock" : /m/i.test(letters) ? "date" : "number";
}

/** What each style of cells shows a number as. */
export function readStyles(xml: Elements): Shown[] {
  const codes = new Map<number, Shown>();
  const ids: number[] = [];
  while (xml.next()) {
    const { name, depth } = xml;
    while ((name === "numFmts" || name === "cellXfs") && xml.next(depth)) {
      const id = Number(xml.attribute("numFmtId") ?? 0);
      if (xml.is("numFmt")) codes.set(id, custom(xml.attribute("formatCode") ?? ""));
      else if (xml.is("xf")) ids.push(id);
    }
  }
  return ids.map((id) => codes.get(id) ?? builtIn(id));
}

function clockText(milliseconds: number): string {
  const rest = new Date(milliseconds % DAY).toISOString().slice(13, -1).replace(".000", "");
  return String(Math.floor(milliseconds / 3_600_000)).padStart(2, "0") + rest;
}

/** A number as a cell of text: in full, whatever its format rounds, and a date in ISO 8601 without a zone. */
export function numberText(value: number, shown: Shown, from1904: boolean, mark: DecimalMark | undefined): string {
  if (typeof shown === "number" && Number.isSafeInteger(value) && value >= 0) return String(value).padStart(shown, "0");
  const days = value - (from1904 ? DAYS_FROM_1904 : DAYS_FROM_1900 - Number(value > 0 && value < FALSE_LEAP_DAY));
  if (shown === "number" || typeof shown === "number" || !(Math.abs(days) < LAST_DAY)) return numberCell(value, mark);
  const timeOnly = shown === "elapsed" || (Math.abs(value) < 1 && (shown === "clock" || !from1904));
  if (timeOnly) return (value < 0 ? "-" : "") + clockText(Math.round(Math.abs(value) * DAY));
  const text = new Date(Math.round(days * DAY)).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
  return !from1904 && Math.floor(value) === FALSE_LEAP_DAY ? text.replace("02-28", "02-29") : text;
}
