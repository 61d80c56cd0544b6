import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import * as flechette from "@uwdata/flechette";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { histogramFiles, threads } from "xhist/engine";
import { openDataArray, openDataset, openReader } from "xhist/io";
import { heard } from "../generate.js";
import { expectRefusal, scratch } from "./fixtures.js";

const path = scratch();
const NAN = Number.NaN;
const duckdb = await (await DuckDBInstance.create()).connect();
const arrow = (columns, types) =>
  flechette.tableToIPC(flechette.tableFromArrays(columns, { types }), { format: "file" });
const valuesOf = ({ dataVars }) =>
  Object.fromEntries(Object.entries(dataVars).map(([name, array]) => [name, Array.from(array.values)]));

let folders = 0;
function folderOf(files) {
  const root = path(`table-${folders++}`);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(`${root}/${name}`), { recursive: true });
    writeFileSync(`${root}/${name}`, contents);
  }
  return root;
}

describe.each(["parquet", "csv"])("partitions that DuckDB writes as %s", async (format) => {
  const root = path(`sales.${format}`);
  const select = `SELECT i::DOUBLE amount, ['north', 'São Paulo/SP', NULL][i % 3 + 1] region,
    CASE WHEN i % 5 > 0 THEN 2020 + i % 2 END AS year FROM range(600) t(i)`;
  await duckdb.run(`COPY (${select}) TO '${root}' (FORMAT ${format}, PARTITION_BY (region, year))`);
  const rows = Array.from({ length: 600 }, (_, i) => [
    i,
    ["north", "São Paulo/SP", null][i % 3],
    i % 5 ? 2020 + (i % 2) : NAN,
  ]);

  test("are one table, whose keys are columns", async () => {
    const { amount, region, year } = valuesOf(await openDataset(root));
    expect(amount.map((value, i) => [value, region[i], year[i]]).sort(([a], [b]) => a - b)).toEqual(rows);
    expect((await openDataArray(root)).name).toBe("amount");
  });

  test.each([root, `${root}/**/*.${format}`])("give a job their keys", async (files) => {
    const where = "region == 'São Paulo/SP' & year > 2020";
    const h = await histogramFiles(files, {
      variables: ["amount"],
      bins: [[0, 600]],
      where,
      pieceBytes: 200,
      engine: threads(2),
    });
    expect(h.item()).toBe(rows.filter(([, region, year]) => region === "São Paulo/SP" && year > 2020).length);
    const keys = await histogramFiles(files, { variables: ["year"], bins: [[2020, 2021, 2022]] });
    expect(keys.toArray()).toEqual([240, 240]);
  });
});

test("any range, and all the pieces, are those of the parts laid end to end", async () => {
  const parts = fc.array(fc.array(fc.array(fc.nat(9), { maxLength: 2 }), { maxLength: 4 }), {
    minLength: 1,
    maxLength: 12,
  });
  const property = fc.asyncProperty(parts, fc.nat(), fc.nat(), async (lists, a, b) => {
    const types = { n: flechette.int32(), l: flechette.list(flechette.int32()) };
    const files = lists.map((l, k) => [`k=${k}/part.arrow`, arrow({ n: l.map(({ length }) => length), l }, types)]);
    const rows = lists.flatMap((own, k) => own.map((l) => ({ k, l })));
    const reader = await openReader(folderOf(Object.fromEntries(files)));
    const [start, stop] = [a, b].map((at) => at % (rows.length + 1)).sort((x, y) => x - y);
    const part = rows.slice(start, stop);
    const read = async (names) => valuesOf(await reader.read(names, { ranges: [["row", start, stop]] }));
    expect(await read(["n", "k"])).toEqual({ n: part.map(({ l }) => l.length), k: part.map(({ k }) => k) });
    expect(await read(["k", "l"])).toEqual({
      l: part.flatMap(({ l }) => l),
      k: part.flatMap(({ k, l }) => l.map(() => k)),
    });
    const pieces = await Promise.all((await reader.pieces(["l"], 8)).map((piece) => reader.read(["l"], piece)));
    expect(pieces.flatMap((piece) => valuesOf(piece).l)).toEqual(rows.flatMap(({ l }) => l));
    await reader.close();
  });
  await fc.assert(property, { seed: 2, numRuns: 25 });
});

test("keys are numbers, dates or codes, and may be pivoted over", async () => {
  const root = folderOf({
    "day=2020-01-02/zip=01234/month=01/a.csv": "v\n1\n",
    "day=2020-01-03/zip=54321/month=02/a.csv": "v\n2\n",
  });
  const { day, zip, month } = (await openDataset(root)).dataVars;
  expect([day.dt.day.toArray(), zip.toArray(), month.toArray()]).toEqual([
    [2, 3],
    ["01234", "54321"],
    [1, 2],
  ]);
  expect((await openDataArray(root, { dims: ["zip", "month"] })).toArray()).toEqual([
    [1, NAN],
    [NAN, 2],
  ]);
  expect((await openDataArray(root, { isel: { row: 1 } })).item()).toBe(2);
  const one = await openDataArray(`${root}/day=2020-01-03/zip=54321/month=02/a.csv`, { dims: ["month"] });
  expect([one.coords.month.toArray(), one.toArray()]).toEqual([[2], [2]]);
});

test("parts may differ in their columns and their types", async () => {
  const root = folderOf({
    "part-2.arrow": arrow({ n: [1], s: [null], odd: [1] }, { n: flechette.int8() }),
    "part-10.arrow": arrow({ n: [0.5], s: ["a"], odd: ["x"], late: [true] }),
    "part-11.arrow": "",
    _SUCCESS: "done",
    ".part-2.arrow.crc": "x",
    "notes.md": "x",
  });
  const [dataset, warnings] = await heard(() => openDataset(root));
  expect(valuesOf(dataset)).toEqual({ n: [1, 0.5], s: [null, "a"], late: [NAN, 1] });
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/other files: notes.md$/),
    expect.stringMatching(/"odd" holds numbers in .*part-2.arrow, but texts in .*part-10.arrow/),
    expect.stringMatching(/lack the column "late"/),
  ]);
});

test("parts may have no extension, and a job fails if they change", async () => {
  const root = folderOf({ "000000_0": arrow({ v: [1] }), "000001_0": arrow({ v: [2, 3] }) });
  const job = (onProgress) => histogramFiles(root, { variables: ["v"], bins: [[0, 9]], onProgress });
  expect((await job()).item()).toBe(3);
  await expectRefusal(() => job(() => writeFileSync(`${root}/000002_0`, arrow({ v: [4] }))), "IO", /changed/);
});

test.each([
  [{ "a.csv": "v\n1\n", "b.arrow": arrow({ v: [1] }) }, "INVALID_FILE", /arrow, csv.*option format/],
  [{ "a.csv": "v\n1\n", "b.csv": "w\n1\n" }, "MISMATCH", /no column in common/],
  [{ "a.arrow": arrow({ v: [1] }), "_delta_log/0.json": "{}" }, "UNSUPPORTED", /Delta Lake/],
  [{ "a.arrow": arrow({ v: [1] }), "b.arrow": arrow({ v: [1] }).subarray(0, 99) }, "INVALID_FILE", /b\.arrow.*cut off/],
  [{ "notes.md": "x" }, "INVALID_FILE", /no parts of a table/],
])("a folder that is not one table is refused: %#", async (files, code, message) => {
  await expectRefusal(() => openDataset(folderOf(files)), code, message);
});
