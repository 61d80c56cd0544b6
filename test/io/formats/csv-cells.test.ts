import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, histogram } from "xhist";
import { openReader, toCsv } from "xhist/io";
import { onBothPaths } from "./both-paths.js";
import { quietly, readTable } from "./tables.js";

const NAN = Number.NaN;
const said = quietly();
const table = (cells) => `k,v\n${cells.map((cell) => `0.5,${cell}\n`).join("")}`;
const read = async (cells, options) => {
  const { columns, warnings } = await readTable(table(cells), { format: "csv", ...options });
  return [columns.v, warnings];
};
const saying = (message) => [expect.stringMatching(message)];
const NUMBERS = { types: { v: "float64" } };

onBothPaths(() => {
  test.each([
    [
      ["02134", "90210", "NA"],
      ["02134", "90210", null],
    ],
    [
      ['"01"', '"12"'],
      ["01", "12"],
    ],
    [
      ["01", "0930", "12"],
      [1, 930, 12],
    ],
    [
      ['"1"', '"20"'],
      [1, 20],
    ],
    [
      ["89000000000000000020", "89000000000000000021"],
      ["89000000000000000020", "89000000000000000021"],
    ],
    [
      ["12345678901234567891", "12345678901234567892"],
      [12345678901234567891n, 12345678901234567892n],
    ],
    [
      ["765629939811020802", ""],
      ["765629939811020802", null],
    ],
    [
      ["1e3", "2e5", "7"],
      [1000, 200_000, 7],
    ],
    [
      ["12E3", "1.5E3"],
      [12_000, 1500],
    ],
    [
      [".82", "***", "*"],
      [0.82, NAN, NAN],
    ],
    [
      ["１２", "3"],
      [12, 3],
    ],
    [
      ["Jan-20", "Feb-20", "Mar-99"],
      [Date.UTC(2020, 0), Date.UTC(2020, 1), Date.UTC(1999, 2)],
    ],
    [
      ["Jan-20", "Jan-21", "Jan-22"],
      ["Jan-20", "Jan-21", "Jan-22"],
    ],
    [
      ["$4", "5%"],
      ["$4", "5%"],
    ],
    [
      ["yes", "true", "false"],
      ["yes", "true", "false"],
    ],
    [
      ["New York", "New\xa0York", '"New\u202fYork"', "Zu\u0308rich"],
      ["New York", "New York", "New York", "Zürich"],
    ],
    [
      ["Aug-62", "Mar-41"],
      ["Aug-62", "Mar-41"],
    ],
  ])("%j", async (cells, values) => expect(await read(cells)).toEqual([values, []]));

  test.each([
    [["12E3", "1D2", "77"], [12_000, 100, 77], /exponent in 2 cells of the column "v", such as "12E3"/],
    [["1", "18446744073709551615"], [1, 2 ** 64], /rounded the last digits in 1 cell/],
    [["00012", "-3.5"], ["00012", "-3.5"], /"00012" has a leading zero/],
    [['"+0056,1"', '"-0012,1"'], ["+0056,1", "-0012,1"], /commas.*where other numbers have points/],
    [["1", "trace", "2"], ["1", "trace", "2"], /"v" is text, since it has "trace" among its numbers; set words/],
    [["2020-01-01", "2020-02-30"], ["2020-01-01", "2020-02-30"], /"2020-02-30" among its dates/],
    [["1", "(2)"], ["1", "(2)"], /"float64" \} to read such amounts/],
    [["3/31/62", "3/31/20"], [Date.UTC(2062, 2, 31), Date.UTC(2020, 2, 31)], /years of 1 date .*"3\/31\/62", for 2036/],
  ])("%j warns, unless its type is stated", async (cells, values, message) => {
    expect(await read(cells)).toEqual([values, saying(message)]);
    expect(await read(cells, { types: { v: "string" } })).toEqual([cells.map((cell) => cell.replaceAll('"', "")), []]);
  });

  test("a number given as missing matches by value", async () => {
    const cells = ["-9999.0", "-9.999e3", '"-9,999"', "n.d.", "-9999.5"];
    for (const missing of [
      ["-9999", "n.d."],
      [-9999, "n.d."],
    ])
      expect(await read(cells, { missing })).toEqual([[NAN, NAN, NAN, NAN, -9999.5], []]);
    expect((await readTable("a;b\n-99,90;1,5\n", { missing: [-99.9] })).columns.a).toEqual([NAN]);
    expect(await read(["1900-01-01", "2020-01-01"], { missing: ["1900-01-01"] })).toEqual([
      [NAN, Date.UTC(2020, 0)],
      [],
    ]);
  });
});

test("quotes around every cell say nothing of leading zeros", async () => {
  expect((await readTable('"a","b"\n"01","02134"\n')).columns).toEqual({ a: [1], b: ["02134"] });
});

test("a stated type keeps a no-break space, and reads codes and short months as asked", async () => {
  expect(await read(["a\xa0b"], { types: { v: "string" } })).toEqual([["a\xa0b"], []]);
  expect(await read(["02134", "12E3"], NUMBERS)).toEqual([[2134, 12_000], []]);
  expect(await read(["Jan-20"], { types: { v: "datetime" } })).toEqual([[Date.UTC(2020, 0)], []]);
});

