import { binnedVariable, DataArray } from "../../core.js";
import type { Reader, VariableInfo } from "../../io/index.js";
import { counted, isError, printable, show, warn } from "../../src/base/index.js";
import type { ReadFlags } from "../flags.js";
import { inspect, readerOptions } from "../input.js";
import { deliverText } from "../output.js";
import { formatValue, layOut } from "../table.js";

/** Longer coordinates are not read just to show their ends. */
const READ_LABELS = 2 ** 22;
const PIECE_BYTES = 2 ** 24;

/** The size of each dim. The rows of a CSV have to be counted, which is done a piece at a time. */
async function sizesOf(reader: Reader): Promise<Map<string, number>> {
  const sizes = new Map(Object.entries(reader.sizes));
  const names = reader.names.slice(0, 1);
  for (const [dim, size] of sizes) {
    if (!Number.isNaN(size) || names.length === 0) continue;
    let rows = 0;
    for (const piece of await reader.pieces(names, PIECE_BYTES))
      rows += (await reader.read(names, piece, [])).sizes[dim];
    sizes.set(dim, rows);
  }
  return sizes;
}

function span(labels: DataArray): string {
  const { values, size } = labels;
  const ends = size > 2 ? [values[0], values[size - 1]] : Array.from(values);
  return ends
    .map((value) => formatValue(value, labels, Math.abs(Number(values[1]) - Number(values[0]))))
    .join(size > 2 ? " … " : ", ");
}

async function labelsOf(reader: Reader, name: string, { dims }: VariableInfo): Promise<string> {
  if (dims.length > 1 || !((reader.sizes[dims[0]] ?? 1) <= READ_LABELS)) return "";
  const labels = (await reader.read([name], {}, [])).get(name);
  const variable = binnedVariable(name);
  if (variable === undefined || labels.attrs.right_edge === undefined) return span(labels);
  const { hist } = new DataArray(new Uint8Array(labels.size), { dims, coords: { [name]: labels } });
  const edges = hist.edges({ flow: false });
  const flow = edges.size <= labels.size ? ", and flow" : "";
  return `${counted(edges.size - 1, "bin")}, ${span(edges)}${flow}`;
}

function section(title: string, rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const columns = rows[0].map((_, c) => ({ cells: rows.map((row) => row[c]) }));
  const filled = columns.filter(({ cells }) => cells.some((cell) => cell !== ""));
  return ["", `${title}:`, layOut(filled, Infinity).replace(/^/gm, "  ")];
}

function row(name: string, { dims, dtype, attrs: { units, long_name } }: VariableInfo, labels: string = ""): string[] {
  const meaning = [long_name, units === undefined ? undefined : `[${units}]`].filter((part) => part !== undefined);
  return [name, `(${dims.join(", ")})`, dtype, labels, meaning.join(" ")];
}

/** A file with a fault is still worth describing. */
function doubt<T>(error: unknown, instead: T): T {
  warn("SUSPECT", isError(error) ? error.message : String(error));
  return instead;
}

async function describe(reader: Reader): Promise<string> {
  const known = await sizesOf(reader).catch((error) => doubt(error, Object.entries(reader.sizes)));
  const sizes = [...known].map(([dim, size]) => `${dim}: ${Number.isNaN(size) ? "?" : size}`);
  const { variables } = reader;
  const coords = [];
  for (const [name, own] of Object.entries(reader.coords))
    coords.push(row(name, own, await labelsOf(reader, name, own).catch((error) => doubt(error, ""))));
  const listed = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : ["", `${title}:`, ...lines.map((line) => `  ${printable(line)}`)];
  return [
    `${reader.name}: ${reader.format}${sizes.length > 0 ? ` (${printable(sizes.join(", "))})` : ""}`,
    ...section("Coordinates", coords),
    ...section(
      "Variables",
      reader.names.map((name) => row(name, variables[name])),
    ),
    ...section(
      "Lists (read when named, with a row for each item)",
      Object.entries(reader.lists).map(([name, own]) => row(name, own)),
    ),
    ...listed(
      "Unreadable",
      Object.entries(reader.unreadable).map(([name, why]) => `${name} ${why}`),
    ),
    ...listed("Groups (for --group)", reader.groups),
    ...listed(
      "Attributes",
      Object.entries(reader.attrs).map(([name, value]) => `${name}: ${show(value)}`),
    ),
  ].join("\n");
}

export async function info(file: string, flags: ReadFlags): Promise<void> {
  await deliverText(await inspect(file, readerOptions(flags), describe), undefined);
}
