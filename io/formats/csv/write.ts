import { type AnyArray, type Dataset, Variable } from "../../../src/array/index.js";
import { checkOptions, flag, sizeOf } from "../../../src/base/index.js";
import { type Stored, slabs } from "../../../src/buffer/index.js";
import { DAY } from "../../../src/time/index.js";
import { partOf, spread, type Tidy, tidy } from "../../conventions/table/index.js";
import { DASHES, FORMULA, isAbsentText, TOTAL } from "./cells/kinds.js";
import { checkDelimiter } from "./options.js";

const BLOCK_CELLS = 2 ** 16;

/** What `toCsv` takes beside the data. */
export interface ToCsvOptions {
  /** Default: a comma. */
  readonly delimiter?: string;
  /** Whether a dim without labels gets a column that counts along it. Default: true. */
  readonly positions?: boolean;
}

/** Any delimiter is quoted, since a spreadsheet may split on another than ours and find a formula after it. */
function formatText(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  const bare =
    !/[",;|\t\r\n]|^[\s#\ufeff]|\s$/.test(safe) && !isAbsentText(safe) && !TOTAL.test(safe) && !DASHES.test(safe);
  return bare ? safe : `"${safe.replaceAll('"', '""')}"`;
}

/** The fewest digits that give the same float32 again. */
function formatFloat32(value: number): string {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(Number(value.toPrecision(9)));
}

function formatTime(time: number, daily: boolean): string {
  const microseconds = Math.round((time - Math.floor(time)) * 1000);
  const date = new Date(Math.floor(time) + Math.floor(microseconds / 1000));
  if (Number.isNaN(date.getTime())) return String(time * Infinity);
  const text = date.toISOString();
  if (daily) return text.slice(0, text.indexOf("T"));
  return microseconds % 1000 === 0 ? text : text.replace("Z", `${String(microseconds).padStart(3, "0")}Z`);
}

function formatter(variable: Variable): (value: Stored) => string {
  const { dtype } = variable;
  const daily = dtype === "datetime" && variable.floats().every((time) => !Number.isFinite(time) || time % DAY === 0);
  return (value) => {
    if (value === null || Number.isNaN(value)) return "";
    if (typeof value !== "number") return typeof value === "string" ? formatText(value) : String(value);
    if (dtype === "datetime") return formatTime(value, daily);
    if (dtype === "bool") return String(value !== 0);
    return dtype === "float32" ? formatFloat32(value) : String(value);
  };
}

function* lines({ grid, columns: all, description }: Tidy, delimiter: string, counted: boolean): Generator<string> {
  const omitted = counted ? [] : description.dims.map(({ positions }) => positions);
  const columns = all.filter(({ name, exact }) => !exact && !omitted.includes(name));
  if (columns.length === 0) return;
  const guard = (cell: string): string => (cell.includes(delimiter) && !cell.startsWith('"') ? `"${cell}"` : cell);
  yield `${columns.map(({ name }) => guard(formatText(name))).join(delimiter)}\n`;
  const formats = columns.map(({ variable }) => formatter(variable));
  for (const box of sizeOf(grid.shape) > 0 ? slabs(grid, Math.ceil(BLOCK_CELLS / columns.length)) : []) {
    // A label is formatted once, however often it repeats.
    const cells = columns.map((column, k) => {
      const { dims, shape, values } = partOf(column, box);
      const texts = Array.from<Stored, string>(values, (value) => guard(formats[k](value)));
      return spread(Variable.packed(dims, shape, texts, "string"), box);
    });
    let text = "";
    for (let row = 0; row < sizeOf(box.shape); row++) {
      let line = cells[0][row];
      for (let k = 1; k < cells.length; k++) line = `${line}${delimiter}${cells[k][row]}`;
      text += `${line === "" ? '""' : line}\n`;
    }
    yield text;
  }
}

/**
 * The tidy table of an array or a Dataset as CSV, in blocks of whole lines. Text that a spreadsheet would take for a
 * formula gets an apostrophe before it.
 *
 * @example
 * for (const block of toCsv(h)) process.stdout.write(block);
 * const text = [...toCsv(h)].join("");
 */
export function toCsv(data: AnyArray | Dataset, options: ToCsvOptions = {}): Generator<string> {
  checkOptions(options, ["delimiter", "positions"], "toCsv");
  const { delimiter = ",", positions = true } = options;
  checkDelimiter(delimiter);
  return lines(tidy(data, "table"), delimiter, flag("positions", positions));
}

export function* writeCsv(data: AnyArray | Dataset, options: ToCsvOptions): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  for (const block of toCsv(data, options)) yield encoder.encode(block);
}
