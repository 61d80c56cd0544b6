import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { histogramFiles } from "xhist/engine";
import { openReader, save } from "xhist/io";
import { needs, runs } from "../../needs.js";
import { PYTHON, scratch } from "../fixtures.js";
import { readTable } from "./tables.js";
import { partsOf, workbook, zipped } from "./workbooks.js";

const NAN = Number.NaN;
const path = scratch();
const read = (rows, options) => readTable(workbook({ data: rows }), options);
const column = async (cells, options, book) =>
  (await readTable(workbook({ data: [["v", "k"], ...cells.map((cell) => [cell, 1])] }, book), options)).columns.v;
const HEADER = '<row><c t="inlineStr"><is><t>v</t></is></c></row>';

test("a sheet is a table, below its title and beside its margin", async () => {
  const rows = [
    [null, "Stock"],
    [],
    [null, "item", "mass\n(dry)", 2019, 2020, "ok"],
    [null, ' a<b> & "c"\\n\nd ', 1.234, 5, null, true],
    [],
    [null, { inline: "e" }, "n/a", "7", 1e21, false],
  ];
  expect(await read(rows)).toMatchObject({
    columns: {
      item: ['a<b> & "c"\\n\nd', "e"],
      "mass (dry)": [1.234, NAN],
      2019: [5, 7],
      2020: [NAN, 1e21],
      ok: [1, 0],
    },
    warnings: [],
  });
  expect((await read(rows, { header: 3, firstRow: 6 })).columns.item).toEqual(["e"]);
  await expect(read(rows, { types: { item: "float64" } })).rejects.toThrow(/row 4, column "item"/);
});

test("dates are exact to the millisecond, in both date systems and in a timezone", async () => {
  const noon = Date.UTC(2016, 3, 28, 11, 30);
  expect(await column([{ date: 42_488.479166666664 }, { date: 1 }, { date: 59 }, { date: 61 }])).toEqual([
    noon,
    Date.UTC(1900, 0, 1),
    Date.UTC(1900, 1, 28),
    Date.UTC(1900, 2, 1),
  ]);
  expect(await column([{ date: 42_488.479166666664 - 1462 }], {}, { date1904: true })).toEqual([noon]);
  expect(await column([{ date: 42_488.479166666664 }], { timezone: "Europe/Berlin" })).toEqual([noon - 2 * 3_600_000]);
});

test.each([
  [43_831, "dd\\.mm\\.yyyy;@", Date.UTC(2020, 0)],
  [43_831, "[$-409]mmm-yy", Date.UTC(2020, 0)],
  [43_831, "yyyy-mm-dd hh:mm:ss.000", Date.UTC(2020, 0)],
  [0.5, "h:mm AM/PM", "12:00:00"],
  [1.5, "[h]:mm", "36:00:00"],
  [0.525, "0%", 0.525],
  [12.345, '[Red]0.0 "days"', 12.345],
  [12, "#,##0\\ [$kr.-406]", 12],
  [501, "00000", "00501"],
])("%d in the format %s", async (value, format, expected) => {
  expect(await column([{ value, format }])).toEqual([expected]);
});

test("digits typed as text keep their zeros, and numbers among texts their digits", async () => {
  expect(await column(["01", "12"])).toEqual(["01", "12"]);
  expect(await column(["a", 1.234, "1.2340", "b", "c"])).toEqual(["a", "1.234", "1.2340", "b", "c"]);
  expect(await column([1.234, "2,5"], { decimal: "," })).toEqual([1.234, 2.5]);
});

test("runs of fonts, escapes, prefixes and cells without a place", async () => {
  const rich = "<x:r><x:t>a_x000D_</x:t></x:r><x:r><x:t><![CDATA[<b>]]>&#233;</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh>";
  const rows = `${HEADER}<!-- <row> --><x:row><x:c t='inlineStr' note="a>b"><x:is>${rich}</x:is></x:c><x:c/></x:row>`;
  expect((await read(rows)).columns).toEqual({ v: ["a\r<b>é"] });
});