describe("words among numbers", () => {
  test("are missing if asked, and counted; a column of words stays text", async () => {
    const options = { words: "missing" };
    expect(await read(["1", "trace", "trace", "trace", "2"], options)).toEqual([
      [1, NAN, NAN, NAN, 2],
      saying(/read 3 words in the column "v" as missing, such as "trace"/),
    ]);
    expect(await read(["Ayr", "Bath", "7"], options)).toEqual([["Ayr", "Bath", "7"], []]);
  });

  test("are refused where numbers are asked for, or binned", async () => {
    await expect(read(["1", "x"], NUMBERS)).rejects.toThrow(
      /line 3, column "v": "x" is not a number.*words: "missing"/,
    );
    const { dataset } = await readTable(table(["1", "x"]));
    expect(() => histogram(dataset.get("v"), { bins: 2 })).toThrow(/words: "missing"/);
  });
});

describe("a cell far down that the first rows did not foretell", () => {
  const cells = (last) => [...Array(20_000).fill("90210"), last];
  test.each([
    ["lost", "90210", "lost"],
    ["02134", "90210", "02134"],
    ["9007199254740993", 90210n, 9007199254740993n],
  ])("%s changes the type of a column that is read at once", async (last, ...ends) => {
    const [values] = await read(cells(last));
    expect([values[0], values.at(-1)]).toEqual(ends);
  });

  test("is refused or counted by a reader, whose types are fixed", async () => {
    const inOnePiece = async (last) => {
      const reader = await openReader(Buffer.from(table(cells(last))));
      return reader.read(["v"]).finally(() => reader.close());
    };
    await expect(inOnePiece("lost")).rejects.toThrow(/line 20002.*words: "missing"/);
    expect((await inOnePiece("02134")).get("v").values.at(-1)).toBe(2134);
    expect(said).toEqual(saying(/left out the leading zeros in 1 cell/));
  });
});

test("money and percentages are numbers if asked", async () => {
  const money = ['"$4,000 "', "-$3.25", "$-1", "($12.50)", "$ (2)", "7-", "$ -", "8"];
  expect(await read(money, NUMBERS)).toEqual([[4000, -3.25, -1, -12.5, -2, -7, 0, 8], []]);
  expect(await read(["52.5%", "8 %", "-0.07%", "3‰"], NUMBERS)).toEqual([[0.525, 0.08, -0.0007, 0.003], []]);
  expect((await readTable("k;v\na;1.234,50 €\nb;2.000 €\n", NUMBERS)).columns.v).toEqual([1234.5, 2000]);
  expect(await read(["$1", "€2"], NUMBERS)).toEqual([[1, 2], saying(/currency changes in 1 cell/)]);
  for (const cell of ["1$2", "$5k", "(-3)", "5%%"]) await expect(read([cell], NUMBERS)).rejects.toThrow(/not a number/);
});

describe("what xhist saved opens as it was", () => {
  const saved = (data, options) => [...toCsv(data, options)].join("");

  test("whatever its names and texts look like", async () => {
    const texts = [
      "1",
      "2.5",
      "007",
      "12E3",
      "1,5",
      "16a",
      "true",
      "2020-01-01",
      "Jan-20",
      "Feb-20",
      "-",
      "None",
      "NA",
    ];
    texts.push(
      "",
      "m",
      "kg",
      "# c",
      "#1",
      "Total",
      "a\xa0b",
      "e\u0301",
      "Source: x",
      "a  1",
      "1 2",
      "x y",
      "=1",
      "***",
      "a;b",
    );
    const cells = fc.oneof(
      fc
        .array(fc.constantFrom(...texts, null), { minLength: 4, maxLength: 4 })
        .filter((own) => own.some((text) => text !== null)),
      fc.array(fc.constantFrom(1, 2020, 2021, 0.5, 1.234, NAN, 2 ** 60, -Infinity), { minLength: 4, maxLength: 4 }),
    );
    const others = fc.uniqueArray(fc.constantFrom("2020", "2021", "0.5", "a b", "a,b", "NA", "#n", "true", "kg"), {
      maxLength: 2,
    });
    const property = fc.asyncProperty(
      others,
      fc.array(cells, { minLength: 3, maxLength: 3 }),
      fc.constantFrom(",", "\t", ";"),
      async (names, values, delimiter) => {
        const columns = Object.fromEntries([...names, "v"].map((name, k) => [name, values[k]]));
        const arrays = Object.entries(columns).map(([name, own]) => [
          name,
          new DataArray(own, { dims: ["row"], dtype: typeof own[0] === "number" ? "float64" : "string" }),
        ]);
        const text = saved(new Dataset(Object.fromEntries(arrays)), { positions: false, delimiter });
        const found = await readTable(text, { format: "csv" });
        expect([found.columns, found.warnings], text).toEqual([columns, []]);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 300 });
  });

  test("with quotes only where it would not without", () => {
    const column = (...texts) => saved(new DataArray(texts, { dims: ["row"], name: "v" }));
    expect(column("02134", "90210")).toBe("row,v\n0,02134\n1,90210\n");
    expect(column("1", "16a")).toBe('row,"v"\n0,"1"\n1,16a\n');
  });

  test("and times in a model's calendar are written as dates", async () => {
    const days = (calendar) =>
      saved(
        new DataArray([0.5, 59], { dims: ["row"], name: "t", attrs: { units: "days since 2000-01-01", calendar } }),
      );
    expect(days("noleap")).toBe("row,t\n0,2000-01-01T12:00:00\n1,2000-03-01\n");
    expect(await readTable(days("360_day"))).toMatchObject({
      columns: { t: ["2000-01-01T12:00:00", "2000-02-30"] },
      warnings: [],
    });
  });
});
