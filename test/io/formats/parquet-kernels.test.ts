import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { histogram, slice } from "xhist";
import { openDataset } from "xhist/io";
import { scratch } from "../fixtures.js";
import { firstDifference, onBothPaths } from "./both-paths.js";

const file = scratch();
const duckdb = await (await DuckDBInstance.create()).connect();
const ROWS = 30_000;

/** Keys of many widths that come in runs and scattered, with and without nulls; and columns that have no dictionary. */
const COLUMNS = Object.entries({
  doubles: "(hash(i) % 700) / 8",
  floats: "(hash(i // 50) % 3)::FLOAT",
  ints: "(hash(i // (1 + i // 3000)) % 300)::INTEGER",
  longs: "(hash(i) % 20)::BIGINT << 40",
  shorts: "(hash(i) % 9)::SMALLINT",
  gaps: "CASE WHEN hash(i) % 5 > 0 THEN (i % 33) / 2 END",
  plain: "hash(i) / 3",
  counted: "i::INTEGER",
  texts: "'k' || hash(i) % (2 + i // 4000)",
  someTexts: "CASE WHEN hash(i) % 3 > 0 AND i // 4096 <> 2 THEN 'é' || i % 7 END",
  mixedTexts: "'t' || CASE WHEN i // 4096 % 3 = 2 THEN i ELSE i % 2 END",
});
const select = `SELECT ${COLUMNS.map(([name, value]) => `${value} AS ${name}`)} FROM range(${ROWS}) t(i)`;
const expected = (await duckdb.runAndReadAll(select)).getColumnsObject();
expected.gaps = expected.gaps.map((value) => value ?? Number.NaN);

onBothPaths(() => {
  test.each(["uncompressed", "snappy", "zstd", "lz4_raw"])("%s pages give what DuckDB put in them", async (codec) => {
    await duckdb.run(`COPY (${select}) TO '${file("a.parquet")}' (COMPRESSION ${codec}, ROW_GROUP_SIZE 4096)`);
    for (const [start, stop] of [
      [0, ROWS],
      [5, 4000],
      [4000, 20_001],
    ]) {
      const read = await openDataset(file("a.parquet"), { isel: { row: slice(start, stop) } });
      for (const [name] of COLUMNS)
        expect(firstDifference(read.get(name).values, expected[name].slice(start, stop)), name).toBe(-1);
    }
  });
});

test("texts that came as codes are counted as they stand, also after a write to their values", async () => {
  await duckdb.run(`COPY (${select}) TO '${file("b.parquet")}' (ROW_GROUP_SIZE 4096)`);
  const counted = (texts) => {
    const h = histogram(texts);
    return Array.from(h.coords[h.dims[0]].values, (label, i) => [label, h.values[i]]);
  };
  const tally = (texts) => [...texts.reduce((all, text) => all.set(text, (all.get(text) ?? 0) + 1), new Map())];
  for (const storageOf of [(texts) => texts.values, (texts) => texts.data.data]) {
    const texts = (await openDataset(file("b.parquet"))).get("texts");
    expect(counted(texts)).toEqual(tally(expected.texts));
    storageOf(texts).fill("other", 0, 10);
    expect(counted(texts)).toEqual(tally([...expected.texts].fill("other", 0, 10)));
  }
});