test("a formula gives its result, an error is a word, and one without a result is counted", async () => {
  const cells = [
    "<c><f>1+1</f><v>2</v></c>",
    '<c t="e"><v>#N/A</v></c>',
    '<c t="e"><v>#DIV/0!</v></c>',
    "<c><f>A2</f></c>",
  ];
  const rows = HEADER + cells.map((cell) => `<row>${cell}</row>`).join("");
  expect(await read(rows, { words: "missing" })).toMatchObject({
    columns: { v: [2, NAN, NAN] },
    warnings: [expect.stringMatching(/1 formula without a stored result/), expect.stringMatching(/1 word/)],
  });
});

test("group names a sheet; without it, the first that shows values is read, and the others are counted", async () => {
  const sheets = { old: [["x"], [0]], blank: [], a: [["x"], [1]], b: [["x"], [2]] };
  const book = workbook(sheets, { hidden: ["old"] });
  expect(await readTable(book)).toMatchObject({
    columns: { x: [1] },
    warnings: [expect.stringMatching(/read the sheet "a", and left out 1 other \(b\)/)],
  });
  expect(await readTable(book, { group: "old" })).toMatchObject({ columns: { x: [0] }, warnings: [] });
  await expect(readTable(book, { group: "c" })).rejects.toThrow(/unknown sheet "c"; the workbook has old, blank, a, b/);
  const reader = await openReader(workbook({ a: sheets.a, blank: [] }));
  expect([reader.format, reader.groups]).toEqual(["xlsx", ["a", "blank"]]);
  await reader.close();
});

test("the engine bins workbooks, also one with a header alone", async () => {
  writeFileSync(path("1.xlsx"), workbook({ a: [["s"], ["x"], ["y"], ["x"]] }));
  writeFileSync(path("2.xlsx"), workbook({ a: [["s"]] }));
  expect((await histogramFiles(path("*.xlsx"), { variables: ["s"] })).toArray()).toEqual([2, 1]);
});

test("what is foreign, damaged or past a limit is refused", async () => {
  const parts = partsOf({ data: [["v"], [1]] });
  const damaged = zipped(parts);
  damaged[damaged.lastIndexOf("PK\x01\x02", undefined, "latin1") + 16] ^= 1;
  const corners = Array.from({ length: 2000 }, (_, i) => `<row><c r="${i % 2 ? "XFD" : "A"}1"><v>1</v></c></row>`);
  for (const [bytes, message] of [
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old format \.xls, or has a password/],
    [zipped({ ...parts, "xl/workbook.xml": "<document/>" }), /no \.xlsx workbook/],
    [zipped({ ...parts, "xl/styles.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>' }), /document type/],
    [zipped({ ...parts, "xl/worksheets/1.xml": parts["xl/worksheets/1.xml"].slice(0, -30) }), /cut off/],
    [damaged, /checksum/],
    [workbook({ data: '<row r="1048577"/>' }), /rows in a sheet/],
    [workbook({ data: '<row><c r="XFE1"/></row>' }), /columns in a sheet/],
    [workbook({ data: corners.join("") }), /cells in the table/],
  ])
    await expect(readTable(bytes)).rejects.toThrow(message);
  const { dataset } = await read([["v"], [1]]);
  await expect(save(dataset, path("out.xlsx"))).rejects.toThrow(/only reads xlsx/);
});

needs("Python with openpyxl", runs(PYTHON, "-c", "import openpyxl"))("a workbook that openpyxl wrote", () => {
  test("has its values", async () => {
    const script = `
import datetime as d, openpyxl, sys
book = openpyxl.Workbook()
for row in [["day", "at", "x", "s"], [d.date(1999, 12, 31), d.datetime(2020, 2, 29, 23, 59, 59), 0.1, "é<"], [None, None, -2, "b"]]:
    book.active.append(row)
book.save(sys.argv[1])`;
    execFileSync(PYTHON, ["-c", script, path("python.xlsm")]);
    expect((await readTable(readFileSync(path("python.xlsm")))).columns).toEqual({
      day: [Date.UTC(1999, 11, 31), NAN],
      at: [Date.UTC(2020, 1, 29, 23, 59, 59), NAN],
      x: [0.1, -2],
      s: ["é<", "b"],
    });
  });
});
