import { checkLimit } from "../../../src/base/index.js";
import { LineFault } from "./encoding.js";
import { MAX_COLUMNS } from "./recast.js";

export const [TAB, LF, CR, SPACE, QUOTE] = [9, 10, 13, 32, 34];

/**
 * Splits text into records, one at a time, and makes no strings. A quote opens a cell only at its start, so that the
 * one in `5" pipe` is an ordinary character. `blocks.ts` and the scanner's kernel follow the same rule.
 */
export class Records {
  readonly text: string;
  /** Where the current record starts, and the next. */
  start: number = 0;
  end: number = 0;
  /** The number of cells in the current record. */
  count: number = 0;
  /** Where each cell's content starts and ends, within its quotes and without padding. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly quoted: boolean[] = [];
  readonly delimiter: number;

  constructor(text: string, delimiter: string) {
    this.text = text;
    this.delimiter = delimiter.charCodeAt(0);
  }

  #closingQuote(open: number): number {
    const { text } = this;
    let at = text.indexOf('"', open + 1);
    while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
    if (at < 0) throw this.#unclosed(open);
    return at;
  }

  #unclosed(open: number): LineFault {
    const message =
      ': a quote is opened and not closed; the file is cut off, or a quote in a cell should be doubled ("")';
    return new LineFault("INVALID_FILE", this.text.slice(0, open), message);
  }

  /** Moves to the next record, if there is one. */
  next(): boolean {
    const { text, delimiter, starts, ends, quoted } = this;
    const { length } = text;
    let at = this.end;
    if (at >= length) return false;
    this.start = at;
    let count = 0;
    let code = 0;
    do {
      while (at < length) {
        code = text.charCodeAt(at);
        if (code === delimiter || (code !== SPACE && code !== TAB)) break;
        at++;
      }
      const from = at;
      const close = at < length && code === QUOTE ? this.#closingQuote(at) : -1;
      if (close >= 0) at = close + 1;
      for (; at < length; at++) {
        code = text.charCodeAt(at);
        if (code === delimiter || (code <= CR && (code === LF || code === CR))) break;
      }
      let to = at;
      while (to > from && (text.charCodeAt(to - 1) === SPACE || text.charCodeAt(to - 1) === TAB)) to--;
      const inQuotes = close >= 0 && to === close + 1;
      // Otherwise a stray quote would swallow the rows up to the next one.
      if (close >= 0 && !inQuotes && /[\r\n]/.test(text.slice(from, close))) throw this.#unclosed(from);
      starts[count] = inQuotes ? from + 1 : from;
      ends[count] = inQuotes ? close : to;
      quoted[count++] = inQuotes;
      if (count > MAX_COLUMNS)
        checkLimit(count, MAX_COLUMNS, "cells in one row", "set the option delimiter if that is wrong");
    } while (at++ < length && code === delimiter);
    this.end = code === CR && text.charCodeAt(at) === LF ? at + 1 : at;
    this.count = count;
    return true;
  }

  /** Makes a cell the text between two places that the scanner has found, which include its quotes. */
  setCell(k: number, from: number, to: number): void {
    const quoted = to > from && this.text.charCodeAt(from) === QUOTE;
    this.starts[k] = quoted ? from + 1 : from;
    this.ends[k] = quoted ? to - 1 : to;
    this.quoted[k] = quoted;
  }

  /** The text of a cell of the current record; empty past its last. */
  cell(k: number): string {
    if (k >= this.count) return "";
    const text = this.text.slice(this.starts[k], this.ends[k]);
    return this.quoted[k] ? text.replaceAll('""', '"') : text.trim();
  }

  /** Whether the cells from `k` on are all empty. */
  emptyFrom(k: number): boolean {
    for (let i = k; i < this.count; i++) if (this.ends[i] > this.starts[i]) return false;
    return true;
  }

  /** A fault in the current record. */
  fault(code: LineFault["code"], message: string, k: number = 0): LineFault {
    return new LineFault(code, this.text.slice(0, k < this.count ? this.starts[k] : this.start), message);
  }
}

export function countLines(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
