import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { parquetMetadata } from "hyparquet";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, histogram, XhistError } from "xhist";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { expectSame } from "../arrays.js";
import { scratch } from "../fixtures.js";

const path = scratch();
const NAN = Number.NaN;
const duckdb = await (await DuckDBInstance.create()).connect();
const query = async (sql) => (await duckdb.runAndReadAll(sql)).getRowsJson();

async function written(select, options = "") {
  await duckdb.run(`COPY (${select}) TO '${path("duck.parquet")}' (FORMAT parquet ${options})`);
  return path("duck.parquet");
}

describe("what DuckDB writes", () => {
  const codecs = ["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"];
  test.each(codecs.flatMap((codec) => ["V1", "V2"].map((version) => [codec, version])))(
    "%s, %s",
    async (codec, version) => {
      const select =
        "SELECT i, CASE WHEN i % 3 > 0 THEN (i % 5)::INT END n, sqrt(i) x, 'é' || i % 4 s, 'row ' || i u, i % 2 = 0 b FROM range(5000) t(i)";
      const dataset = await openDataset(
        await written(select, `, COMPRESSION ${codec}, PARQUET_VERSION ${version}, ROW_GROUP_SIZE 2048`),
      );
      const rows = [...Array(5000).keys()].map((i) => [
        BigInt(i),
        i % 3 ? i % 5 : NAN,
        Math.sqrt(i),
        `é${i % 4}`,
        `row ${i}`,
        i % 2 === 0,
      ]);
      expect(Object.values(dataset.dataVars).map((array) => array.toArray())).toEqual(
        rows[0].map((_, k) => rows.map((row) => row[k])),
      );
    },
  );

  test.each([
    ["-5::TINYINT", "int8", -5],
    ["65535::USMALLINT", "uint16", 65535],
    ["4294967295::UINTEGER", "uint32", 4294967295],
    ["18446744073709551615::UBIGINT", "uint64", 2n ** 64n - 1n],
    ["0.3::DECIMAL(4, 2)", "float64", 0.3],
    ["-1234567.891::DECIMAL(30, 10)", "float64", -1234567.891],
    ["DATE '1969-12-31'", "datetime", -864e5],
    ["TIMESTAMP '1970-01-01 00:00:01.00025'", "datetime", 1000.25],
    ["TIMESTAMP_NS '2020-01-01 00:00:00.123'", "datetime", Date.parse("2020-01-01T00:00:00.123Z")],
    ["TIMESTAMPTZ '2020-01-01 02:00:00+02'", "datetime", Date.parse("2020-01-01")],
    ["TIMESTAMP '-infinity'", "datetime", -Infinity],
    ["TIME '00:01:00'", "float64", 60_000],
    ["'a'::ENUM('a', 'b')", "string", "a"],
    ["UUID '00112233-4455-6677-8899-aabbccddeeff'", "string", "00112233-4455-6677-8899-aabbccddeeff"],
  ])("%s, alone and beside a null", async (value, dtype, expected) => {
    const alone = await openDataArray(await written(`SELECT ${value} v`));
    expect([alone.dtype, ...alone.values]).toEqual([dtype, expected]);
    const gapped = await openDataArray(await written(`SELECT unnest([NULL, ${value}]) v`));
    expect([...gapped.values]).toEqual(dtype === "string" ? [null, expected] : [NAN, Number(expected)]);
  });

  test("no rows is no fault; dims pivot", async () => {
    expect((await openDataArray(await written("SELECT 1 v WHERE false"))).shape).toEqual([0]);
    const pivot = await openDataArray(await written("SELECT i // 2 y, i % 2 x, i::DOUBLE v FROM range(3) t(i)"), {
      dims: ["x", "y"],
    });
    expect(pivot.toArray()).toEqual([
      [0, 2],
      [1, NAN],
    ]);
  });

  test("pieces are whole row groups", async () => {
    const reader = await openReader(await written("SELECT i::DOUBLE v FROM range(5000) t(i)", ", ROW_GROUP_SIZE 2048"));
    const pieces = await reader.pieces(["v"], 1000);
    expect(pieces.map(({ ranges }) => ranges[0])).toEqual([
      ["row", 0, 2048],
      ["row", 2048, 4096],
      ["row", 4096, 5000],
    ]);
    expect((await reader.read(["v"], pieces[2])).get("v").values[0]).toBe(4096);
    await reader.close();
  });
});

