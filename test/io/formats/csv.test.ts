import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { concat, DataArray, Dataset, histogram } from "xhist";
import { openDataArray, openDataset, openReader, save, toCsv } from "xhist/io";
import { expectSame, grid } from "../arrays.js";
import { scratch } from "../fixtures.js";
import { columnsOf, quietly } from "./tables.js";

const path = scratch();
quietly();
const NAN = Number.NaN;
const bytesOf = (content) => (typeof content === "string" ? Buffer.from(content) : content);
const open = (content, options) => openDataset(bytesOf(content), { format: "csv", ...options });
const read = async (content, options) => columnsOf(await open(content, options));
const column = async (cells, options) => (await read(`v;k\n${cells.map((cell) => `${cell};1\n`).join("")}`, options)).v;

describe("a file as people save it reads as the clean one", () => {
  const clean = "place,x,n\nZürich €,1234.5,1\nBern,-0.25,2\nSion,,3\n";
  const expected = { place: ["Zürich €", "Bern", "Sion"], x: [1234.5, -0.25, NAN], n: [1, 2, 3] };
  const rows = clean.trim().split("\n");
  const lines = (change) => rows.map(change).join("\n");
  const german = clean.replaceAll(",", ";").replaceAll(".", ",");

  test.each(
    Object.entries({
      clean,
      "a byte-order mark": `\ufeff${clean}`,
      "UTF-16": Buffer.from(`\ufeff${clean.replaceAll(",", "\t")}`, "utf16le"),
      "UTF-16, big-endian, without a mark": Buffer.from(clean, "utf16le").swap16(),
      "Windows-1252": Buffer.from(clean.replace("€", "\x80"), "latin1"),
      "one Windows-1252 letter in UTF-8": Buffer.from(
        Buffer.from(clean).toString("latin1").replace("\xc3\xbc", "\xfc"),
        "latin1",
      ),
      gzip: gzipSync(clean),
      "gzipped UTF-16": gzipSync(Buffer.from(`\ufeff${clean}`, "utf16le")),
      bars: clean.replaceAll(",", "|"),
      "decimal commas": german,
      "points between thousands": german.replace("1234", "1.234"),
      "spaces between thousands": german.replace("1234", "1\u202f234"),
      "commas between thousands": clean.replace("1234.5", '"1,234.5"'),
      "quoted decimal commas": clean.replace("1234.5", '"1234,5"').replace("-0.25", '"−0,25"'),
      CRLF: clean.replaceAll("\n", "\r\n"),
      CR: clean.replaceAll("\n", "\r"),
      "Ctrl-Z at the end": `${clean}\x1a`,
      "a title": `Stations\n${clean}`,
      "a title with commas": `Stations, rivers, lakes\n\n${clean}`,
      "a title with one comma": `Stations, 2020\n${clean}`,
      "a padded title": `Stations,,\n,,\n${clean},,\n,,\n`,
      "export details": `Exported,2020-01-01\nBy,me\n\n${clean}`,
      "a row of groups": `,Measured,\n${clean}`,
      comments: `# a, b, c\n# "d\n${clean}# the end\n`.replace('"d', "d"),
      "a header as a comment": `# ${clean}`,
      "a declared separator": `sep=;\n${german}`,
      "a row of units that are only dashes": clean.replace("\n", "\n,-,-\n"),
      "a rule below the header": clean.replace("\n", "\n=====,====,=\n"),
      Markdown: lines((row, i) => `| ${row.replaceAll(",", " | ")} |${i ? "" : "\n|:---|---:|---|"}`),
      "one rule for all columns": lines((row, i) => `${row.replaceAll(",", " | ")}${i ? "" : "\n------+---+--"}`),
      "empty rows": `\n\n${rows.join("\n \n")}`,
      padding: lines((row) => ` ${row.replaceAll(",", " ,\t")} `),
      "quotes around everything": lines((row) => `"${row.replaceAll(",", '", "')}"`),
      "a delimiter after every line": lines((row) => `${row},`),
      "a delimiter after every row": lines((row, i) => (i ? `${row},` : row)),
      "an index, as pandas writes it": lines((row, i) => `${i ? i - 1 : ""},${row}`),
      "row names, as R writes them": lines((row, i) => (i ? `"${i}",${row}` : row)),
      ...Object.fromEntries(
        ["NA", "n/a", "null", "NULL", "None", "NaN", "#N/A", "-"].map((word) => [
          word,
          clean.replace(",,", `,${word},`),
        ]),
      ),
    }),
  )("%s", async (_, content) => {
    const dataset = await openDataset(bytesOf(content));
    expect([columnsOf(dataset), dataset.coords]).toEqual([expected, {}]);
  });
});

