import type { Zone } from "../../../../src/time/index.js";
import type { CsvOptions, CsvType, DateOrder, DecimalMark } from "../options.js";
import { readDate, usualOrders } from "./dates.js";
import { type Kind, kindOfCell } from "./kinds.js";
import { plainNumber } from "./numbers.js";

/** How a column is read. It is fixed when the file is opened, so that every piece is read alike. */
export interface ColumnPlan {
  readonly name: string;
  /** Its place in a row. */
  readonly cell: number;
  readonly dtype: CsvType;
  /** Whether true and false count as 1 and 0. */
  readonly booleans: boolean;
  /** Whether 2020 and 20200131 count as dates. */
  readonly compactDates: boolean;
  /** Where the file has left the mark or the order open, a cell that depends on it is refused. */
  readonly mark: DecimalMark | undefined;
  readonly order: DateOrder | undefined;
  readonly zone: Zone | undefined;
}

function commonest<T>(votes: ReadonlyMap<T, number>): T | undefined {
  const [first, second] = [...votes].sort(([, a], [, b]) => b - a);
  return first && first[1] !== second?.[1] ? first[0] : undefined;
}

function vote<T>(votes: Map<T, number>, choice: T): void {
  votes.set(choice, (votes.get(choice) ?? 0) + 1);
}

/** What the cells of a column have shown so far. */
export class ColumnEvidence {
  readonly #kinds: Map<Kind, number> = new Map();
  /** The cells that only one mark, or only some orders, can read. */
  readonly #marks: Map<DecimalMark, number> = new Map();
  readonly #orders: Map<DateOrder, number> = new Map();
  #needsMark: boolean = false;
  #needsOrder: boolean = false;
  #allInt64: boolean = true;
  #pastFloat: boolean = false;

  add(cell: string, absent: boolean): void {
    const kind = absent ? "absent" : kindOfCell(cell);
    vote(this.#kinds, kind);
    if (kind === "number") this.#addNumber(cell);
    if (kind !== "date" || /^\d{4}/.test(cell)) return;
    const readings = usualOrders(cell).map((order) => ({ order, time: readDate(cell, order) }));
    const valid = readings.filter(({ time }) => !Number.isNaN(time));
    if (valid.some(({ time }) => time !== valid[0].time)) this.#needsOrder = true;
    if (valid.length < readings.length) for (const { order } of valid) vote(this.#orders, order);
  }

  #addNumber(cell: string): void {
    if (/^[+-]?\d{1,19}$/.test(cell)) {
      if (Number.isSafeInteger(Number(cell))) return;
      this.#pastFloat = true;
      this.#allInt64 &&= BigInt.asIntN(64, BigInt(cell)) === BigInt(cell);
      return;
    }
    this.#allInt64 = false;
    if (/^-?\d*\.(\d\d?|\d{4,})$/.test(cell)) {
      vote(this.#marks, ".");
      return;
    }
    const [point, comma] = [plainNumber(cell, "."), plainNumber(cell, ",")];
    if (point === undefined || comma === undefined) vote(this.#marks, point === undefined ? "," : ".");
    else if (point !== comma) this.#needsMark = true;
  }

  #count(kind: Kind): number {
    return this.#kinds.get(kind) ?? 0;
  }

  /** The kind of most cells. A stray word among as many values is a fault, not a column of text. */
  get kind(): Kind {
    const kinds: Kind[] = ["number", "date", "boolean", "word"];
    const most = kinds.reduce((best, kind) => (this.#count(kind) > this.#count(best) ? kind : best));
    return this.#count(most) > 0 ? most : this.#count("infinite") > 0 ? "number" : "absent";
  }

  /** The mark that the column's own cells show. */
  get mark(): DecimalMark | undefined {
    return this.kind === "number" ? (commonest(this.#marks) ?? [...this.#marks.keys()][0]) : undefined;
  }

  get order(): DateOrder | undefined {
    return this.kind === "date" ? commonest(this.#orders) : undefined;
  }

  /** Whether more rows could change how the column is read, given what the rest of the file has settled. */
  open(mark: DecimalMark | undefined, order: DateOrder | undefined): boolean {
    const { kind } = this;
    if (kind === "number") return (this.#needsMark && !(this.mark ?? mark)) || this.dtype === "int64";
    if (kind === "date") return this.#needsOrder && !(this.order ?? order);
    return kind === "absent" || this.dtype === "bool";
  }

  get dtype(): CsvType {
    const { kind } = this;
    const complete = this.#count("absent") + this.#count("infinite") === 0;
    if (kind === "number" && this.#pastFloat && this.#allInt64 && complete) return "int64";
    if (kind === "boolean" && complete) return "bool";
    return kind === "word" ? "string" : kind === "date" ? "datetime" : "float64";
  }
}

function agreed<T>(choices: readonly (T | undefined)[]): T | undefined {
  const made = new Set(choices.filter((choice) => choice !== undefined));
  return made.size === 1 ? [...made][0] : undefined;
}

/** What the options say, or else the columns agree on. Between commas, a number has a point unless it shows otherwise. */
export function conventions(
  evidence: readonly ColumnEvidence[],
  delimiter: string,
  options: CsvOptions,
): { mark?: DecimalMark; order?: DateOrder } {
  return {
    mark: options.decimal ?? agreed(evidence.map(({ mark }) => mark)) ?? (delimiter === "," ? "." : undefined),
    order: options.dateOrder ?? agreed(evidence.map(({ order }) => order)),
  };
}
