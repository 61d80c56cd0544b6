import type { CsvOptions, DateOrder, DecimalMark } from "../options.js";
import { DOUBTFUL_FROM, readDate, shortMonth, usualOrders } from "./dates.js";
import { isCode, type Kind, kindOfCell, NEEDS_QUOTES } from "./kinds.js";
import { isRounded, plainNumber } from "./numbers.js";

/** Distinct cells are counted up to this many. */
const MOST_DISTINCT = 64;

function commonest<T>(votes: ReadonlyMap<T, number>): T | undefined {
  const [first, second] = [...votes].sort(([, a], [, b]) => b - a);
  return first && first[1] !== second?.[1] ? first[0] : undefined;
}

function vote<T>(votes: Map<T, number>, choice: T): void {
  votes.set(choice, (votes.get(choice) ?? 0) + 1);
}

/** What the numbers of a column have shown so far. */
class Digits {
  /** Those that only one mark can read. */
  readonly marks: Map<DecimalMark, number> = new Map();
  needsMark: boolean = false;
  /** Whether some have more than a sign and digits, and whether some are whole and have few digits. */
  fractions: boolean = false;
  short: boolean = false;
  signed: boolean = false;
  /** The first with a leading zero that makes it a code. */
  code: string | undefined;
  /** The extremes of those past 2⁵³, and whether float64 would change one. */
  least: bigint = 0n;
  most: bigint = 0n;
  rounded: boolean = false;

  add(cell: string, quoted: boolean): void {
    if (/^[+-]?\d{1,400}$/.test(cell)) this.#addWhole(cell, quoted);
    else this.#addFraction(cell);
  }

  #addWhole(cell: string, quoted: boolean): void {
    this.signed ||= cell < "0";
    if (isCode(cell, quoted)) this.code ??= cell;
    this.short ||= cell.length < 15;
    if (cell.length < 16 || Number.isSafeInteger(Number(cell))) return;
    const value = BigInt(cell);
    if (value < this.least) this.least = value;
    if (value > this.most) this.most = value;
    this.rounded ||= isRounded(cell);
  }

  #addFraction(cell: string): void {
    this.fractions ||= !/^\d+[ed]\d+$/i.test(cell);
    this.short = true;
    if (/^-?\d*\.(\d\d?|\d{4,})$/.test(cell)) {
      vote(this.marks, ".");
      return;
    }
    const [point, comma] = [plainNumber(cell, "."), plainNumber(cell, ",")];
    if (point === undefined || comma === undefined) vote(this.marks, point === undefined ? "," : ".");
    else if (point !== comma) this.needsMark = true;
  }
}

/** What the cells of a column have shown so far. */
export class ColumnEvidence {
  readonly digits: Digits = new Digits();
  /** Whether some value is without quotes, and whether those that have them all need them. */
  bare: boolean = false;
  quotes: "needed" | "needless" | undefined;
  readonly #kinds: Map<Kind, number> = new Map();
  readonly #firsts: Map<Kind, string> = new Map();
  readonly #words: Set<string> = new Set();
  readonly #values: Set<string> = new Set();
  /** The dates that only some orders can read. */
  readonly #orders: Map<DateOrder, number> = new Map();
  #needsOrder: boolean = false;
  /** Of words such as Jan-20: how many there are, the last, and by how much they look more like months than days. */
  readonly #months: { count: number; last: string; lead: number } = { count: 0, last: "", lead: 0 };

