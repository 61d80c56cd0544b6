import { type AnyArray, type Dataset, Variable } from "../../../../src/array/index.js";
import { checkOptions, flag, sizeOf } from "../../../../src/base/index.js";
import { type Box, type Stored, slabs } from "../../../../src/buffer/index.js";
import { partOf, spread, type Tidy, type TidyColumn, tidy } from "../../../conventions/table/index.js";
import { checkDelimiter } from "../options.js";
import { formatter, hasOddDays, type Style } from "./format-cells.js";
import { formatText, isFoundAgain, markedHeader, needsMarking } from "./quoting.js";

const BLOCK_CELLS = 2 ** 16;

/** What `toCsv` takes beside the data. */
export interface ToCsvOptions {
  /** Default: a comma. */
  readonly delimiter?: string;
  /** Whether a dim without labels gets a column that counts along it. Default: true. */
  readonly positions?: boolean;
}

function guarded(cell: string, delimiter: string): string {
  return cell.includes(delimiter) && !cell.startsWith('"') ? `"${cell}"` : cell;
}

/** Writes the rows in a box of the grid. */
function rowWriter(columns: readonly TidyColumn[], style: Style): (box: Box) => string {
  const { delimiter } = style;
  const formats = columns.map(({ variable }) => formatter(variable, style));
  // A line of bare delimiters would be passed over, and among texts `""` is one.
  const gaps = delimiter.repeat(columns.length - 1);
  const [{ variable: first }] = columns;
  const nothing = (first.dtype === "string" || hasOddDays(first) ? "NA" : '""') + gaps;
  return (box) => {
    // A label is formatted once, however often it repeats.
    const cells = columns.map((column, k) => {
      const { dims, shape, values } = partOf(column, box);
      const texts = Array.from<Stored, string>(values, (value) => guarded(formats[k](value), delimiter));
      return spread(Variable.packed(dims, shape, texts, "string"), box);
    });
    let text = "";
    for (let row = 0; row < sizeOf(box.shape); row++) {
      let line = cells[0][row];
      for (let k = 1; k < cells.length; k++) line = `${line}${delimiter}${cells[k][row]}`;
      text += `${line === gaps ? nothing : line}\n`;
    }
    return text;
  };
}

function* lines({ grid, columns: all, description }: Tidy, delimiter: string, counted: boolean): Generator<string> {
  const omitted = counted ? [] : description.dims.map(({ positions }) => positions);
  const columns = all.filter(({ name, exact }) => !exact && !omitted.includes(name));
  if (columns.length === 0) return;
  const boxes = (): Iterable<Box> =>
    sizeOf(grid.shape) > 0 ? slabs(grid, Math.ceil(BLOCK_CELLS / columns.length)) : [];
  const names = columns.map(({ name }) => name);
  const plain = names.map((name) => guarded(formatText(name), delimiter));
  const style = { delimiter, marked: false, alone: columns.length === 1 };
  const texts = columns.map(({ variable }) => {
    const values = variable.dtype === "string" ? variable.values : undefined;
    return Array.isArray(values) ? values : [];
  });
  const lookalikes = texts.some(needsMarking) || columns.some(({ variable }) => hasOddDays(variable));
  const [first] = boxes();
  const unmarked = rowWriter(columns, style);
  const start = first && !lookalikes ? unmarked(first) : "";
  const worded = texts.map((own) => own.some((text) => text !== null && /\D/.test(text)));
  const marked = lookalikes || !isFoundAgain(`${plain.join(delimiter)}\n${start}`, names, worded);
  yield `${(marked ? markedHeader(names, plain, lookalikes) : plain).join(delimiter)}\n`;
  const write = marked ? rowWriter(columns, { ...style, marked }) : unmarked;
  let reused = marked ? undefined : start;
  for (const box of boxes()) {
    yield reused ?? write(box);
    reused = undefined;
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
