import type { CsvOptions, DecimalMark } from "../options.js";
import { plainNumber } from "./numbers.js";

function valueIn(text: string, mark: DecimalMark): number {
  return Number(plainNumber(text, mark) ?? plainNumber(text, mark === "." ? "," : "."));
}

/** What the option `missing` stands for in a column: its texts, and numbers however they are spelt. */
export class Missing {
  readonly values: readonly number[];
  readonly #texts: ReadonlySet<string>;
  readonly #mark: DecimalMark;

  constructor({ missing = [] }: CsvOptions, mark: DecimalMark = ".") {
    this.#texts = new Set(missing.map(String));
    this.#mark = mark;
    // A float does not tell long identifiers apart.
    this.values = missing
      .map((given) => (typeof given === "number" ? given : /^\d{16,}$/.test(given) ? Number.NaN : valueIn(given, mark)))
      .filter((value) => !Number.isNaN(value));
  }

  /** Whether some of its texts start as numbers and dates do, and yet match only as texts. */
  get hasNumerals(): boolean {
    return [...this.#texts].some((text) => /^\d/.test(text) && !this.values.includes(valueIn(text, this.#mark)));
  }

  hasText(cell: string): boolean {
    return this.#texts.size > 0 && this.#texts.has(cell);
  }

  has(cell: string): boolean {
    return this.hasText(cell) || (this.values.length > 0 && this.values.includes(valueIn(cell, this.#mark)));
  }
}
