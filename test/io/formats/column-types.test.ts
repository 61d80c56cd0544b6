// The rarer types of Arrow and Parquet. pyarrow wrote the stored files, with files/write.py.
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import * as flechette from "@uwdata/flechette";
import { describe, expect, test } from "vitest";
import { datasetFromArrow, fromArrow } from "xhist";
import { openDataArray, openDataset, openReader } from "xhist/io";
import { heard } from "../../generate.js";
import { scratch } from "../fixtures.js";

const path = scratch();
const NAN = Number.NaN;
const HOUR = 3_600_000;
const START = Date.UTC(2020, 0, 1);
const stored = (name) => new Uint8Array(readFileSync(new URL(`files/${name}`, import.meta.url)));
const upTo = (count) => [...Array(count).keys()];
const rows = upTo(300);
const duckdb = await (await DuckDBInstance.create()).connect();

async function written(select) {
  await duckdb.run(`COPY (${select}) TO '${path("duck.parquet")}'`);
  return path("duck.parquet");
}

const asArrow = (columns, types) =>
  flechette.tableToIPC(flechette.tableFromArrays(columns, { types, maxBatchRows: 3 }), {});

describe.each(["pyarrow-nested.arrow", "pyarrow-nested-1.parquet", "pyarrow-nested-2.parquet"])("%s", (name) => {
  const read = (variable, options) => openDataArray(stored(name), { variable, ...options });

  test("has lists across pages, and maps", async () => {
    const items = rows.flatMap((i) => (i % 11 ? upTo(i % 4).map((k) => ((i + k) % 5 ? i + k : NAN)) : []));
    expect((await read("l")).toArray()).toEqual(items);
    expect((await read("flags")).toArray()).toEqual(rows.flatMap((i) => upTo(i % 3).map((k) => k % 2 === 0)));
    expect((await read("m.key")).toArray()).toEqual(rows.flatMap((i) => upTo(i % 3).map((k) => `k${k}`)));
    expect((await read("m.value")).toArray()).toEqual(rows.flatMap((i) => upTo(i % 3).map(() => i / 2)));
  });

  test("has durations in milliseconds, and bytes that are no text", async () => {
    const wait = await read("s.wait");
    expect([wait.attrs.units, wait.toArray()]).toEqual(["ms", rows.map((i) => (i % 2 ? NAN : 1000 * i))]);
    await expect(read("s.bytes")).rejects.toThrow(/type binary/);
  });

  test("has dates without a zone, which the option timezone reads on its clocks", async () => {
    const first = async (variable, timezone) => (await read(variable, { timezone })).values[0] - START;
    for (const variable of ["local", "day"]) {
      expect([await first(variable), await first(variable, "file")]).toEqual([0, 0]);
      expect(await first(variable, "America/New_York")).toBe(5 * HOUR);
    }
    expect(await first("zoned", "America/New_York")).toBe(0);
    expect((await read("zoned", { timezone: "file" })).attrs.timezone).toBe("Asia/Tokyo");
    expect((await heard(() => read("zoned")))[1]).toEqual([
      { code: "ASSUMED", message: expect.stringMatching(/Tokyo/) },
    ]);
  });
});

