import { DASHES, kindOfCell } from "../cells/kinds.js";
import type { Body } from "./body.js";
import type { Row } from "./first-rows.js";

const PREFIXED =
  "m|g|s|A|K|mol|cd|Hz|N|Pa|J|Wh?|VA?|Ah|C|F|Ω|S|T|L|l|t|eV|bar|b|B|rad|sr|Bq|Gy|Sv|M|cal|pc|Jy|Gal|bps|E";
const NAMED = [
  "(milli|micro|nano|kilo|centi|hecto|mega)?(met(er|re)|gram|second|lit(er|re)|watt|volt|amp(ere)?|joule|pascal|mole?|bar|byte|bit|ohm)s?",
  "(sec|min|minute|hr|hour|day|wk|week|month|yr|year|mile|knot|kt|lb|pound|ton|tonne|acre|count|piece|unit|dollar|euro|person|radian)s?",
  "h|d|a|y|mo|dy|mn|ft|feet|in|inch(es)?|mi|nmi|mph|kph|oz|gal|ha|psi|atm|mmhg|inhg|torr|rpm|bpm|db[a-z]?|cfs|pcs|people|n",
  "deg[a-z_]*|°[cfknew]?|℃|℉|celsius|kelvin|fahrenheit|north|east|%|‰|percent|pct|pp[mbt]v?|psu|pss|ntu|ph|per|of|au|adu",
  "unitless|dimensionless|fraction|ratio|index|number|utc|gmt|ts|rn|[ymdhs]{2,8}|\\p{Sc}|usd|eur|gbp|chf|jpy|cny|thousands?|millions?",
].join("|");
const ATOMS = [new RegExp(`^[fpnuµμmcdhkKMGT]?(${PREFIXED})$`, "u"), new RegExp(`^(${NAMED})$`, "iu")];
const BRACKETED = /^\((.*)\)$|^\[(.*)\]$/;
/** What says how a value is written, in the place of a unit. */
const LAYOUT = /^(yyyy|YYYY|YY|MM|DD|\d+[sdn])$/;

function isUnit(cell: string): boolean {
  if (cell.length > 64) return false;
  if (BRACKETED.test(cell) || /^\w+ since \d/.test(cell)) return true;
  const atoms = cell.split(/[\s/*·^.:()\d²³¹⁻+-]+/).filter(Boolean);
  return atoms.length > 0 && kindOfCell(cell) === "word" && atoms.every((atom) => ATOMS.some((is) => is.test(atom)));
}

/** A row of units. */
export interface Units {
  readonly cells: readonly (string | undefined)[];
  /** Whether each is a unit that is known. */
  readonly known: boolean;
  /** Whether it could as well be a row of data. */
  readonly doubtful: boolean;
}

/** The units in the row below a header, if that is what it has: no values, and units in the columns of values. */
export function unitsIn(row: Row, { kinds }: Body): Units | undefined {
  const isFilled = (cell: string): boolean => cell !== "" && !DASHES.test(cell);
  const filled = [...row.cells.keys()].filter((k) => isFilled(row.cells[k]));
  // CF writes a pure number's unit as 1, or as a power of ten.
  const valued = filled.filter((k) => kinds[k] && !/^1(e-\d+)?$/.test(row.cells[k]));
  if (valued.some((k) => !["word", "absent"].includes(kindOfCell(row.cells[k])))) return undefined;
  const known = valued.filter((k) => isUnit(row.cells[k]));
  const ones = filled.filter((k) => kinds[k]).length - valued.length;
  if (row.cells.length !== kinds.length || known.length === 0 || (ones > 0 && known.length < 2)) return undefined;
  const texts = filled.filter((k) => !kinds[k] && !isUnit(row.cells[k]) && kindOfCell(row.cells[k]) !== "absent");
  // A label beside one word, as in "Bern,M", is a row like the others.
  if (texts.length > 0 && known.length < 2) return undefined;
  const cells = row.cells.map((cell, k) =>
    kinds[k] && isFilled(cell) && kindOfCell(cell) !== "absent" && !LAYOUT.test(cell)
      ? cell.replace(BRACKETED, "$1$2").trim()
      : undefined,
  );
  const lone = known.every((k) => (known.length === 1 ? /^[a-z]$/i : /^[A-Z]$/).test(row.cells[k]));
  return {
    cells,
    known: known.length === valued.length,
    doubtful: lone || texts.length > 0 || 2 * known.length < valued.length,
  };
}
