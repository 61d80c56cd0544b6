// The columns of a table in parts, which need not all have the same.

import { commonType, ROW } from "../../../src/array/convert/index.js";
import { NO_ATTRS, type Variable } from "../../../src/array/index.js";
import { XhistError } from "../../../src/base/index.js";
import { isNullable } from "../../../src/buffer/index.js";
import type { FormatReader, VariableInfo } from "../../conventions/index.js";
import { type Keys, typed } from "./keys.js";

/** What a reader says of its file. */
export type Description = Omit<FormatReader, "pieces" | "read" | "close">;

/** One file of the table. */
export interface Part {
  readonly name: string;
  readonly keys: Keys;
  readonly description: Description;
  /** Lends its reader. */
  use<T>(work: (reader: FormatReader) => Promise<T>): Promise<T>;
}

/** The whole table. */
export interface Columns extends Description {
  /** The value that each key has in each part. */
  readonly keys: ReadonlyMap<string, Variable>;
  /** The parts that have values of each column. */
  readonly holders: ReadonlyMap<string, ReadonlySet<Part>>;
}

export function infoIn({ variables, coords, lists }: Description, name: string): VariableInfo | undefined {
  return variables.get(name) ?? coords.get(name) ?? lists?.get(name);
}

/** The names of all that can be read. */
export function namesIn({ variables, coords, lists }: Description): string[] {
  return [...variables.keys(), ...coords.keys(), ...(lists?.keys() ?? [])];
}

/** What must be the same in every part. */
function kindIn(part: Part, name: string): string {
  const { lists, sizes, zones } = part.description;
  const { dtype, dims = [], attrs = NO_ATTRS } = infoIn(part.description, name) ?? {};
  const values = dtype === "string" ? "texts" : dtype === "datetime" ? "dates" : "numbers";
  const shape = dims.slice(1).map((dim) => ` by ${sizes.get(dim)} ${dim}`);
  const details = [attrs.units && ` in ${attrs.units}`, zones?.get(name) === null && " without a zone", ...shape];
  return (lists?.has(name) ? "lists of " : "") + values + details.filter(Boolean).join("");
}

/** Writers give a column that has only nulls a type of its own, which is read as numbers. */
async function isBlank(part: Part, name: string): Promise<boolean> {
  if (part.description.variables.get(name)?.dtype !== "float64") return false;
  const read = await part.use((reader) => reader.read([name], {}));
  return read.get(name)?.floats().every(Number.isNaN) === true;
}

/** The parts that have values of a column; or why they do not go together. */
async function holdersOf(parts: readonly Part[], name: string): Promise<readonly Part[] | string> {
  const odd = parts.find(({ description }) => description.unreadable?.has(name));
  if (odd) return `${odd.description.unreadable?.get(name)}, in ${odd.name}`;
  const having = parts.filter(({ description }) => infoIn(description, name));
  const differs = (own: readonly Part[]): Part | undefined =>
    own.find((part) => kindIn(part, name) !== kindIn(own[0], name));
  if (!differs(having)) return having;
  const filled: Part[] = [];
  for (const part of having) if (!(await isBlank(part, name))) filled.push(part);
  const other = differs(filled);
  if (!other) return filled.length > 0 ? filled : having.slice(0, 1);
  return `holds ${kindIn(filled[0], name)} in ${filled[0].name}, but ${kindIn(other, name)} in ${other.name}`;
}

/** The columns of all parts, in the order that they come in, and then the keys that no file has as a column. `further` keys only help to choose their types. */
export async function columnsOf(all: readonly Part[], further: readonly Keys[] = []): Promise<Columns> {
  const filled = all.filter(({ description }) => description.sizes.get(ROW) !== 0);
  const parts = filled.length > 0 ? filled : all.slice(0, 1);
  const [variables, coords, lists] = [0, 1, 2].map(() => new Map<string, VariableInfo>());
  const [unreadable, holders] = [new Map<string, string>(), new Map<string, Set<Part>>()];
  const zones = new Map<string, string | null>();
  const names = new Set(
    parts.flatMap(({ description }) => [...namesIn(description), ...(description.unreadable?.keys() ?? [])]),
  );
  for (const name of names) {
    const own = await holdersOf(parts, name);
    const infos = typeof own === "string" ? [] : own.flatMap(({ description }) => infoIn(description, name) ?? []);
    const gaps = own.length < parts.length;
    if (typeof own === "string" || (gaps && infos[0].dims.length > 1)) {
      unreadable.set(name, typeof own === "string" ? own : "holds tensors, and only in some parts");
      continue;
    }
    const common = commonType(
      infos.map(({ dtype }) => dtype),
      "join",
    );
    const [{ description: first }] = own;
    const home = first.lists?.has(name) ? lists : first.coords.has(name) ? coords : variables;
    home.set(name, { ...infos[0], dtype: gaps && !isNullable(common) ? "float64" : common });
    holders.set(name, new Set(own));
    const zone = first.zones?.get(name);
    if (zone !== undefined) zones.set(name, zone);
  }
  checkRelated(parts);
  const keyNames = [...new Set(all.flatMap(({ keys }) => [...keys.keys()]))].filter((name) => !names.has(name));
  const allKeys = [...all.map((part) => part.keys), ...further];
  const keys = new Map(keyNames.map((name) => [name, typed(allKeys.map((own) => own.get(name) ?? null))]));
  for (const [name, { dtype }] of keys) {
    variables.set(name, { dims: [ROW], dtype, attrs: NO_ATTRS });
    zones.set(name, null);
  }
  const rows = all.reduce((sum, { description }) => sum + (description.sizes.get(ROW) ?? 0), 0);
  const sizes = new Map([...parts.flatMap(({ description }) => [...description.sizes]), [ROW, rows]]);
  const incidental = new Set([...parts.flatMap(({ description }) => [...(description.incidental ?? [])]), ...keyNames]);
  const { attrs, groups } = parts[0].description;
  return { attrs, groups, sizes, variables, coords, lists, unreadable, zones, incidental, keys, holders };
}

/** Files without a column in common are no parts of one table. */
function checkRelated([first, ...others]: readonly Part[]): void {
  const names = namesIn(first.description);
  const stranger = others.find(({ description }) => !names.some((name) => infoIn(description, name)));
  if (stranger === undefined) return;
  const fault = `${first.name} and ${stranger.name} have no column in common, so they are not parts of one table`;
  throw new XhistError("MISMATCH", `${fault}; name a file, or a pattern`);
}
