import { writeFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { datasetFromArrow, fromArrow, histogram, slice } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { openDataArray, openDataset, openReader } from "xhist/io";
import { expectRefusal, scratch } from "../fixtures.js";

const path = scratch();
const duckdb = await (await DuckDBInstance.create()).connect();

const maybe = (arbitrary) => fc.option(arbitrary, { freq: 4 });
const few = (arbitrary) => maybe(fc.array(arbitrary, { maxLength: 3 }));
const whole = maybe(fc.integer({ min: -9, max: 9 }));
const events = fc.array(
  fc.record({
    id: fc.nat(99),
    pos: maybe(fc.record({ lat: whole, deep: maybe(fc.record({ tag: maybe(fc.constantFrom("a", "é", "")) })) })),
    jets: few(maybe(fc.record({ pt: whole, hits: few(whole) }))),
  }),
  { minLength: 1, maxLength: 12 },
);

const { int32, list, struct, utf8 } = flechette;
const TYPES = {
  id: int32(),
  pos: struct({ lat: int32(), deep: struct({ tag: utf8() }) }),
  jets: list(struct({ pt: int32(), hits: list(int32()) })),
};
const SQL_TYPES = "{ id: 'INT', pos: 'STRUCT(lat INT, deep STRUCT(tag TEXT))', jets: 'STRUCT(pt INT, hits INT[])[]' }";

function asArrow(rows) {
  const columns = Object.keys(TYPES).map((name) => [name, rows.map((row) => row[name])]);
  return flechette.tableToIPC(flechette.tableFromArrays(columns, { types: TYPES, maxBatchRows: 5 }), {});
}

async function asParquet(rows, version = "V1") {
  writeFileSync(path("rows.json"), JSON.stringify(rows));
  const select = `FROM read_json('${path("rows.json")}', columns = ${SQL_TYPES})`;
  await duckdb.run(`COPY (${select}) TO '${path("rows.parquet")}' (PARQUET_VERSION ${version})`);
  return path("rows.parquet");
}

/** The values of each column, by plain loops down to this depth of lists. */
function exploded(rows, depth) {
  const records = rows.flatMap(({ id, pos, jets }) => {
    const event = { id, "pos.lat": pos?.lat ?? Number.NaN, "pos.deep.tag": pos?.deep?.tag ?? null };
    if (depth === 0) return event;
    return (jets ?? []).flatMap((jet) => {
      const own = { ...event, "jets.pt": jet?.pt ?? Number.NaN };
      return depth === 1 ? own : (jet?.hits ?? []).map((hit) => ({ ...own, "jets.hits": hit ?? Number.NaN }));
    });
  });
  const names = ["id", "pos.lat", "pos.deep.tag", "jets.pt", "jets.hits"].slice(0, 3 + depth);
  return Object.fromEntries(names.map((name) => [name, records.map((record) => record[name])]));
}

const valuesOf = ({ dataVars }) =>
  Object.fromEntries(Object.entries(dataVars).map(([name, array]) => [name, array.toArray()]));

describe.each([
  ["Arrow", asArrow],
  ["Parquet", asParquet],
  ["Parquet 2", (rows) => asParquet(rows, "V2")],
])("%s", (_, write) => {
  test("structs are variables, and named lists give a row for each item, whole or cut anywhere", async () => {
    const property = fc.asyncProperty(events, fc.nat(), async (rows, seed) => {
      const source = await write(rows);
      expect(valuesOf(await openDataset(source))).toEqual(exploded(rows, 0));
      const reader = await openReader(source);
      const start = seed % rows.length;
      const stop = start + ((seed >> 8) % (rows.length - start + 1));
      for (const depth of [1, 2]) {
        const variables = Object.keys(exploded(rows, depth));
        expect(valuesOf(await openDataset(source, { variables }))).toEqual(exploded(rows, depth));
        const piece = await reader.read(variables, { ranges: [["row", start, stop]] });
        expect(valuesOf(piece)).toEqual(exploded(rows.slice(start, stop), depth));
      }
      await reader.close();
    });
    await fc.assert(property, { seed: 5, numRuns: 40 });
  });
});

test("a slice of an apache-arrow Table has its own structs and lists", () => {
  const property = fc.property(events, fc.nat(12), fc.nat(2), (rows, start, depth) => {
    const table = arrow.tableFromIPC(asArrow(rows)).slice(Math.min(start, rows.length - 1));
    const wanted = exploded(rows.slice(Math.min(start, rows.length - 1)), depth);
    expect(valuesOf(datasetFromArrow(table, { variables: Object.keys(wanted) }))).toEqual(wanted);
  });
  fc.assert(property, { seed: 6, numRuns: 100 });
});

test("a job bins the items of its lists, in pieces and on threads", async () => {
  const rows = fc.sample(events, { seed: 7, numRuns: 40 }).flat();
  writeFileSync(path("rows.arrow"), asArrow(rows));
  const files = [path("rows.arrow"), await asParquet(rows)];
  const { id, "jets.pt": pt, "jets.hits": hits } = exploded([...rows, ...rows], 2);
  const bins = [-10, -2, 3, 10];
  const options = { variables: ["jets.hits"], bins: [bins], weights: "id", where: "jets.pt > 0", pieceBytes: 500 };
  const wanted = histogram(hits, { bins, weights: id.map((weight, i) => (pt[i] > 0 ? weight : 0)) });
  expect((await histogramFiles(files, { ...options, engine: threads(2) })).toArray()).toEqual(wanted.toArray());
  await expectRefusal(() => histogramFiles(files, { ...options, dims: [] }), "INVALID_ARGUMENT", /sum over them/);
});

describe("a table with lists", () => {
  const table = flechette.tableFromArrays({
    e: [7, 8, 9],
    k: [[0, 1], [], [1]],
    v: [[1.5, 2], [], [3]],
    o: [[1], [2], [3]],
  });
  const bytes = flechette.tableToIPC(table, {});

  test("refuses those of different lengths together, even if their items are as many", async () => {
    await expectRefusal(
      () => openDataset(bytes, { variables: ["v", "o"] }),
      "MISMATCH",
      /"v" and "o" .* 2 and 1 in row 0/,
    );
  });

  test("selects among the items, and pivots them", async () => {
    expect((await openDataArray(bytes, { variable: "v", isel: { row: slice(1, 3) } })).toArray()).toEqual([2, 3]);
    const options = { variable: "v", dims: ["e", "k"] };
    for (const pivot of [await openDataArray(bytes, options), fromArrow(bytes, options)]) {
      expect([pivot.coords.e.toArray(), pivot.toArray().flat()]).toEqual([
        [7, 9],
        [1.5, 2, Number.NaN, 3],
      ]);
    }
  });

  test("names only those that it leaves out", async () => {
    expect((await openDataset(bytes, { variables: ["k", "v"] })).attrs).toEqual({ unread_columns: "o (list)" });
  });

  test("describes them apart, and names them if it has nothing else", async () => {
    const reader = await openReader(bytes);
    expect([Object.keys(reader.variables), Object.keys(reader.lists), reader.sizes]).toEqual([
      ["e"],
      [..."kvo"],
      { row: 3 },
    ]);
    const only = flechette.tableToIPC(table.select(["v"]), {});
    await expectRefusal(() => openDataset(only), "AMBIGUOUS", /only lists \(v\)/);
  });
});

test("the field of a struct leaves a column its name, and the only variable its place", async () => {
  const columns = { a: [{ b: 1 }], "a.b": [2] };
  const bytes = flechette.tableToIPC(flechette.tableFromArrays(columns), {});
  expect(valuesOf(await openDataset(bytes))).toEqual({ "a.b": [2], "a.b_2": [1] });
  expect((await openDataArray(bytes)).item()).toBe(2);
});