test.each([
  ["v\n1\n2\n", { v: [1, 2] }],
  ["v\n1,5\n2\n-0,25\n", { v: [1.5, 2, -0.25] }],
  ["Report\n\nv\n1\n", { v: [1] }],
  ["name\nLee, Ann\nBo\nCy\n", { name: ["Lee, Ann", "Bo", "Cy"] }],
  ["a,b\nx,y\n\nz,w\n", { a: ["x", "z"], b: ["y", "w"] }],
  ["1,2\n3,4\n", { column_1: [1, 3], column_2: [2, 4] }],
  ["land,2019,2020\nA,1,2\nB,3,4\n", { land: ["A", "B"], 2019: [1, 3], 2020: [2, 4] }],
  ["a,1.5\nb,2\n", { column_1: ["a", "b"], column_2: [1.5, 2] }],
  [",0,1\n0,5,6\n1,7,8\n", { 0: [5, 7], 1: [6, 8] }],
  ["a,b,c\nx,y,z\n\nu,v,w\nq,r,5\n", { a: ["x", "u", "q"], b: ["y", "v", "r"], c: ["z", "w", "5"] }],
  ["#,colour\n1,#ff0000\n", { "#": [1], colour: ["#ff0000"] }],
  ["colour,n\n#ff0000,1\n#00ff00,2\n", { colour: ["#ff0000", "#00ff00"], n: [1, 2] }],
  ["a,a,,b\n1,2,3,4\n", { a: [1], a_2: [2], column_3: [3], b: [4] }],
  ["a,b\n", { a: [], b: [] }],
  ["a,b\nNA,NA\n1,x\n", { a: [NAN, 1], b: [null, "x"] }],
  ['s,n\n5" pipe,1\n"a ""b""\r\nc",2\n"NA",3\n"",4\n', { s: ['5" pipe', 'a "b"\r\nc', "NA", ""], n: [1, 2, 3, 4] }],
  ["a,b\nTRUE,true\nFALSE,\n", { a: [1, 0], b: [1, NAN] }],
  ["id,x\n9007199254740993,inf\n1,-1.5D+2\n", { id: [9007199254740993n, 1n], x: [Infinity, -150] }],
  ["a\tb\n1.234\t2.500\n", { a: [1.234], b: [2.5] }],
  ["a;b\n1.234;0,5\n", { a: [1234], b: [0.5] }],
  ["a,b\n-,-\n1,-\n", { a: [NAN, 1], b: [NAN, NAN] }],
  ["v\n-\n1\n", { v: [NAN, 1] }],
  ["name,town\n----,----\nAnn,Ayr\n", { name: ["Ann"], town: ["Ayr"] }],
  ["0.0e+00 1.5e+00\n2.0e+00 nan\n", { column_1: [0, 2], column_2: [1.5, NAN] }],
  ["# a b\n0.5 1\n2 3\n", { a: [0.5, 2], b: [1, 3] }],
  ["units sold\n1 200\n3 400\n", { "units sold": [1200, 3400] }],
  ["a, m;b, s\n1,5;2,5\n", { "a, m": [1.5], "b, s": [2.5] }],
])("%j", async (text, expected) => expect(await read(text)).toEqual(expected));

test("a first row of dashes is data when firstRow says so, and when xhist wrote it", async () => {
  expect(await read("a,b\n-,-\n1,2\n", { firstRow: 2 })).toEqual({ a: [NAN, 1], b: [NAN, 2] });
  const texts = (...values) => new DataArray(values, { dims: ["row"] });
  const dashes = new Dataset({ a: texts("—", "x"), b: texts("(-)", "y") });
  expect(await read([...toCsv(dashes, { positions: false })].join(""))).toEqual({ a: ["—", "x"], b: ["(-)", "y"] });
});