describe("Arrow", () => {
  const bytes = stored("pyarrow-nested.arrow");

  test("fromArrow takes zones as the readers do", async () => {
    expect((await heard(() => fromArrow(bytes, { variable: "zoned" })))[1]).toHaveLength(1);
    expect(fromArrow(bytes, { variable: "zoned", timezone: "file" }).dt.hour.values[0]).toBe(9);
    const { dataVars } = datasetFromArrow(bytes, { variables: ["local"], timezone: "Asia/Tokyo" });
    expect([dataVars.local.values[0], dataVars.local.dt.hour.values[0]]).toEqual([START - 9 * HOUR, 0]);
  });

  test("a tensor has its own dims, in the order of its permutation", async () => {
    const image = await openDataArray(bytes, { variable: "image" });
    expect(image.dims).toEqual(["row", "x", "y"]);
    expect(image.toArray()).toEqual(rows.map((i) => upTo(3).map((x) => upTo(2).map((y) => 6 * i + 3 * y + x))));
    const part = await openDataArray(bytes, { variable: "image", isel: { row: [199, 200], x: 2 } });
    expect(part.toArray()).toEqual(image.isel({ row: [199, 200], x: 2 }).toArray());
  });

  test("views of lists may overlap", () => {
    expect(fromArrow(bytes, { variable: "views" }).toArray()).toEqual(
      rows.flatMap((i) => [..."abc"].slice(2 - (i % 3))),
    );
  });

  test("runs, from any row on", async () => {
    const r = ["a", "a", null, null, null, "b", "b", "b"];
    const reader = await openReader(
      asArrow({ r }, { r: flechette.runEndEncoded(flechette.int16(), flechette.utf8()) }),
    );
    for (const start of upTo(r.length))
      expect((await reader.read(["r"], { ranges: [["row", start, 8]] })).get("r").toArray()).toEqual(r.slice(start));
  });

  test("a fixed-size list with a null is a list", () => {
    const types = { f: flechette.fixedSizeList(flechette.int8(), 2) };
    expect(fromArrow(asArrow({ f: [[1, 2], null, [3, 4], [5, 6]] }, types), { variable: "f" }).toArray()).toEqual(
      upTo(6).map((k) => k + 1),
    );
  });

  test("an interval has its parts, and the ends of int64 are finite in nanoseconds", () => {
    const types = { i: flechette.interval(flechette.IntervalUnit.MONTH_DAY_NANO) };
    const { dataVars } = datasetFromArrow(asArrow({ i: [[1, -2, 3e6], null] }, types));
    expect(Object.entries(dataVars).map(([name, array]) => [name, ...array.values])).toEqual([
      ["i.months", 1, NAN],
      ["i.days", -2, NAN],
      ["i.time", 3, NAN],
    ]);
    const last = asArrow({ t: [2n ** 63n - 1n] }, { t: flechette.duration(flechette.TimeUnit.NANOSECOND) });
    expect(fromArrow(last).item()).toBeCloseTo(2 ** 63 / 1e6, 2);
  });

  test("a stream from before the marker is recognised", async () => {
    const stream = Buffer.from(asArrow({ v: [1.5, 2] }));
    const batch = 8 + stream.readInt32LE(4);
    const unmarked = (from, to) => {
      const length = stream.readInt32LE(from + 4);
      const prefix = Buffer.alloc(4);
      prefix.writeInt32LE(length + 4);
      return [
        prefix,
        stream.subarray(from + 8, from + 8 + length),
        Buffer.alloc(4),
        stream.subarray(from + 8 + length, to),
      ];
    };
    const old = Buffer.concat([...unmarked(0, batch), ...unmarked(batch, -8), Buffer.alloc(4)]);
    expect((await openDataArray(old)).toArray()).toEqual([1.5, 2]);
  });
});

describe("Parquet", () => {
  test("without statistics, long integers stay exact unless they have nulls, and then they warn", async () => {
    const [{ dataVars }, warnings] = await heard(() => openDataset(stored("pyarrow-no-statistics.parquet")));
    expect(dataVars.id.toArray()).toEqual(rows.map((i) => 2n ** 53n + BigInt(2 * i + 1)));
    expect([dataVars.gaps.dtype, dataVars.small.toArray()]).toEqual(["float64", rows]);
    expect(warnings).toEqual([{ code: "SUSPECT", message: expect.stringMatching(/"gaps" .* rounds/) }]);
  });

  test("bytes without an annotation are text if they start as text", async () => {
    const file = await written("SELECT 'x'::BLOB t, '\\xFF\\x00'::BLOB b, 7 v");
    const [dataset, warnings] = await heard(() => openDataset(file));
    expect([dataset.get("t").item(), dataset.attrs.unread_columns, warnings.length]).toEqual(["x", "b (binary)", 1]);
    expect((await openDataArray(file)).item()).toBe(7);
  });

  test("an interval has its parts", async () => {
    const { dataVars } = await openDataset(await written("SELECT INTERVAL '14 months 3 days 2 seconds' i"));
    expect(["months", "days", "time"].map((part) => dataVars[`i.${part}`].item())).toEqual([14, 3, 2000]);
  });

  test("a file that starts with a long text is recognised", async () => {
    const text = upTo(4000).join(" ");
    await duckdb.run(`COPY (SELECT '${text}' t) TO '${path("long")}' (FORMAT parquet, COMPRESSION uncompressed)`);
    expect((await openDataArray(path("long"))).item()).toBe(text);
  });
});
