const CURRENCY =
  "[A-Z]{0,3}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|kr\\.?|Fr\\.|zł|Kč|元|円";
const UNIT = new RegExp(`${CURRENCY}|[%％‰]`, "u");
/** Around the digits, a unit stands as "u". Accountants put a loss in brackets, or its sign behind it. */
const AROUND = /^(?:[-+]?u?#|u[-+]#|[-+]?#u|u?#-|#-u|#u-|\(u?#\)|u\(#\)|\(#u\)|\(#\)u)$/;
const LONGEST = 64;

/** Money or a percentage, taken apart. */
export interface Amount {
  /** The number with its sign, and with its marks as they were written. */
  readonly number: string;
  /** The power of ten that its unit stands for. */
  readonly exponent: number;
  readonly currency: string | undefined;
}

/** `$4,000`, `-3,25 €`, `($12.50)` or `52.5%`; undefined for anything else. */
export function readAmount(cell: string): Amount | undefined {
  if (cell.length > LONGEST) return undefined;
  const unit = UNIT.exec(cell)?.[0];
  const exponent = unit === "‰" ? -3 : unit === "%" || unit === "％" ? -2 : 0;
  const currency = exponent === 0 ? unit : undefined;
  const marked = (unit === undefined ? cell : cell.replace(unit, "u")).replace("−", "-");
  // A spreadsheet shows no money as a dash.
  if (currency !== undefined && /^(u\s*-|-\s*u)$/.test(marked)) return { number: "0", exponent, currency };
  const digits = /[.,]?\d(?:[\d.,'’\s]*\d)?/.exec(marked)?.[0];
  const around = digits === undefined || /[#u]/.test(cell) ? "" : marked.replace(digits, "#").replace(/\s/g, "");
  return AROUND.test(around) ? { number: (/[-(]/.test(around) ? "-" : "") + digits, exponent, currency } : undefined;
}