test("a quote that the header leaves open is refused", () =>
  expect(open('a,"b\n1,2\n')).rejects.toThrow(/line 1: a quote is opened and not closed/));

test("names such as __proto__ are ordinary, and an index that does not count rows is a coordinate", async () => {
  const dataset = await open(",__proto__,constructor\nann,1,2\nbo,3,4\n");
  expect([dataset.get("__proto__").toArray(), dataset.coords.index.toArray()]).toEqual([
    [1, 3],
    ["ann", "bo"],
  ]);
});

test("numbers are rounded as JavaScript rounds them", async () => {
  const spelt = fc.oneof(fc.double({ noNaN: true }).map(String), fc.stringMatching(/^-?\d{1,18}\.\d{1,24}$/));
  await fc.assert(
    fc.asyncProperty(fc.array(spelt, { minLength: 50, maxLength: 50 }), async (cells) => {
      expect(await column(cells, { decimal: ".", types: { v: "float64" } })).toEqual(cells.map(Number));
    }),
    { seed: 2, numRuns: 40 },
  );
});

test.each([
  [
    "2020-03-31T00:00Z",
    [
      "2020-03-31",
      "2020/3/31",
      "20200331T000000Z",
      "2020-03-31T02+02:00",
      "Tue Mar 31 2020 02:00:00 GMT+0200 (Central European Summer Time)",
      "Tue Mar 31 00:00:00 UTC 2020",
      "31.03.2020",
      "31/03/2020",
      "3/31/2020",
      "3/31/20",
      "31-03-2020",
      "31 Mar 2020",
      "31-Mar-20",
      "March 31, 2020",
      "31st March 2020",
    ],
  ],
  [
    "2020-03-31T13:05Z",
    [
      "2020-03-31 13:05",
      "2020-03-31T13:05:00Z",
      "2020-03-31T15:05:00+02:00",
      "2020-03-31 13:05:00 UTC",
      "3/31/2020 1:05 PM",
      "Tue, 31 Mar 2020 13:05:00 GMT",
    ],
  ],
  ["2020-03-01T00:00Z", ["2020-03", "Mar 2020", "01.03.2020"]],
  ["0099-02-28T00:00:00.25Z", ["0099-02-28 00:00:00.250000"]],
])("spellings of %s", async (time, spellings) => {
  for (const cell of spellings) expect([cell, ...(await column([cell]))]).toEqual([cell, Date.parse(time)]);
});

test("one date far down settles the order of all", async () => {
  const days = await column([...Array(20_000).fill("01/02/2020"), "13/02/2020"]);
  expect([days[0], days.at(-1)]).toEqual([Date.UTC(2020, 1, 1), Date.UTC(2020, 1, 13)]);
});

test.each([
  [
    "d,v\n01/01/2020,1\n01/02/2020,2\n",
    /line 3, column "d": "01\/02\/2020" .*dateOrder: "dmy" or "mdy"/,
    { dateOrder: "mdy" },
    { d: [Date.UTC(2020, 0, 1), Date.UTC(2020, 0, 2)] },
  ],
  ["v;w\n1.234;2\n", /line 2, column "v": "1.234" may be 1.234 or 1234; set decimal/, { decimal: "," }, { v: [1234] }],
  ["v\tw\n1,234\t2\n", /may be 1234 or 1.234/, { decimal: "," }, { v: [1.234] }],
  [
    "v;w\n1.5;2\n2.5;2\n1,5;2\n",
    /line 4, column "v": .*decimal mark/,
    { types: { v: "string" } },
    { v: ["1.5", "2.5", "1,5"] },
  ],
  [
    'v,w\n"a\nb",2\nc\n',
    /line 4, column "w": the row has 1 cell, but the header has 2; set ragged/,
    { ragged: "pad" },
    { w: [2, NAN] },
  ],
  ["v,w\n1,2\n3,4,5\n", /line 3, column 3: the row has 3 cells/, { ragged: "skip" }, { v: [1] }],
  ["v,w\n1,2\n3,4,5\n6,7,8\n9,1,2\n", /line 3, column 3/, { ragged: "skip" }, { v: [1] }],
  ["v,w\n1,2,3\n", /line 2, column 3/, { header: false, firstRow: 2 }, { column_3: [3] }],
  ["s,v\na,1\nb,2\nTotal,3\n", /line 4, .*totals: "skip" or "keep"/, { totals: "skip" }, { v: [1, 2] }],
  [
    Buffer.from("s,v\n\xcc\xee\xf1\xea\xe2\xe0,1\n", "latin1"),
    /line 2: .*option encoding/,
    { encoding: "windows-1251" },
    { s: ["Москва"] },
  ],
])("%j names its line and the option that settles it", async (text, message, options, expected) => {
  await expect(open(text)).rejects.toThrow(message);
  expect(await read(text, options)).toMatchObject(expected);
});

