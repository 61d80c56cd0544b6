import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTable } from "./tables.js";

const NAN = Number.NaN;
const read = (content, options) => readTable(content, { format: "csv", ...options });
const unitsOf = ({ dataVars }) => Object.values(dataVars).map(({ attrs }) => attrs.units);

describe("the header is found, without a warning", () => {
  test.each([
    ["Harvest,,\n,,\nfarm,2019,2020\nA,46.5,47.1\n", { farm: ["A"], 2019: [46.5], 2020: [47.1] }],
    [
      "id,400,410,420\na,0.1,0.3,0.2\nb,0.2,0.4,0.1\n",
      { id: ["a", "b"], 400: [0.1, 0.2], 410: [0.3, 0.4], 420: [0.2, 0.1] },
    ],
    ["shop,2019,2020\nA,1850,930\nB,620,530\n", { shop: ["A", "B"], 2019: [1850, 620], 2020: [930, 530] }],
    ["who,2020-01-01\nA,1\nB,2\n", { who: ["A", "B"], "2020-01-01": [1, 2] }],
    ['"7","9"\n1,2\n3,4\n', { 7: [1, 3], 9: [2, 4] }],
    ["plot,t,\nN,n/a,wet\nS,2.5,\nE,3,\n", { plot: ["N", "S", "E"], t: [NAN, 2.5, 3], column_3: ["wet", null, null] }],
    ["site,d\r\r\nA,\r\r\nB,\r\r\nC,3\r\r\n", { site: ["A", "B", "C"], d: [NAN, NAN, 3] }],
    [
      '"Source","Bank",\n\n"Date","2024-06-28",\n\n"Land","Code","1960","1961",\n"A","AA","54","55",\n',
      { Land: ["A"], Code: ["AA"], 1960: [54], 1961: [55] },
    ],
    ["Source,me,,,\nRows,2,,,\n\na,b,c,d,e\n1,2,3,4,5\n", { a: [1], b: [2], c: [3], d: [4], e: [5] }],
    ["#ID\tsite\nS1\tgut\nS2\tskin\n", { "#ID": ["S1", "S2"], site: ["gut", "skin"] }],
    [`${"## a note\n".repeat(9000)}#ID\tn\nS1\t1\nS2\t2\n`, { "#ID": ["S1", "S2"], n: [1, 2] }],
    [`${"#key=value\n".repeat(400)}a,b\n1,2\n`, { a: [1], b: [2] }],
    ["n,from,to\na,1990,1995\nb,1980,1999\n", { n: ["a", "b"], from: [1990, 1980], to: [1995, 1999] }],
    ["1,2,3\n4,5,6\n7,8,9\n", { column_1: [1, 4, 7], column_2: [2, 5, 8], column_3: [3, 6, 9] }],
    ["My data\n\n1,2,3\n4,5,6\n", { column_1: [1, 4], column_2: [2, 5], column_3: [3, 6] }],
    ["5.3\nnull\n", { column_1: [5.3, NAN] }],
    ["a,1\nb,2\na,3\n", { column_1: ["a", "b", "a"], column_2: [1, 2, 3] }],
  ])("%#", async (text, columns) => expect(await read(text)).toMatchObject({ columns, warnings: [] }));
});

describe("a doubt gives a warning, which an option ends", () => {
  test.each([
    ["name,2020\nA,1\nB,2\n", { name: ["A", "B"], 2020: [1, 2] }, /took line 1 for the column names/, { header: 1 }],
    ["2019,2020\n5,6\n7,8\n", { 2019: [5, 7], 2020: [6, 8] }, /took line 1 for the column names/, { header: 1 }],
    ["a,1.5\nb,2\n", { column_1: ["a", "b"], column_2: [1.5, 2] }, /took line 1 for data/, { header: false }],
    ['"86",$72\n"72",$2\n', { column_1: [86, 72] }, /took line 1 for data/, { header: false }],
    ["By,me\n\nn,x\nA,1\nB,2\n", { n: ["A", "B"], x: [1, 2] }, /left out 1 line above line 3/, { header: 3 }],
    ["Rows,2\nOf,9\n\nn,x\nA,1\n", { n: ["A"], x: [1] }, /left out 2 lines above line 4/, { header: 4 }],
    ["# a, b\nn,s\nA,x\n", { n: ["A"], s: ["x"] }, /left out 1 line above line 2/, { header: 2 }],
    ["# n,s\nA,x\nB,y\n", { n: ["A", "B"], s: ["x", "y"] }, /took line 1 for the column names/, { header: 1 }],
    ["k,88,57\nA,5.2,7.1\nB,4.2,1.1\n", { 88: [5.2, 4.2] }, /took line 1 for the column names/, { header: 1 }],
    ["a,10,20,30\nb,1,3,2\na,2,1,3\n", { column_2: [10, 1, 2] }, /took line 1 for data/, { header: false }],
    ["Land, sea\nUnits: K\nyear,t\n1850,1\n1851,2\n", { t: [1, 2] }, /left out 1 line above line 3/, { header: 3 }],
    ["x,y,z\n1,2,3\n\nn,v\n4,5\n6,7\n", { v: [5, 7] }, /left out 1 line above line 4/, { header: 4 }],
    [
      "TOA5,CR\nrec,t\nRN,Deg C\n,Avg\n0,1\n1,2\n2,3\n",
      { t: [1, 2, 3] },
      /left out 1 line above line 2/,
      { header: 2 },
    ],
    ["t\nK\n1\n2\n", { t: [1, 2] }, /took line 2 for units.*firstRow: 2/, { firstRow: 3 }],
  ])("%j", async (text, columns, message, options) => {
    expect(await read(text)).toMatchObject({ columns, warnings: [expect.stringMatching(message)] });
    expect(await read(text, options)).toMatchObject({ columns, warnings: [] });
  });
});

