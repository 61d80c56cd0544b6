import { Table as ArrowTable } from "apache-arrow/table";
import { type AnyArray, coordsWithin, type DataArray, Dataset, Labelled, wrap } from "../../../src/array/index.js";
import { asBytes, checkOptions, list, mustBe, oneOf, show, unknownName, XhistError } from "../../../src/base/index.js";
import { warnOfUnread, type Zoning, zoning } from "../../conventions/index.js";
import {
  type Contents,
  checkDims,
  explode,
  type Field,
  LAYOUTS,
  listsNamed,
  openContents,
  readNow,
  type Table,
  tidy,
  uniqueNames,
  whyUnread,
  zonesOf,
} from "../../conventions/table/index.js";
import { recordBatches } from "./encode.js";
import { fromTable, isArrowTable } from "./from-table.js";
import { openIpc } from "./ipc.js";

/** At 8 bytes a row, a buffer of one batch stays within what `apache-arrow` can write. */
const BATCH_ROWS = 2 ** 27;

/** An `apache-arrow` Table, or the bytes of an Arrow file or stream. */
export type ArrowInput = ArrowTable | Uint8Array | ArrayBuffer;

/** What `toArrow` takes beside the data. */
export interface ToArrowOptions {
  /** `"table"` (the default) has one row for each cell; `"tensor"` has one block for each variable. */
  readonly layout?: "table" | "tensor";
}

/** What `fromArrow` takes beside the table. */
export interface FromArrowOptions {
  /** The variable to read, if the table has several. */
  readonly variable?: string;
  /** For a table from elsewhere: the columns that become dims. Without them, the columns are variables along `row`. */
  readonly dims?: readonly string[];
  /** The zone of all dates, or `"file"` for each column's own. */
  readonly timezone?: string;
}

/** What `datasetFromArrow` takes beside the table. */
export interface DatasetFromArrowOptions extends Omit<FromArrowOptions, "variable"> {
  /** Reads only these variables. With lists among them, there is a row for each item. */
  readonly variables?: readonly string[];
}

/**
 * An array or a Dataset as an `apache-arrow` Table, from which {@link fromArrow} gets it back exactly. The Table shares
 * the array's memory where it can.
 *
 * @example
 * toArrow(h).toArray(); // [{ month, sst_bins, sst_histogram }, …]
 */
export function toArrow(data: AnyArray | Dataset, options: ToArrowOptions = {}): ArrowTable {
  checkOptions(options, ["layout"], "toArrow");
  return new ArrowTable([
    ...recordBatches(tidy(data, oneOf("layout", options.layout ?? "table", LAYOUTS)), BATCH_ROWS),
  ]);
}

function open(input: unknown): Table {
  if (isArrowTable(input) && typeof input.numRows === "number") return fromTable(input);
  if (isArrowTable(input)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "a Table does not survive postMessage; send the bytes from tableToIPC, or the array itself",
    );
  }
  const bytes = asBytes(input);
  if (bytes === undefined) throw mustBe("the table", "an apache-arrow Table, or the bytes of an Arrow file", input);
  const read = (offset: number, length: number): Uint8Array => bytes.subarray(offset, offset + length);
  return readNow(openIpc({ name: "the table", size: bytes.length, read }));
}

/** A table that has been opened for some variables. */
interface Opened {
  readonly table: Table;
  readonly contents: Contents;
  readonly zones: Zoning | undefined;
}

function openFor(input: unknown, names: readonly string[], { dims, timezone }: FromArrowOptions): Opened {
  checkDims(dims);
  const given = open(input);
  const lists = listsNamed(given, [...names, ...(dims ?? [])]);
  const table = lists.size > 0 ? readNow(explode(given, lists, 0, given.rows)) : given;
  return { table, contents: readNow(openContents(table, dims)), zones: zoning(zonesOf(table), timezone) };
}