describe("what DuckDB reads", () => {
  test("a tidy table with its own types, in which a missing value is a null", async () => {
    const coords = { t: [new Date(0), new Date(864e5)], s: ["a", "é"] };
    const x = new DataArray(
      [
        [1, NAN],
        [0, 5],
      ],
      { dims: ["t", "s"], coords, dtype: "float32" },
    );
    const n = new DataArray(BigUint64Array.of(0n, 2n ** 64n - 1n), { dims: ["s"] });
    await save(new Dataset({ x, n, big: x.gt(0) }), path("ours.parquet"));
    const from = `FROM '${path("ours.parquet")}'`;
    expect((await query(`DESCRIBE ${from}`)).map(([, type]) => type)).toEqual([
      "TIMESTAMP WITH TIME ZONE",
      "VARCHAR",
      "FLOAT",
      "UBIGINT",
      "BOOLEAN",
    ]);
    expect(
      await query(`SELECT avg(x), count(x)::INT, max(n), max(epoch(t)), max(s), count_if(big)::INT ${from}`),
    ).toEqual([[2, 3, "18446744073709551615", 86400, "é", 2]]);
  });

  test("statistics by which it can skip row groups, of unsigned integers too", async () => {
    const [a, b] = [Uint32Array.of(1, 2 ** 32 - 1), BigUint64Array.of(1n, 2n ** 64n - 1n)].map(
      (values) => new DataArray(values),
    );
    await save(new Dataset({ a, b }), path("unsigned.parquet"));
    for (const filter of ["a > 3000000000", "a < 2", "b > 10000000000000000000", "b < 2"]) {
      expect(await query(`SELECT count(*)::INT FROM '${path("unsigned.parquet")}' WHERE ${filter}`)).toEqual([[1]]);
    }
  });

  test("a histogram that it sorts and filters comes back by label", async () => {
    const h = histogram([-1, 0.5, 1.5, 1.5, 2.5], { bins: [0, 1, 2, 3], weights: [1, 2, 3, 4, 5], flow: true });
    await save(h, path("h.parquet"));
    const [[metadata]] = await query(`SELECT decode(value) FROM parquet_kv_metadata('${path("h.parquet")}')`);
    const rewrite = async (clause) =>
      openDataArray(await written(`FROM '${path("h.parquet")}' ${clause}`, `, KV_METADATA {xhist: '${metadata}'}`));
    expectSame(await rewrite("ORDER BY x_histogram DESC"), h);
    expectSame(await rewrite("WHERE x_bins BETWEEN 0 AND 1"), h.isel({ x_bins: [1, 2] }));
  });
});

describe("pyarrow's rarer encodings", () => {
  const bytes = readFileSync(new URL("files/pyarrow-encodings.parquet", import.meta.url));

  test("are read, whole and in part", async () => {
    const dataset = await openDataset(bytes);
    const rows = [...Array(300).keys()];
    expect(dataset.get("n").toArray()).toEqual(rows.map((i) => (i % 7 === 0 ? NAN : i % 10)));
    expect(dataset.get("x").toArray()).toEqual(rows.map((i) => i / 4));
    expect(dataset.get("s").toArray()).toEqual(rows.map((i) => (i % 5 === 0 ? null : "long é text ".repeat(i % 3))));
    expect([...dataset.get("t").values]).toEqual(rows.map((i) => Date.UTC(2020, 0, 1, i)));
    expectSame(await openDataset(bytes, { isel: { row: [299, 60, 199] } }), dataset.isel({ row: [299, 60, 199] }));
  });

  test("are refused when cut off, or changed under a checksum", async () => {
    for (const size of [3, 4, 100, bytes.length - 1])
      await expect(openDataset(bytes.subarray(0, size))).rejects.toThrow(XhistError);
    const changed = Uint8Array.from(bytes);
    const { data_page_offset, total_compressed_size } = parquetMetadata(changed.buffer).row_groups[0].columns[0]
      .meta_data;
    changed[Number(data_page_offset + total_compressed_size) - 1] ^= 1;
    await expect(openDataset(changed)).rejects.toThrow(/checksum/);
    expect((await openDataset(changed, { variables: ["x"] })).sizes).toEqual({ row: 300 });
  });
});
