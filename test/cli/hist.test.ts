import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compare, DataArray, Dataset, histogram, histogram2d, slice } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { COADS, records, scratch } from "./process.js";

const SALES = `city,price,unit price (€),a=b,2020,day
Oslo,1,2,5,1,2020-01-05
Lima,2.5,2,6,1,2020-01-31
Oslo,4,3,7,2,2020-02-01
Oslo,9,5,8,2,2020-03-31
`;
const { ok, refused, path } = scratch({
  "sales.csv": SALES,
  "part-1.csv": "x\n1\n2\n",
  "part-2.csv": "x\n2\n",
  "part-3.csv": "\0\0\0\0\0\0\0\0\0",
  "hostile.csv": 'label\n=1+1\n<script>alert(1)</script>\n"\x1b[31mred"\n',
});
const counts = ({ out }) => records(out).map((row) => Object.values(row).at(-1));

describe.concurrent("hist", () => {
  test("one --bins for all leaves texts alone, and a part of a date gets a bin for each value", async () => {
    expect(counts(await ok("hist sales.csv --var city --var price --bins 2 --range 0,10"))).toEqual([2, 1, 1, 0]);
    expect(counts(await ok("hist sales.csv --var month(day)"))).toEqual([2, 1, 1]);
    expect(histogram2d(["a", "b", "b"], [0, 0, 1], { bins: 2 }).toArray()).toEqual([
      [1, 0],
      [1, 1],
    ]);
  });

  test("--by, --sel, --mean and --bins integer", async () => {
    expect(counts(await ok("hist sales.csv --var price --bins 0,3,9 --by city --by day=month"))).toEqual([
      1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1,
    ]);
    expect(counts(await ok("hist sales.csv --var price --bins integer --where 'price < 9'"))).toEqual([1, 1, 0, 1]);
    expect(counts(await ok("hist sales.csv --var price --bins integer --range 2,4"))).toEqual([1, 0, 1]);
    const means = records((await ok("hist sales.csv --var city --mean '2 * price'")).out);
    expect(means.map(({ count, mean }) => [count, mean])).toEqual([
      [3, expect.closeTo(28 / 3, 12)],
      [1, 5],
    ]);
    const north = await openDataArray(COADS, { variable: "sst", sel: { month: 7, lat: slice(0, 90) } });
    expect(counts(await ok(`hist '${COADS}' --var sst --bins 3 --sel month=7 --sel lat=0..90`))).toEqual([
      ...histogram(north, { bins: 3 }).values,
    ]);
    await refused("hist sales.csv --var price --by day=moth", /period in --by/);
  });

  test("compare gives a row for each kept label", async () => {
    for (const name of ["sst", "air"])
      await ok(`hist '${COADS}' --var t=${name} --bins 9 --range -3,33 --dims lat,lon -o compared-${name}.arrow`);
    const [a, b] = await Promise.all(["sst", "air"].map((name) => openDataArray(path(`compared-${name}.arrow`))));
    const rows = records((await ok("compare compared-sst.arrow compared-air.arrow")).out);
    expect(rows.map(({ ks }) => ks)).toEqual(compare(a, b).get("ks").toArray());
  });

  test("equals the library on real data, and stats equals the accessor", async () => {
    await ok(
      `hist '${COADS}' --var sst --bins 72 --range -3,33 --dims lat,lon --weights 'cos(lat * pi / 180)' -o sst.nc`,
    );
    const sst = await openDataArray(COADS, { variable: "sst" });
    const weights = sst.coords.lat.mul(Math.PI / 180).cos();
    const expected = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"], weights });
    const h = await openDataArray(path("sst.nc"));
    expect([h.name, h.dims]).toEqual(["sst_histogram", ["month", "sst_bins"]]);
    expect(h.sub(expected).abs().max().item()).toBeLessThan(1e-9);

    const rows = records((await ok("stats sst.nc --quantile 0.25,0.75 --interval 0.9")).out);
    const july = h.sel({ month: 7 }).hist;
    expect(rows).toHaveLength(12);
    expect(rows[6]).toEqual({
      month: 7,
      count: july.integral().item(),
      mean: july.mean().item(),
      std: july.std().item(),
      median: july.median().item(),
      "quantile_0.25": july.quantile(0.25).item(),
      "quantile_0.75": july.quantile(0.75).item(),
      confidence_low: july.interval(0.9).get("confidence_low").item(),
      confidence_high: july.interval(0.9).get("confidence_high").item(),
    });
  });

  test("a pipe gets the tidy table, from standard input too", async () => {
    const { out, err } = await ok(
      "hist - --var price --bins 0,2,5 --flow --where 'price > 1' --where 'price != 4'",
      SALES,
    );
    expect([out, err]).toEqual(["price_bins,price_histogram\n-Infinity,0\n0,0\n2,1\nInfinity,1\n", ""]);
  });

  test("takes odd column names as typed", async () => {
    const { out } = await ok(
      "hist sales.csv --var 'unit price (€)' --bins 1 --var a=b --bins 1 --weights 'unit price (€)'",
    );
    expect(records(out).map(Object.values)).toEqual([[2, 5, 12, 42]]);
  });

  test("--bins and --range go with the --var before them", async () => {
    await ok("hist sales.csv --var 'twice=2 * price' --bins 0,6,20 --var 2020 --bins 2 --range 0,4 -o two.arrow");
    const h = (await openDataArray(path("two.arrow"))).transpose("twice_bins", "2020_bins");
    expect(Array.from(h.hist.edges("2020").values)).toEqual([0, 2, 4]);
    expect(h.toArray()).toEqual([
      [2, 0],
      [0, 2],
    ]);
  });

  test("has log bins, calendar bins and densities", async () => {
    expect(counts(await ok("hist sales.csv --var price --bins log:2 --range 1,9"))).toEqual([2, 2]);
    expect(counts(await ok("hist sales.csv --var day --bins month --range 2020-01,2020-04"))).toEqual([2, 1, 1]);
    expect(counts(await ok("hist sales.csv --var day --bins month"))).toEqual([2, 1, 1]);
    expect(counts(await ok("hist sales.csv --var day --bins month --range 2020-02,"))).toEqual([1, 1]);
    expect(counts(await ok("hist sales.csv --var day --bins month --where 'price < 5'"))).toEqual([2, 1]);
    expect(counts(await ok("hist sales.csv --var day --bins month --where 'price == 4'"))).toEqual([1]);
    await refused(
      "hist sales.csv --var price --bins month",
      /is for dates, which "price" is not; .* --type "price=datetime"/,
    );
    const { out } = await ok("hist sales.csv --var price --bins 0,2,10 --density");
    expect(records(out).map((row) => row.price_pdf)).toEqual([1 / 8, 3 / 32]);
  });

  test("expands patterns, and skips a broken file only if asked to", async () => {
    await refused("hist part-*.csv --var x", /part-3\.csv/);
    const result = await ok("hist part-*.csv --var x --bins 2 --threads 2 --skip-unreadable");
    expect(counts(result)).toEqual([1, 2]);
    expect(result.err).toMatch(/left out 1 file .*part-3\.csv/);
  });

  test("labels stay text in CSV, a terminal and a page", async () => {
    const [csv, text] = await Promise.all(
      ["csv", "text", "html -o hostile.html"].map((to) => ok(`hist hostile.csv --var label --to ${to}`)),
    );
    expect(csv.out).toContain("\n'=1+1,1\n");
    expect(text.out).toContain("\\u001b[31mred");
    expect(text.out).not.toContain("\x1b");
    expect(readFileSync(path("hostile.html"), "utf8")).toMatch(/^(?!.*<script).*&lt;script/s);
  });
});