function readArrays({ contents, zones }: Opened, fields: readonly Field[]): Labelled[] {
  const coordsOf = (field: Field): readonly Field[] =>
    contents.variables.get(field) ??
    contents.coords.filter(({ dims }) => dims.every((dim) => field.dims.includes(dim)));
  const all = [...new Set([...fields, ...fields.flatMap(coordsOf)])];
  const read = readNow(contents.read(all, contents.grid)).map(
    (variable, k) => zones?.apply(all[k].name ?? "", variable) ?? variable,
  );
  const places = new Map(all.map((field, k) => [field, k]));
  return fields.map((field, k) => {
    const coords = new Map(coordsOf(field).map((own) => [own.name ?? "", read[places.get(own) ?? k]]));
    return new Labelled(read[k], coordsWithin(coords, field.dims), field.name);
  });
}

function chosen({ table, contents: { variables, coords } }: Opened, variable: string | undefined): Field {
  const fields = [...variables.keys(), ...(variable === undefined ? [] : coords)];
  const names = fields.map(({ name = "value" }) => name);
  if (variable === undefined) {
    const main = fields.length > 1 ? fields.filter(({ column }) => !column.incidental) : fields;
    if (main.length === 1) return main[0];
    if (fields.length === 0 && table.lists?.size)
      throw new XhistError(
        "AMBIGUOUS",
        `the table has only lists (${list([...table.lists.keys()])}); name one with the option variable`,
      );
    if (fields.length === 0)
      throw new XhistError("NOT_FOUND", "the table has no column that could be an array's values");
    throw new XhistError(
      "AMBIGUOUS",
      `the table has several variables (${list(names)}); name one with the option variable, or use datasetFromArrow`,
    );
  }
  if (names.includes(variable)) return fields[names.indexOf(variable)];
  const type = table.unread.get(variable);
  if (type === undefined) throw unknownName("variable", variable, "the table", names);
  throw new XhistError("UNSUPPORTED", `${show(variable)} ${whyUnread(type)}`);
}

/**
 * The only variable of an Arrow table, or the one named. The type parameters state what you know of its dims and elements.
 *
 * @example
 * const sales = fromArrow(table, { dims: ["shop", "day"], variable: "sales" });
 */
export function fromArrow<D extends string = string, T = number>(
  input: ArrowInput,
  options: FromArrowOptions = {},
): DataArray<D, T> {
  checkOptions(options, ["variable", "dims", "timezone"], "fromArrow");
  const { variable } = options;
  const opened = openFor(input, variable === undefined ? [] : [variable], options);
  return wrap(readArrays(opened, [chosen(opened, variable)])[0]);
}

/**
 * The variables of an Arrow table: all but its lists, or those named.
 *
 * @example
 * datasetFromArrow(table, { dims: ["shop", "day"] }).get("sales").dims; // → ["shop", "day"]
 */
export function datasetFromArrow(input: ArrowInput, options: DatasetFromArrowOptions = {}): Dataset {
  checkOptions(options, ["variables", "dims", "timezone"], "datasetFromArrow");
  const { variables } = options;
  if (variables !== undefined && !Array.isArray(variables)) throw mustBe("variables", "an array of names", variables);
  const opened = openFor(input, variables ?? [], options);
  const { contents, table } = opened;
  if (variables === undefined)
    warnOfUnread(
      table.name,
      [...table.unread].map(([name, type]) => [name, whyUnread(type)]),
    );
  const named = variables && [...new Set(variables)].map((name) => chosen(opened, name));
  const unique = uniqueNames();
  for (const name of new Set(contents.coords.map(({ name = "" }) => name))) unique(name);
  const arrays = readArrays(
    opened,
    named?.filter((field) => contents.variables.has(field)) ?? [...contents.variables.keys()],
  );
  return new Dataset(new Map(arrays.map((array) => [unique(array.name ?? "value"), wrap(array)])), {
    attrs: contents.attrs,
  });
}
