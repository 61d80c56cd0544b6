import { show, warn } from "../../../src/base/index.js";
import { type Cells, type Column, type ListColumn, type Table, uniqueNames } from "./columns.js";

/** What a format makes of one leaf of its schema: a column, a list, both for a fixed-size list, or neither. */
export interface Leaf {
  /** The names of the structs that it is in, and its own. */
  readonly path: readonly string[];
  readonly column?: Column;
  readonly list?: ListColumn;
  /** The type of a leaf that no dtype can hold. */
  readonly type?: string;
  /** Whether it holds 64-bit integers as float64, for the sake of its nulls. */
  readonly widened?: boolean;
}

function warnIfRounded(name: string, cells: Cells): void {
  if (!(cells instanceof Float64Array)) return;
  for (let i = 0; i < cells.length; i++) {
    if (!(Math.abs(cells[i]) > Number.MAX_SAFE_INTEGER)) continue;
    const fault = `${show(name)} may have nulls, so its integers are float64, which rounds those past 2^53`;
    warn("SUSPECT", `${fault}; fill its nulls, or save it as text`);
    return;
  }
}

function watched(name: string, { column, list }: Leaf): Pick<Leaf, "column" | "list"> {
  return {
    column: column && {
      ...column,
      *read(start, stop) {
        const values = yield* column.read(start, stop);
        warnIfRounded(name, values);
        return values;
      },
    },
    list: list && {
      ...list,
      *read(start, stop) {
        const nested = yield* list.read(start, stop);
        warnIfRounded(name, nested.items);
        return nested;
      },
    },
  };
}

/** Names the leaves of a schema. The field of a struct is `pos.lat`, unless a column has that name. */
export function gather(leaves: readonly Leaf[]): Pick<Table, "columns" | "lists" | "unread"> {
  const unique = uniqueNames();
  const outer = leaves.map(({ path }) => (path.length === 1 ? unique(path[0]) : undefined));
  const [columns, lists] = [new Map<string, Column>(), new Map<string, ListColumn>()];
  const unread = new Map<string, string>();
  for (const [k, leaf] of leaves.entries()) {
    const name = outer[k] ?? unique(leaf.path.join("."));
    const { column, list } = leaf.widened ? watched(name, leaf) : leaf;
    if (column) columns.set(name, outer[k] === undefined ? { ...column, incidental: true } : column);
    if (list) lists.set(name, list);
    if (!column && !list) unread.set(name, leaf.type ?? "unknown");
  }
  return { columns, lists, unread };
}

/** The rest of a sentence that starts with the name of a column of this type. */
export function whyUnread(type: string): string {
  return `is a column of type ${type}, which no array can hold`;
}

/** The zone of each column of dates that has one, and null for each that says it has none. */
export function zonesOf({ columns, lists = new Map() }: Table): Map<string, string | null> {
  const all = [...columns, ...lists];
  return new Map(all.flatMap(([name, { zone, naive }]) => (zone || naive ? [[name, zone ?? null]] : [])));
}
