import { describe, expect, test } from "vitest";
import { Dataset } from "xhist";
import { openDataset, openReader, toBytes, toCsv } from "xhist/io";
import { readTable } from "./tables.js";

const NAN = Number.NaN;
const read = (content, options) => readTable(content, { format: "csv", ...options });
const ROWS = "2001,1,2.5,3,4.5\n2002,2,2.6,4,4.1\n2003,5,2.7,4,4.2\n";

describe("names on several lines", () => {
  const joined = ["Year", "Men Number", "Men Rate", "Women Number", "Women Rate"];

  test.each([",Men,,Women,\nYear,Number,Rate,Number,Rate\n", "Year,Men,,Women,\n,Number,Rate,Number,Rate\n"])(
    "below merged cells, the lower line is no units, and a warning says how to join them: %j",
    async (header) => {
      const lower = await read(header + ROWS);
      expect(lower.columns).toMatchObject({ Number: [1, 2, 5], Rate_2: [4.5, 4.1, 4.2] });
      expect(lower.warnings).toEqual([expect.stringContaining("set header: [1, 2] to join it")]);
      const both = await read(header + ROWS, { header: [1, 2] });
      expect([both.dataset.names, both.columns["Women Number"], both.warnings]).toEqual([joined, [3, 4, 4], []]);
    },
  );

  test.each([
    ["Year,Men,Men,Women,Women\n,Number,Rate,Number,Rate\n", joined],
    [",a,a,b,b\n,min,max,min,max\nkey,,,,\n", ["key", "a min", "a max", "b min", "b max"]],
    ["n,a,a,b,b\n,1990,1995,1990,1995\n", ["n", "a 1990", "a 1995", "b 1990", "b 1995"]],
    ["Price,Open,High,Low,Close\nTicker,X,X,X,X\nDay,,,,\n", ["Day", "Open X", "High X", "Low X", "Close X"]],
  ])("they are joined where the lower can be no data: %j", async (header, names) => {
    const { dataset, columns, warnings } = await read(header + ROWS);
    expect([dataset.names, columns[names[4]], warnings]).toEqual([names, [4.5, 4.1, 4.2], []]);
  });

  test("a first row with a label and words stays a row, with a warning", async () => {
    const { columns, warnings } = await read("shop,n,n\nBern,shut,lost\nChur,1,2\nSion,3,4\nZug,5,6\n");
    expect(columns.shop).toEqual(["Bern", "Chur", "Sion", "Zug"]);
    expect(warnings[0]).toMatch(/took line 2 for data.*header: \[1, 2\]/);
  });

  test("a group ends with the one above it, and a name of its own goes no further", async () => {
    const text = "id,,north,,south,\n,age,men,women,,men\n,,n,n,all,n\n1,2,3,4,5,6\n";
    const { dataset } = await read(text, { header: [1, 2, 3] });
    expect(dataset.names).toEqual(["id", "age", "north men n", "north women n", "south all", "south men n"]);
  });

  test("units below repeated names stay units, and so do those below joined names", async () => {
    const { dataset } = await read("T,T\ndegC,degF\n1,2\n3,4\n");
    expect([dataset.names, dataset.get("T_2").attrs]).toEqual([["T", "T_2"], { units: "degF" }]);
    const both = await read("air,\nlow,high\ndegC,degF\n1,2\n3,4\n", { header: [1, 2] });
    expect(both.dataset.get("air high").attrs).toEqual({ units: "degF" });
  });

  test("lines that do not rise, or are not there, are refused", async () => {
    for (const header of [[], [2, 1], [1, 1], ["1"]]) await expect(read(ROWS, { header })).rejects.toThrow(/header/);
    await expect(read(ROWS, { header: [1, 9] })).rejects.toThrow("line 9, the header, is empty or not there");
    await expect(read(ROWS, { header: [1, 2], firstRow: 2 })).rejects.toThrow("at least 3");
  });
});

describe("NOAA PSL's monthly tables", () => {
  const year = (label, last) => ` ${label}${"  -1.250".repeat(11)} ${last}\n`;
  const text = ` 1950   1951\n${year(1950, "0.500")}${year(1951, "-99.90")}  -99.9\n An index, from 5N to 5S\n 12 notes\n`;

  test.each(["\n", "\r\n"])("have their names and their missing value, and no notes", async (end) => {
    const { dataset, columns, warnings } = await readTable(text.replaceAll("\n", end));
    expect(columns).toMatchObject({ year: [1950, 1951], Jan: [-1.25, -1.25], Dec: [0.5, NAN] });
    expect([dataset.names.length, warnings]).toEqual([13, []]);
  });

  test("a year that is cut short, or a second table, is not taken for notes", async () => {
    await expect(read(text.replace(" -99.90", ""))).rejects.toThrow("ragged");
    await expect(read(text + text)).rejects.toThrow("ragged");
  });
});

test("columns that are named by years keep their places", async () => {
  const text = "land,2021,code,2020\nA,1,x,2\nB,3,y,4\n";
  const names = ["land", "2021", "code", "2020"];
  const { dataset } = await read(text, { header: 1 });
  expect([...toCsv(dataset, { positions: false })].join("")).toBe(text);
  expect(String(dataset)).toMatch(/land.*2021.*code.*2020/s);
  for (const format of ["arrow", "parquet", "netcdf3"]) {
    const bytes = await toBytes(dataset, { format });
    const reader = await openReader(bytes);
    expect([reader.names, (await openDataset(bytes)).names], format).toEqual([names, names]);
    await reader.close();
  }
  const changed = dataset
    .isel({ row: [1] })
    .assignAttrs({ a: 1 })
    .map((own) => own);
  expect(changed.assign({ 1: changed.get("2020") }).names).toEqual([...names, "1"]);
  expect(new Dataset(new Map(names.map((name) => [name, dataset.get(name)]))).names).toEqual(names);
});
