/// <reference lib="es2024.string" />

import {
  type Attrs,
  DataArray,
  Dataset,
  kindOf,
  type Labelled,
  NO_ATTRS,
  sameValues,
  unwrap,
  Variable,
} from "../../../src/array/index.js";
import { within } from "../../../src/array/select/index.js";
import { checkLimit, MAX_ELEMENTS, MAX_RANK, mustBe, show, sizeOf, XhistError } from "../../../src/base/index.js";
import { allocate, type Box, wholeBox } from "../../../src/buffer/index.js";
import { positionsIn, type Room } from "./buffers.js";
import { uniqueNames } from "./columns.js";
import { type Description, type Entry, type Layout, labelsDim, type Place } from "./metadata.js";
import { timestampUnit } from "./timestamps.js";

/** Up to this many labels of a dim are repeated in the metadata, and more where the table is far longer. */
const LISTED_LABELS = 10_000;
const ROWS_PER_LISTED_LABEL = 64;
/** The metadata is one string. */
const MAX_LISTED = 20_000_000;

/** A column to be written. In the tidy table, its variable repeats along the dims that it lacks. */
export interface TidyColumn {
  readonly name: string;
  readonly variable: Variable;
  /** For dates: the ticks of a timestamp in a millisecond. */
  readonly ticks?: 1 | 1000;
  /** Whether it only repeats the dates of another column, exactly. */
  readonly exact?: boolean;
  /** Whether it counts along a dim. Its variable then gives only the shape, and {@link partOf} makes the values. */
  readonly counts?: boolean;
}

/** Arrays as the columns of a table. */
export interface Tidy {
  /** All the cells, which in C order are the table's rows. */
  readonly grid: Box;
  readonly columns: readonly TidyColumn[];
  readonly description: Description;
}

function partsOf(data: unknown): { arrays: Labelled[]; attrs: Attrs } {
  if (data instanceof DataArray) return { arrays: [unwrap(data)], attrs: NO_ATTRS };
  if (!(data instanceof Dataset)) throw mustBe("the data", "a DataArray or a Dataset", data);
  return { arrays: data.names.map((name) => unwrap(data.get(name))), attrs: data.attrs };
}

/** Every coordinate once, and where each array's own are in that list. Scalars of one name may differ between arrays. */
function distinctCoords(arrays: readonly Labelled[]): { coords: [string, Variable][]; owned: number[][] } {
  const coords: [string, Variable][] = [];
  const owned = arrays.map((array) =>
    [...array.coords].map(([name, own]) => {
      const known = coords.findIndex(
        ([other, them]) => other === name && (them === own || (them.dtype === own.dtype && sameValues(them, own))),
      );
      return known >= 0 ? known : coords.push([name, own]) - 1;
    }),
  );
  return { coords, owned };
}

function equalsValues(variances: Variable, variable: Variable): boolean {
  if (variances.view === variable.view) return true;
  const [left, right] = [variances.floats(), variable.floats()];
  return left.every((value, i) => Object.is(value, right[i]));
}

/** Refuses text that UTF-8 would change in silence. */
export function checkText(name: string, variable: Variable): void {
  const { values } = variable;
  const broken = Array.isArray(values) ? values.find((text) => text !== null && !text.isWellFormed()) : undefined;
  if (broken === undefined) return;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${show(name)} holds ${show(broken)}, which has half of a surrogate pair; mend it with toWellFormed()`,
  );
}

/** The part of a column's variable that lies in a box. */
export function partOf({ variable, counts }: TidyColumn, box: Box, room: Room = allocate): Variable {
  return counts ? positionsIn(box, variable.dims[0], room) : within(variable, box);
}

/** Lays out an array or a Dataset as columns: dims, other coordinates, then variables, each before its variances. */
export function tidy(data: unknown, layout: Layout): Tidy {
  const { arrays, attrs } = partsOf(data);
  const sizes = new Map(
    arrays.flatMap(({ variable }) => variable.dims.map((dim, d) => [dim, variable.shape[d]] as const)),
  );
  const grid = wholeBox([...sizes.keys()], [...sizes.values()]);
  const rows = sizeOf(grid.shape);
  if (layout === "table") {
    const remedy =
      'a tidy table has a row for each combination of all dims, so save the variables apart or use layout: "tensor"';
    checkLimit(rows, MAX_ELEMENTS, "rows", remedy);
    checkLimit(sizes.size, MAX_RANK, "dims", remedy);
  }
  const { coords, owned } = distinctCoords(arrays);
  const indexes = grid.dims.map((dim) => coords.findIndex(([name, { dims }]) => labelsDim({ name, dims }, dim)));

  const unique = uniqueNames();
  const claim = (wanted: string): string => unique(wanted.replace(/\p{Cs}|^\ufeff|\0/gu, "_") || "_");
  const dimColumns = grid.dims.map(claim);
  const variableColumns = arrays.map(({ name = "value" }) => claim(name));
  const coordColumns = coords.map(([name], k) => dimColumns[indexes.indexOf(k)] ?? claim(name));

  const columns: TidyColumn[] = [];
  const place = (column: string, variable: Variable, listed: boolean): Place => {
    // A table without rows has nowhere else to keep the labels of its other dims.
    const inMetadata = layout === "table" && (listed || rows === 0);
    if (inMetadata) checkLimit(variable.size, MAX_LISTED, `values of ${show(column)}`, 'use layout: "tensor"');
    const values = inMetadata ? variable.values : undefined;
    if (variable.dtype === "string") checkText(column, variable);
    const unit = variable.dtype === "datetime" ? timestampUnit(variable.floats()) : undefined;
    columns.push({ name: column, variable, ticks: unit?.ticks });
    if (unit?.exact !== false) return { column, values };
    const exact = claim(`${column}_ms`);
    columns.push({ name: exact, variable: new Variable(variable.dims, variable.view, "float64"), exact: true });
    return { column, exact, values };
  };
  const entry = (name: string | undefined, column: string, variable: Variable, listed: boolean = false): Entry => {
    const { dims, dtype, variances } = variable;
    const own = {
      name,
      dims,
      dtype,
      attrs: variable.attrs,
      ...place(column, variable.withVariances(undefined), listed),
    };
    if (variances === undefined) return own;
    const shared = equalsValues(variances, variable);
    return { ...own, variances: shared ? "values" : place(claim(`${column}_variance`), variances, false) };
  };

  const coordEntries = new Map<number, Entry>();
  const dims = grid.dims.map((name, d) => {
    const [size, k] = [grid.shape[d], indexes[d]];
    if (k >= 0) {
      const listed = size <= Math.max(LISTED_LABELS, rows / ROWS_PER_LISTED_LABEL) || kindOf(name) !== undefined;
      coordEntries.set(k, entry(name, dimColumns[d], coords[k][1], listed));
    }
    if (k >= 0 || layout === "tensor") return { name, size };
    const variable = Variable.packed([], [], new Int32Array(1), "int32").broadcast([name], [size]);
    columns.push({ name: dimColumns[d], variable, counts: true });
    return { name, size, positions: dimColumns[d] };
  });
  const description = {
    layout,
    attrs,
    dims,
    coords: coords.map(([name, variable], k) => coordEntries.get(k) ?? entry(name, coordColumns[k], variable)),
    variables: arrays.map(({ name, variable }, k) => ({
      ...entry(name, variableColumns[k], variable),
      coords: owned[k],
    })),
  };
  return { grid, columns, description };
}