test("a fault in one column does not keep the others from being read", async () => {
  expect(await read("d,v\n01/02/2020,1\n", { variables: ["v"] })).toEqual({ v: [1] });
});

test("what is cut off, foreign or wrongly asked for is refused", async () => {
  await expect(open('a,b\n1,"x\n2,y\n')).rejects.toThrow(/line 2: a quote is opened/);
  await expect(open('a,b\n1,"x\n2,"y"\n3,z\n')).rejects.toThrow(/line 2: a quote is opened/);
  await expect(open(gzipSync("a,b\n1,2\n".repeat(999)).subarray(0, -9))).rejects.toThrow(/cut off/);
  await expect(open("<!DOCTYPE html>\n<p>a, b</p>\n")).rejects.toThrow(/no CSV file/);
  await expect(open(Uint8Array.from({ length: 999 }, (_, i) => i * 7))).rejects.toThrow(/no CSV file/);
  await expect(open("\n \n")).rejects.toThrow(/no header/);
  await expect(openDataset(Buffer.from("just some words\nand more\n"))).rejects.toThrow(/no format/);
  await expect(open("a\n1\n", { types: { b: "string" } })).rejects.toThrow(/unknown column "b"/);
  for (const options of [
    { delimiter: "ab" },
    { decimal: ";" },
    { header: 0 },
    { encoding: "x" },
    { missing: "x" },
    { ragged: true },
  ]) {
    await expect(open("a\n1\n", options)).rejects.toThrow(/must be/);
  }
});

test("rows and cells up to the limits are read, and those past them refused", async () => {
  const wide = (count) => `${Array.from({ length: count }, (_, k) => `c${k}`)}\n${Array(count).fill(1)}\n`;
  expect(await read(wide(100_000), { variables: ["c99999"] })).toEqual({ c99999: [1] });
  await expect(open(wide(100_001))).rejects.toThrow(/limit of 100,000/);
  const long = (length) => `s,n\n${"a,1\n".repeat(60)}"${"x".repeat(length - 5)}",2\nb,3\n`;
  expect((await read(long(2 ** 24), { variables: ["n"] })).n.slice(-2)).toEqual([2, 3]);
  await expect(open(long(2 ** 24 + 1))).rejects.toThrow(/line 62: a row is longer than the limit/);
});