test("whatever stands above a table, no row of it is lost or gained without a warning", async () => {
  const name = fc.oneof(fc.stringMatching(/^[a-h]{3,6}$/), fc.integer({ min: 1990, max: 2030 }).map(String));
  const cell = fc.oneof(
    { weight: 8, arbitrary: fc.integer({ min: -9999, max: 9999 }).map((n) => String(n / 100)) },
    fc.constantFrom("", "n/a", "lost"),
  );
  const note = fc.constantFrom("Title", "Title,,,", "# note", "", "By,me", "Rows,5", ",,,", "Date,2020-01-01,,");
  const property = fc.asyncProperty(
    fc.array(note, { maxLength: 4 }),
    fc.uniqueArray(name, { minLength: 3, maxLength: 3 }),
    fc.array(fc.tuple(cell, cell, cell), { minLength: 2, maxLength: 8 }),
    async (notes, names, rows) => {
      const lines = [...notes, ["site", ...names], ...rows.map((row, i) => [`s${i}`, ...row])];
      const { columns, warnings } = await read(lines.join("\n")).catch(({ message }) => ({ warnings: [message] }));
      if (warnings.some((message) => /set (delimiter or )?(header|firstRow)/.test(message))) return;
      expect(columns.site).toEqual(rows.map((_, i) => `s${i}`));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 300 });
});

describe("a row of units becomes attrs", () => {
  test.each([
    ["t,lat,sst\nUTC,degrees_north,degree_C\n2020-01-01,10,20\n", [undefined, "degrees_north", "degree_C"]],
    ["site,v,w\n,(m/s),[kg m-2]\nA,1,2\n", [undefined, "m/s", "kg m-2"]],
    ["a,b,c\nm,1,µg/L\n--,--,--\n2,3,4\n", ["m", "1", "µg/L"]],
    ["#YY  WSPD\n#yr  m/s\n2020  5.5\n", ["yr", "m/s"]],
  ])("%j", async (text, units) => {
    const { dataset, warnings } = await read(text);
    expect([unitsOf(dataset), dataset.sizes.row, warnings]).toEqual([units, 1, []]);
  });

  test("also over dims, but not if it is a label and one word", async () => {
    expect((await read("k,v\n,kg\na,1\n", { dims: ["k"] })).dataset.get("v").attrs).toEqual({ units: "kg" });
    expect((await read("who,size\nAnn,M\nBo,38\nCy,40\n")).columns.size).toEqual(["M", "38", "40"]);
  });
});

describe("columns aligned with spaces", () => {
  test.each([
    [" 1  10\n10   1\n", { column_1: [1, 10], column_2: [10, 1] }],
    ["# means, by month\nyear  ppm\n1958  315.7\n 959   12\n", { year: [1958, 959], ppm: [315.7, 12] }],
    ["#   x     y\n  0.5    -1\n   10     2\n", { x: [0.5, 10], y: [-1, 2] }],
    ["Rainfall\n\nday    mm\n---  ----\n  1   1,5\n 12  10,2\n", { day: [1, 12], mm: [1.5, 10.2] }],
    ["city      mean t\nNew York    12.5\nAyr          9.0\n", { city: ["New York", "Ayr"], "mean t": [12.5, 9] }],
    ["a   b   c\n1   2   3\n4       6\n7   8   9\n", { a: [1, 4, 7], b: [2, NAN, 8], c: [3, 6, 9] }],
    ['"n" "x"\n"A b" 1\n"C" 2\n', { n: ["A b", "C"], x: [1, 2] }],
    ["id x y\np 1 2\nq 3 4\n", { id: ["p", "q"], x: [1, 3], y: [2, 4] }],
    ["% Land\n%\n% Year, Mean\n\n 1850   -0.5\n 1851    0.2\n", { Year: [1850, 1851], Mean: [-0.5, 0.2] }],
    ["time                 v\n2020-01-01 12:00   1.5\n", { time: [Date.UTC(2020, 0, 1, 12)], v: [1.5] }],
    ["address\n12 Main St  Apt 4\n7 Low Rd  Flat 2\n", { address: ["12 Main St  Apt 4", "7 Low Rd  Flat 2"] }],
    ["room name\nRoom 12\nRoom 7\n", { "room name": ["Room 12", "Room 7"] }],
  ])("%j", async (text, columns) => {
    const found = await read(text);
    expect([found.columns, found.warnings]).toEqual([columns, []]);
  });

  test("are told from the content, and later rows may outgrow their places", async () => {
    const { columns } = await readTable(`a   b\n${"1   2\n".repeat(30_000)}12345678 9\n1 200\n`);
    expect([columns.a.slice(30_000), columns.b.slice(30_000)]).toEqual([
      [12345678, 1],
      [9, 200],
    ]);
  });
});

