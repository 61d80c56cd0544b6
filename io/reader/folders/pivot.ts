import { ROW } from "../../../src/array/convert/index.js";
import { unknownName } from "../../../src/base/index.js";
import type { FormatReader } from "../../conventions/index.js";
import { type Column, checkDims, tableReader, wait } from "../../conventions/table/index.js";
import { infoIn, namesIn } from "./columns.js";

/** A table along `row`, over the labels in the columns `dims`. Those and the ones that are wanted are read at once. */
export async function pivoted(
  name: string,
  rows: FormatReader,
  dims: readonly string[],
  wanted: readonly string[] | undefined,
): Promise<FormatReader> {
  checkDims(dims);
  for (const dim of dims) if (!infoIn(rows, dim)) throw unknownName("column", dim, name, namesIn(rows));
  const named = [...dims, ...(wanted ?? [])].filter((own) => infoIn(rows, own));
  const lists = named.filter((own) => rows.lists?.has(own));
  const early = await rows.read([...new Set(named)], {});
  const columns = new Map<string, Column>();
  for (const own of namesIn(rows)) {
    const { dtype, attrs, dims: along } = infoIn(rows, own) ?? { dims: [] };
    if (dtype === undefined || along.length > 1 || (rows.lists?.has(own) && !lists.includes(own))) continue;
    columns.set(own, {
      ...{ dtype, attrs, incidental: rows.incidental?.has(own) },
      *read(start, stop) {
        const read = early.has(own) ? early : yield* wait(rows.read([own, ...lists], {}));
        return read.get(own)?.range(ROW, start, stop - start).values ?? [];
      },
    });
  }
  const count = early.get(dims[0])?.size ?? 0;
  const table = {
    name,
    metadata: undefined,
    rows: count,
    blocks: [count],
    divisible: true,
    columns,
    unread: new Map(),
  };
  const { attrs, zones, unreadable, close } = rows;
  return { ...(await tableReader(table, dims)), attrs, zones, unreadable, close };
}
