import { checkLimit, isRecord, MAX_RANK, show, XhistError } from "../../../src/base/index.js";
import { formatJson, type Json } from "../../codecs/index.js";
import type { Dialect } from "../csv/layout/dialect.js";
import type { DecimalMark } from "../csv/options.js";
import { MAX_COLUMNS, numberCell, RECAST_DELIMITER, textCell } from "../csv/recast.js";
import { inOrderOf } from "./keys.js";

type Visit = (name: string, value: unknown) => void;

function visitFields(record: Json, prefix: string, depth: number, visit: Visit): void {
  if (depth > MAX_RANK) checkLimit(depth, MAX_RANK, "levels of objects in a record", "flatten it");
  for (const key of Object.keys(record)) {
    const value = record[key];
    if (isRecord(value)) visitFields(value, `${prefix}${key}.`, depth + 1, visit);
    else visit(prefix + key || "_", value);
  }
}

/** Visits the values of a record. Those of an object in it are named by their path, as `pos.lat`. */
function forEachField(record: unknown, visit: Visit): void {
  if (isRecord(record)) visitFields(record, "", 1, visit);
  else throw new XhistError("INVALID_FILE", `a row must be an object such as {"x": 1}, not ${show(record)}`);
}

/** Nesting far past any real list's would overflow the stack when it is written out. */
function checkDepth(value: unknown, depth: number): void {
  checkLimit(depth, MAX_RANK, "levels of arrays in a record", "flatten it");
  if (typeof value === "object" && value !== null) for (const item of Object.values(value)) checkDepth(item, depth + 1);
}

function cellOf(value: unknown, mark: DecimalMark | undefined): string {
  if (typeof value === "number") return numberCell(value, mark);
  if (typeof value === "string") return textCell(value, true);
  if (!Array.isArray(value)) return value === null ? "" : String(value);
  checkDepth(value, 1);
  return textCell(formatJson(value), true);
}

/** The fields of some records, in the order in which they first come, each with whether it has had a value. */
export class Fields {
  readonly #filled: Map<string, boolean> = new Map();

  /** Says whether the field is new. */
  add(name: string, filled: boolean): boolean {
    const before = this.#filled.get(name);
    if (before) return false;
    this.#filled.set(name, filled);
    checkLimit(this.#filled.size, MAX_COLUMNS - 1, "fields", "use the same keys in every record");
    return before === undefined;
  }

  /** Given the record's text, the fields that it brings come in the order of that. */
  addRecord(record: unknown, text?: string): void {
    const fresh: string[] = [];
    forEachField(record, (name, value) => {
      if (this.add(name, value !== null)) fresh.push(name);
    });
    if (text === undefined || fresh.length < 2) return;
    for (const name of inOrderOf(text, fresh, 0)) {
      const filled = this.#filled.get(name) === true;
      this.#filled.delete(name);
      this.#filled.set(name, filled);
    }
  }

  /** A null in place of an object is no field of its own. */
  get names(): string[] {
    const names = [...this.#filled.keys()];
    const parents = new Set(
      names.flatMap((name) => [...name.matchAll(/\./g)].slice(0, MAX_RANK).map(({ index }) => name.slice(0, index))),
    );
    return names.filter((name) => this.#filled.get(name) || !parents.has(name));
  }
}

/**
 * Writes a record as a line of cells, after one that only keeps it from being an empty line, a comment or a total.
 * `unknown` gets the fields with values that are not among the names.
 */
export function lineWriter(
  names: readonly string[],
  mark: DecimalMark | undefined,
): (record: unknown, unknown?: (name: string) => void) => string {
  const places = new Map(names.map((name, k) => [name, k + 1]));
  const blank = ["0", ...names.map(() => "")];
  return (record, unknown) => {
    const cells = blank.slice();
    forEachField(record, (name, value) => {
      const k = places.get(name);
      if (value === null) return;
      if (k === undefined) unknown?.(name);
      else if (cells[k] === "") cells[k] = cellOf(value, mark);
      else throw new XhistError("AMBIGUOUS", `two fields of a record are named ${show(name)}; rename one`);
    });
    return cells.join(RECAST_DELIMITER);
  };
}

/** How such lines are read. */
export function dialectOf(names: readonly string[]): Dialect {
  return {
    delimiter: RECAST_DELIMITER,
    names: [undefined, ...names],
    units: [],
    valued: [],
    firstRow: 1,
    counted: true,
    allQuoted: false,
    escaped: true,
    doubts: [],
  };
}