describe.concurrent("stats", () => {
  test("reads Arrow from a pipe", async () => {
    const { bytes } = await ok("hist sales.csv --var price --bins 0,2,10 --to arrow");
    expect(records((await ok("stats -", bytes)).out)).toMatchObject([{ count: 4, mean: (1 + 3 * 6) / 4 }]);
  });

  test("reads a CSV of equal bins with a warning, and refuses other bins", async () => {
    const { out, err } = await ok("stats - --flow", "x_bins,n,n_variance\n-Infinity,1,1\n0,1,1\n2,3,5\nInfinity,0,0\n");
    expect(records(out)).toMatchObject([{ count: 5, mean: 2.5 }]);
    expect(err).toMatch(/taken as equal, up to 4;/);
    await refused("stats -", /does not say where the last of x_bins ends/, "x_bins,n\n0,1\n1,1\n5,1\n");
  });

  test("summarises each of several variables, or one in each bin of the others", async () => {
    const named = (name, values) => new DataArray(values, { dims: ["i"], name });
    await save(
      histogram2d(named("x", [0, 0, 3]), named("y", [0, 3, 3]), {
        bins: [
          [0, 2, 4],
          [0, 2, 4],
        ],
      }),
      path("xy.arrow"),
    );
    await save(
      histogram2d(named("x", [0, 0, 3]), named("c", ["a", "b", "b"]), { bins: [[0, 2, 4], null] }),
      path("xc.arrow"),
    );
    const stats = async (line) => records((await ok(`stats ${line}`)).out);
    expect(await stats("xy.arrow")).toMatchObject([
      { count: 3, x_mean: expect.closeTo(5 / 3), y_mean: expect.closeTo(7 / 3) },
    ]);
    expect(await stats("xy.arrow --var x")).toMatchObject([
      { y_bins: 0, mean: 1 },
      { y_bins: 2, mean: 2 },
    ]);
    expect(await stats("xc.arrow")).toMatchObject([
      { c_bins: "a", count: 1 },
      { c_bins: "b", count: 2 },
    ]);
  });
});