describe("lines that are left out are counted", () => {
  test.each([
    ["a,b\n1,2\n# 3,4\n#5\n# end\n6,7\n", {}, /left out 2 lines that a # marks/],
    ["a,b\n1,2\n\ufeffa,b\r\n6,7\n", {}, /left out 1 line of the header over again/],
    ["a   b\n1   2\n6   7\n\nDivide these by 100\n", {}, /left out 1 line of notes/],
    ["a,b\n1,2\n6,7\n\nSource: the town\nAll in kg,\n", {}, /left out 2 lines of notes/],
    ["a,b\n1,2\n3\n4,5,6\n6,7\n", { ragged: "skip" }, /left out 2 rows with too few or too many cells/],
    ["a,b\n1,2\nSubtotal,2\n6,7\nTotal,9\n", { totals: "skip" }, /left out 2 rows of totals/],
  ])("%j", async (text, options, message) => {
    const { columns, warnings } = await read(text, options);
    expect([columns, warnings]).toEqual([{ a: [1, 6], b: [2, 7] }, [expect.stringMatching(message)]]);
  });

  test.each(["é a", "a very long name of a column", "日本", '"a"'])(
    "the header %s, but no row that starts like it",
    async (name) => {
      const start = name.replaceAll('"', "");
      const { columns, warnings } = await read(`${name},b\nx,2\n ${name},b\n${name},7\n`);
      expect([columns, warnings]).toEqual([
        { [start]: ["x", start], b: [2, 7] },
        [expect.stringMatching(/1 line of the header/)],
      ]);
    },
  );

  test("but a row with only its first cell is one", async () => {
    expect((await read("a,b\nx y,\nno-go,\nz,1\n")).columns).toEqual({ a: ["x y", "no-go", "z"], b: [NAN, NAN, 1] });
  });

  test("but a rank such as #1 starts a row", async () => {
    expect((await read("rank,n\n#1,9\n#A2,8\n3,7\n4,6\n")).columns).toEqual({
      rank: ["#1", "#A2", "3", "4"],
      n: [9, 8, 7, 6],
    });
  });
});

describe("text in another code page is not garbled in silence", () => {
  const table = (hex) => Buffer.concat([Buffer.from("s,n\n"), Buffer.from(hex, "hex"), Buffer.from(",1\n")]);
  test.each([
    ["shift_jis", "938c8b9e", "東京"],
    ["shift_jis", "926a", "男"],
    ["shift_jis", "8f97", "女"],
    ["shift_jis", "966b8a4393b9", "北海道"],
    ["shift_jis", "836583588367", "テスト"],
    ["gbk", "c4d0", "男"],
    ["windows-1251", "c4e0", "Да"],
    ["windows-1250", "5772 6f63 b361 77".replaceAll(" ", ""), "Wrocław"],
  ])("%s %s", async (encoding, hex, text) => {
    const said = await read(table(hex)).then(
      ({ warnings }) => String(warnings),
      ({ message }) => message,
    );
    expect(said).toMatch(/not UTF-8.*shift_jis/);
    expect(await read(table(hex), { encoding })).toMatchObject({ columns: { s: [text] }, warnings: [] });
  });

  test("and Western text gives no warning", async () => {
    const text = "s,n\nit\x92s \x93\xe9t\xe9\x94 \x96 5 \xb0C,1\nS\xe3o Jo\xe3o \xe0 \xa35,2\n\xd6l \xb5m\xb2,3\n";
    expect(await read(Buffer.from(text, "latin1"))).toMatchObject({
      columns: { s: ["it’s “été” – 5 °C", "São João à £5", "Öl µm²"] },
      warnings: [],
    });
  });
});