  /** `quoted` is false where quotes say nothing, since every cell has them. */
  add(cell: string, absent: boolean, quoted: boolean): void {
    const kind = absent ? "absent" : kindOfCell(cell);
    vote(this.#kinds, kind);
    if (quoted) this.quotes = this.quotes === "needless" || !NEEDS_QUOTES.test(cell) ? "needless" : "needed";
    if (kind === "absent") return;
    this.bare ||= !quoted && kind !== "word";
    if (!this.#firsts.has(kind)) this.#firsts.set(kind, cell);
    const distinct = kind === "word" ? this.#words : this.#values;
    if (distinct.size < MOST_DISTINCT) distinct.add(cell);
    if (kind === "number") this.digits.add(cell, quoted);
    else if (kind === "word") this.#addWord(cell);
    else if (kind === "date" && !/^\d{4}/.test(cell)) this.#addDate(cell);
  }

  #addDate(cell: string): void {
    const readings = usualOrders(cell).map((order) => ({ order, time: readDate(cell, order) }));
    const valid = readings.filter(({ time }) => !Number.isNaN(time));
    if (valid.some(({ time }) => time !== valid[0].time)) this.#needsOrder = true;
    if (valid.length < readings.length) for (const { order } of valid) vote(this.#orders, order);
  }

  /** From row to row, a month changes its name and a day its number; and no day is 00 or past 31. */
  #addWord(cell: string): void {
    if (!(shortMonth(cell) < DOUBTFUL_FROM)) return;
    const months = this.#months;
    const [number, last] = [Number(cell.slice(-2)), months.last || cell];
    months.lead += Number(cell.slice(0, 3) !== last.slice(0, 3)) - Number(cell.slice(-2) !== last.slice(-2));
    if (number === 0 || number > 31) months.lead = Infinity;
    months.count++;
    months.last = cell;
  }

  count(kind: Kind): number {
    return this.#kinds.get(kind) ?? 0;
  }

  /** Whether its words are all months such as Jan-20, and of a clear century. */
  get months(): boolean {
    return this.#months.count === this.count("word") && this.#months.lead > 0;
  }

  /** The commonest kind of value, however many words there are beside them. */
  get valueKind(): Kind {
    const kinds: Kind[] = ["number", "date", "boolean"];
    const most = kinds.reduce((best, kind) => (this.count(kind) > this.count(best) ? kind : best));
    return this.count(most) > 0 ? most : this.count("infinite") > 0 ? "number" : "absent";
  }

  /** What the column is mostly made of. One word that comes often, such as "trace", does not make numbers text. */
  get kind(): Kind {
    const { valueKind } = this;
    const words = this.count("word");
    if (words === 0) return valueKind;
    return valueKind !== "absent" && (this.count(valueKind) >= words || this.#values.size > this.#words.size)
      ? valueKind
      : "word";
  }

  /** The first cell that is not of the column's kind. */
  get stray(): string | undefined {
    const { kind } = this;
    return [...this.#firsts].find(([own]) => own !== kind && own !== "infinite")?.[1];
  }

  first(kind: Kind): string | undefined {
    return this.#firsts.get(kind);
  }

  /** The mark that the column's own cells show. */
  get mark(): DecimalMark | undefined {
    const { marks } = this.digits;
    return this.valueKind === "number" ? (commonest(marks) ?? [...marks.keys()][0]) : undefined;
  }

  get order(): DateOrder | undefined {
    return this.valueKind === "date" ? commonest(this.#orders) : undefined;
  }

  /** Whether the reading of its cells is still open, given what the rest of the file has settled. */
  unsettled({ mark, order }: Conventions): boolean {
    const { kind } = this;
    if (kind === "number") return this.digits.needsMark && !(this.mark ?? mark);
    return kind === "date" && this.#needsOrder && !(this.order ?? order);
  }
}

/** How a file writes its numbers and dates. */
export interface Conventions {
  readonly mark?: DecimalMark;
  readonly order?: DateOrder;
}

function agreed<T>(choices: readonly (T | undefined)[]): T | undefined {
  const made = new Set(choices.filter((choice) => choice !== undefined));
  return made.size === 1 ? [...made][0] : undefined;
}

/** What the options say, or else the columns agree on. Between commas, a number has a point unless it shows otherwise. */
export function conventions(evidence: readonly ColumnEvidence[], delimiter: string, options: CsvOptions): Conventions {
  const valued = evidence.filter(({ kind }) => kind !== "word");
  return {
    mark: options.decimal ?? agreed(valued.map(({ mark }) => mark)) ?? (delimiter === "," ? "." : undefined),
    order: options.dateOrder ?? agreed(valued.map(({ order }) => order)),
  };
}