describe.concurrent("files", () => {
  test("info describes a grid and counts the rows of a table", async () => {
    const { out } = await ok(`info '${COADS}'`);
    expect(out).toMatch(/netcdf3 \(month: 12, lat: 90, lon: 180\)/);
    expect(out).toMatch(/lat .* -89 … 89/);
    expect(out).toMatch(/sst +\(month, lat, lon\) +float32 +Sea surface temperature \[degC\]/);
    expect((await ok("info -", SALES)).out).toMatch(/^standard input: csv \(row: 4\).*day +\(row\) +datetime/s);
    const doubtful = await ok("info -", "day,x\n01/02/2020,1\n");
    expect([doubtful.out, doubtful.err]).toEqual([
      expect.stringContaining("(row: ?)"),
      expect.stringContaining("--date-order"),
    ]);
  });

  test("convert keeps a table's columns, and takes parts of a grid", async () => {
    await ok("convert sales.csv sales.parquet");
    const { out } = await ok("convert sales.parquet");
    expect(records(out)).toEqual(records(SALES));
    expect(out).toMatch(/city,price,unit price \(€\),a=b,/);
    await ok(`convert '${COADS}' part.zarr --var air --sel month=7 --sel lat=-3..3`);
    const air = await openDataArray(COADS, { variable: "air", sel: { month: 7, lat: [-3, -1, 1, 3] } });
    expect((await openDataArray(path("part.zarr"))).equals(air)).toBe(true);
  });

  test("convert joins the files of a pattern, and overwrites none of them", async () => {
    await ok("convert - years-1.csv --header 1", "id,2021,2020\na,1,2\n");
    await ok("convert - years-2.csv --header 1", "id,2021,2020\nb,3,4\n");
    expect((await ok("convert years-*.csv --header 1")).out).toBe("id,2021,2020\na,1,2\nb,3,4\n");
    await refused("convert years-*.csv years-2.csv", /would overwrite the input/);
  });

  test("a long table of text shows its first rows", async () => {
    const { out } = await ok("convert - --to text", `x,label\n${"0.123456789,東京\n".repeat(300)}`);
    expect(out.split("\n").slice(0, 3)).toEqual(["row         x  label", "  0  0.123457  東京", "  1  0.123457  東京"]);
    expect(out).toMatch(/\n199 .*\n… and 100 more rows/);
  });

  test("merge adds by label, and names the file that does not fit", async () => {
    const monthly = (month, x, bins = [0, 1, 2]) => histogram([x], { bins }).expandDims({ month: [month] });
    await save(monthly(1, 0.5), path("a.arrow"));
    await save(monthly(1, 1.5), path("b.nc"));
    await save(monthly(2, 1.5), path("c.arrow"));
    await save(monthly(2, 1.5, [0, 1, 3]), path("d.arrow"));
    await ok("merge a.arrow b.nc c.arrow -o sum.arrow");
    expect((await openDataset(path("sum.arrow"))).get("x_histogram").toArray()).toEqual([
      [1, 1],
      [0, 1],
    ]);
    await refused("merge a.arrow d.arrow", /cannot add d\.arrow: .*bins/);
  });

  test("plot draws several files under their names", async () => {
    const h = histogram([1, 2, 2], { bins: 2 });
    await save(h, path("data.arrow"));
    await save(new Dataset({ h, other: h }), path("both.arrow"));
    await save(h.mul(2), path("model.arrow"));
    await ok("plot data.arrow model.arrow --ratio --title 'A <title>' -o compared.svg");
    expect(readFileSync(path("compared.svg"), "utf8")).toMatch(/^(?=.*>data<)(?=.*>model<)(?=.*A &lt;title).*<svg/s);
    await refused("plot both.arrow", /several histograms \(h, other\); name one with --histogram/);
    expect((await ok("plot both.arrow --histogram other")).out).toContain("█");
  });
});
