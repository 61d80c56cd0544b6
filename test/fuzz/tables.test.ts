import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as flechette from "@uwdata/flechette";
import { tableToIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { DataArray, Dataset, datasetFromArrow, histogram, toArrow } from "xhist";
import { openDataset, openReader, save } from "xhist/io";
import { scratch } from "../io/fixtures.js";
import { quietly } from "../io/formats/tables.js";
import { partsOf, zipped } from "../io/formats/workbooks.js";
import { fuzz, RUNS, TIMEOUT } from "./mutate.js";

const path = scratch();
quietly();
const stored = (name) => new Uint8Array(readFileSync(new URL(`../io/formats/files/${name}`, import.meta.url)));

const x = new DataArray(
  [
    [1, 2, 3],
    [4, Number.NaN, 6],
  ],
  {
    dims: ["t", "s"],
    coords: { t: [new Date(0), new Date(5)], s: ["a", null, "é"], level: 3 },
    attrs: { big: 1n, when: new Date(0), range: Float32Array.of(0, 1) },
    name: "x",
  },
);
const h = histogram(x, { bins: 2, dims: ["s"], weights: 2, flow: true });
const dataset = new Dataset({ x, h, ok: x.gt(2), n: new DataArray(Int16Array.of(1, 2), { dims: ["k"] }) });

async function expectBoth(seeds, parse, options) {
  const { accepted, refused } = await fuzz(seeds, parse, { strict: true, ...options });
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
}

test("Arrow files and streams", { timeout: TIMEOUT }, async () => {
  const ours = [tableToIPC(toArrow(dataset), "file"), tableToIPC(toArrow(dataset, { layout: "tensor" }), "stream")];
  await expectBoth([...ours, stored("pyarrow-dictionaries.arrows")], datasetFromArrow);
});

test("LZ4 and Zstandard frames", { timeout: TIMEOUT }, async () => {
  await expectBoth(
    ["pyarrow-lz4.arrow", "polars-lz4.arrow", "pyarrow-zstd.arrow", "polars-zstd.arrow"].map(stored),
    datasetFromArrow,
  );
});

test.each(["table", "tensor"])("the xhist metadata of the %s layout", { timeout: TIMEOUT }, async (layout) => {
  const table = toArrow(dataset, { layout });
  const parse = (text) => {
    table.schema.metadata.set("xhist", text);
    return String(datasetFromArrow(table));
  };
  await expectBoth([table.schema.metadata.get("xhist")], parse, {
    tokens: ["2147483647", "string", "int64", "tensor", "values"],
  });
});

test("Parquet", { timeout: TIMEOUT }, async () => {
  await save(dataset, path("a.parquet"));
  // `hyparquet` parses the footer, and what it throws arrives as the cause.
  await expectBoth(
    [readFileSync(path("a.parquet")), stored("pyarrow-encodings.parquet")],
    (bytes) => openDataset(bytes),
    { strict: false },
  );
});

test("structs and lists", { timeout: TIMEOUT }, async () => {
  const readAll = async (bytes) => {
    const reader = await openReader(bytes);
    for (const name of Object.keys({ ...reader.variables, ...reader.lists })) await reader.read([name]);
  };
  const { dictionary, int16, list, fixedSizeList, runEndEncoded, struct, tableFromArrays, utf8 } = flechette;
  const types = {
    s: struct({ a: list(list(dictionary(utf8()))) }),
    v: fixedSizeList(int16(), 2),
    r: runEndEncoded(int16(), utf8()),
  };
  const columns = {
    s: [{ a: [["x"], null] }, null, { a: [["y", "x"]] }],
    v: [[1, 0], null, [2, 3]],
    r: ["a", "a", null],
  };
  await expectBoth(
    [flechette.tableToIPC(tableFromArrays(columns, { types }), {}), stored("pyarrow-nested.arrow")],
    readAll,
  );
  await expectBoth([stored("pyarrow-nested-1.parquet")], readAll, { strict: false });
});

test("CSV", { timeout: TIMEOUT }, async () => {
  const texts = [
    'Title\n\n,when,x,s,ok\n0,2020-01-31 12:00,1.5,"a ""b""\nc",true\n1,2020-02-01,NA,d,false\n',
    "sep=;\r\n# note\r\nd;x;id\r\n31.01.2020;1.234,5;9007199254740993\r\n1 Feb 2020;-0,5;2\r\n",
    "# made by hand\ncity       2019   t\n            kg    K\nNew York   12E3  1.5\nAyr       02134  ***\n",
    'n,"s",m\n1,"2",Jan-20\n#3,x,Feb-20\n\nSource: us\n',
  ];
  const parse = (input) => openDataset(Buffer.from(input), { format: "csv" });
  await expectBoth(texts, parse, { tokens: [",", ";", "\n", "\r", "\t", "#", "Total", "01/02/03", "1,234", " "] });
  await expectBoth([Buffer.from(texts[0]), Buffer.from(`\ufeff${texts[1]}`, "utf16le"), gzipSync(texts[0])], parse);
});

test("CSV with money, and words as missing", { timeout: TIMEOUT }, async () => {
  const options = { format: "csv", words: "missing", missing: [-9], types: { a: "float64", b: "int64" } };
  const parse = (input) => openDataset(Buffer.from(input), options);
  await expectBoth(['a,b,c\n"($1,200.50)",$3,1\n5 %,4-,x\n-9.0,5,2\n'], parse, { tokens: ["€", "%", "(", " "] });
});

test.each([
  ["json", (records) => `[${records.join(",\n")}]`],
  ["json", (records) => `{"n": 2, "rows": [${records}]}`],
  ["jsonl", (records) => records.join("\r\n")],
])("%s", { timeout: TIMEOUT }, async (format, join) => {
  const records = [
    '{"t": "2020-01-31", "x": 1.234, "pos": {"lat": 5, "up": [1, {"a": NaN}]}, "s": "a\\t\\"b\\n"}',
    '{"x": null, "pos": null, "id": 9007199254740993, "ok": true, "s": "007"}',
  ];
  const parse = (input) => openDataset(Buffer.from(input), { format });
  await expectBoth([join(records)], parse, { tokens: ["[", '{"a":', "\n", "pos.lat", "\\"] });
  await expectBoth([gzipSync(join(records))], parse);
});

test("workbooks", { timeout: TIMEOUT }, async () => {
  const rows = [
    ["Title"],
    [],
    ["when", "x", "s"],
    [{ date: 43_861.5 }, 1.5, "a&b"],
    [{ date: 60 }, true, { inline: "c" }],
  ];
  const parts = partsOf({ one: rows, two: [[1]] });
  const parse = (bytes) => openDataset(bytes, { format: "xlsx" });
  await expectBoth([zipped(parts)], parse, { strict: false });
  // A checksum would keep a changed byte from the parser.
  const tokens = ["<", "/>", "<!--", "<![CDATA[", "&#x110000;", "XFD1048576", "1048576", "<row>", "<c>", "[h]", ".."];
  for (const name of ["xl/worksheets/1.xml", "xl/workbook.xml", "xl/styles.xml", "xl/strings.xml"])
    await expectBoth([parts[name]], (xml) => parse(zipped({ ...parts, [name]: xml })), { tokens, runs: RUNS / 4 });
});