describe("pieces", () => {
  async function inPieces(content, names, bytes, order = (pieces) => pieces) {
    const reader = await openReader(content, { format: "csv" });
    try {
      const pieces = await reader.pieces(names, bytes);
      const parts = new Map();
      for (const piece of order(pieces)) parts.set(piece, await reader.read(names, JSON.parse(JSON.stringify(piece))));
      return pieces.map((piece) => parts.get(piece));
    } finally {
      await reader.close();
    }
  }

  test("add up to the whole, wherever quotes and line breaks fall", async () => {
    const text = fc
      .array(fc.constantFrom("a", "é", '"', ",", "\n", "\r\n", " "), { maxLength: 6 })
      .map((parts) => `x${parts.join("")}x`);
    const packings = [(csv) => Buffer.from(csv), gzipSync, (csv) => Buffer.from(`\ufeff${csv}`, "utf16le")];
    const property = fc.asyncProperty(
      fc.array(text, { minLength: 1, maxLength: 30 }),
      fc.constantFrom("\n", "\r\n", "\r"),
      fc.integer({ min: 1, max: 60 }),
      fc.constantFrom(...packings),
      async (texts, end, bytes, pack) => {
        const cell = (value) => (/[,\n]/.test(value) ? ` "${value.replaceAll('"', '""')}"` : value);
        const csv = ["n,s", ...texts.map((value, i) => `${i},${cell(value)}`)].join(end);
        const parts = await inPieces(pack(csv), ["s"], bytes, (pieces) => pieces.toReversed());
        expect(
          concat(
            parts.map((part) => part.get("s")),
            "row",
          ).toArray(),
        ).toEqual(texts);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 150 });
  });

  test("all have the types and conventions of the start, or say where they do not", async () => {
    const start = `d;x;b\n13/02/2020;0,5;\n${"01/02/2020;1.234;\n".repeat(20_000)}01/02/2020;1.234;text\n`;
    const parts = await inPieces(Buffer.from(start), ["d", "x", "b"], 50_000);
    expect(parts.length).toBeGreaterThan(5);
    for (const part of parts.slice(1))
      expect([part.get("d").values[0], part.get("x").values[0], part.get("b").dtype]).toEqual([
        Date.UTC(2020, 1, 1),
        1234,
        "string",
      ]);
    await expect(inPieces(gzipSync(`${start}02/13/2020;1;\n`), ["d"], 50_000)).rejects.toThrow(
      /line 20004, column "d": .*order, "dmy"/,
    );
  });
});

describe("writing", () => {
  test("gives the tidy table", () => {
    const h = histogram([0.5, 2], { bins: [0, 1], weights: [2, 3], flow: true });
    expect([...toCsv(h)].join("")).toBe(
      "x_bins,x_histogram,x_histogram_variance\n-Infinity,0,0\n0,2,4\nInfinity,3,9\n",
    );
    const dims = ["t"];
    const x = new DataArray(Float32Array.of(0.1, NAN), { dims, coords: { t: [new Date(0), new Date(864e5)] } });
    const at = new DataArray(Float64Array.of(1.25, NAN), { dims, dtype: "datetime" });
    expect([...toCsv(new Dataset({ x, at, ok: x.gt(0) }), { delimiter: "\t" })].join("")).toBe(
      "t\tx\tat\tok\n1970-01-01\t0.1\t1970-01-01T00:00:00.001250Z\ttrue\n1970-01-02\t\t\tfalse\n",
    );
  });

  test("counts along a dim without labels, unless asked not to", () => {
    const x = new DataArray([5, 6], { dims: ["row"], name: "x" });
    expect([...toCsv(x)].join("")).toBe("row,x\n0,5\n1,6\n");
    expect([...toCsv(x, { positions: false })].join("")).toBe("x\n5\n6\n");
  });

  test("a last label that looks like a row of sums is read back as a label", async () => {
    const array = new DataArray([1, 2], { dims: ["kind"], coords: { kind: ["part", "total"] }, name: "v" });
    expectSame((await open([...toCsv(array)].join(""), { dims: ["kind"] })).get("v"), array);
  });

  test("never lets text become a formula, and reads it back as it was", async () => {
    const texts = ["=1+1", "+a", "-b", "@SUM(A1)", "\t=c", " =d", "'=e", "a;=f", "#g", "NA", "", null, "plain"];
    await save(new DataArray(texts, { dims: ["k"], name: "=name" }), path("formulas.csv"));
    const cells = readFileSync(path("formulas.csv"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.slice(line.indexOf(",") + 1));
    for (const cell of cells) expect(cell).not.toMatch(/^"?\s*[=+\-@]|^[^"]*;/);
    expect((await openDataArray(path("formulas.csv"), { variable: "=name" })).toArray()).toEqual(texts);
  });

  test.each(["a.csv", "a.tsv", "a.csv.gz"])("%s comes back with dims", async (name) => {
    const array = grid({ y: 300, x: 400 })
      .mul(1 / 3)
      .assignCoords({ y: Array.from({ length: 300 }, (_, i) => -i).map((y) => y - 1) });
    await save(array, path(name));
    expectSame(await openDataArray(path(name), { dims: ["y", "x"] }), array);
  });
});
