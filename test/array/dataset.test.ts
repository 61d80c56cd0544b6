import { describe, expect, test } from "vitest";
import { align, combine, concat, DataArray, Dataset, slice } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { expectRefusal as expectRejection, scratch } from "../engine/fixtures.js";
import { expectRefusal, forSeeds, heard, strictly } from "../generate.js";

const time = Array.from({ length: 6 }, (_, month) => new Date(Date.UTC(2020, month, 15)));
const coords = { time, lat: [60, 20, -20, -60] };
const t = new DataArray(
  new Float64Array(24).map((_, i) => (i === 5 ? Number.NaN : i * i)),
  { dims: ["time", "lat"], shape: [6, 4], coords, attrs: { units: "m/s" } },
);
const area = new DataArray([1, 2, 2, 1], { dims: ["lat"], coords: { lat: coords.lat } });
const data = new Dataset({ t, area }, { attrs: { title: "run" } });
const sales = Dataset.fromRecords([
  { shop: "b", day: "2024-03-01", sold: 2 },
  { shop: "a", day: "2024-04-02", sold: null },
  { shop: "b", day: "2024-04-03", sold: 5 },
]);

describe("a Dataset does what its arrays do", () => {
  test.each(
    Object.entries({
      mean: (own) => own.mean("time"),
      quantile: (own) => own.quantile([0.2, 0.7], ["time"]),
      polyfit: (own) => own.polyfit("time", 1),
      ffill: (own) => own.ffill("time"),
      diff: (own) => own.diff("time"),
      roll: (own) => own.roll({ time: 2 }, { rollCoords: true }),
      interp: (own) => own.interp({ time: ["2020-02-01"] }),
      dropna: (own) => own.dropna("time"),
      sortBy: (own) => own.sortBy("time", { ascending: false }),
      resample: (own) => own.resample({ time: "quarter" }).max(),
      rolling: (own) => own.rolling({ time: 2 }).quantile(0.3),
      coarsen: (own) => own.coarsen({ time: 2 }).sum(),
      weighted: (own) => own.weighted(t.coords.time.dt.daysInMonth).std("time"),
      anomaly: (own) => own.groupby("time.season").sub(own.groupby("time.season").mean()),
      where: (own) => own.where(t.coords.time.dt.month.gt(2), null, { drop: true }),
    }),
  )("%s, and a variable without the dim stays", async (_, change) => {
    const result = await strictly(() => change(data));
    expect(result.get("t").equals(change(t))).toBe(true);
    expect([result.get("area").toArray(), result.attrs]).toEqual([[1, 2, 2, 1], { title: "run" }]);
  });

  test("stack repeats a variable that has some of the dims", () => {
    const points = data.stack({ point: ["time", "lat"] });
    expect(points.get("area").size).toBe(24);
    expect(points.unstack("point").get("t").equals(t)).toBe(true);
  });

  test("a table groups, sorts and is labelled by its own columns", async () => {
    const [byShop, warnings] = await heard(() => sales.groupby("shop").sum());
    expect(byShop.toRecords()).toEqual([
      { shop: "a", sold: 0 },
      { shop: "b", sold: 7 },
    ]);
    expect(warnings).toEqual([{ code: "LEFT_OUT", message: expect.stringMatching(/sum .* leaves out day/) }]);
    expect(sales.drop("shop").resample({ day: "month" }).count().get("sold").toArray()).toEqual([1, 1]);
    expect(sales.groupby(["shop", "day.month"]).max().get("sold").dims).toEqual(["shop", "month"]);
    expect(sales.sortBy(["shop", "sold"]).get("sold").toArray()).toEqual([Number.NaN, 2, 5]);
    expect(sales.swapDims({ row: "day" }).sel({ day: "2024-04" }).sizes).toEqual({ day: 2 });
    expect(Array.from(sales.groupby("shop"), ([shop, rows]) => [shop, rows.sizes.row])).toEqual([
      ["a", 1],
      ["b", 2],
    ]);
    expect(
      sales
        .groupby("shop")
        .map((rows) => rows.pick("sold").max())
        .get("sold")
        .toArray(),
    ).toEqual([Number.NaN, 5]);
  });

  test("names are checked", () => {
    expect(data.rename({ t: "area", area: "t", lat: "y" }).get("t").dims).toEqual(["y"]);
    expectRefusal(() => data.rename({ t: "area" }), /"area" is taken/);
    expectRefusal(() => data.drop(["rain"]), /"rain".*t, area/);
    expectRefusal(() => data.shift({ depth: 1 }), /"depth"/);
  });

  test("concat keeps what all parts share, and align takes Datasets beside arrays", () => {
    const halves = [slice(0, 2), slice(2, null)].map((part) => data.isel({ time: part }));
    expect(concat(halves, "time")).toEqual(data);
    expect(concat([data, data], "run").get("area").dims).toEqual(["run", "lat"]);
    expectRefusal(() => concat([data, data.pick("t")], "time"), /dataset 1 lacks the variable "area"/);
    expect(align([data, area.isel({ lat: [1] })])[0].sizes).toEqual({ time: 6, lat: 1 });
  });
});

describe("combine", () => {
  const cut = (random, size) => {
    const ends = [0, ...Array.from({ length: size - 1 }, (_, i) => i + 1).filter(() => random.chance(0.4)), size];
    return ends.slice(1).map((end, k) => slice(ends[k], end));
  };

  test("any tiles of any variables, in any order, give the whole", () =>
    forSeeds(40, (random) => {
      const [times, lats] = [cut(random, 6), cut(random, 4)];
      const tiles = times.flatMap((own) => lats.map((lat) => data.isel({ time: own, lat })));
      const others = cut(random, 6).map((own) => new Dataset({ u: t.isel({ time: own }).neg() }));
      const whole = combine(random.shuffled([...tiles, ...others])).sortBy("lat", { ascending: false });
      for (const [name, want] of Object.entries({ t, area, u: t.neg() }))
        expect(whole.get(name).equals(want)).toBe(true);
    }));

  test("overlaps, holes, other units and labels that one variable lacks are refused by name", () => {
    const part = (own, lat = slice(0, 4)) => data.isel({ time: own, lat });
    expectRefusal(
      () => combine([part([0, 1]), part([1, 2])]),
      /dataset 0 and dataset 1 overlap along "time".*2020-02-15/,
    );
    expectRefusal(() => combine([data, data]), /overlap/);
    expectRefusal(() => combine([part([0, 2]), part([1, 3])]), /lie among each other/);
    expectRefusal(
      () => combine([part([0], [0, 1]), part([0], [2, 3]), part([1], [0, 1])]),
      /gap.*dataset 2.*dataset 1/,
    );
    const inUnits = (units) => part([1]).map((array, name) => (name === "t" ? array.assignAttrs({ units }) : array));
    expect(combine([part([0]), inUnits("m s-1")]).sizes.time).toBe(2);
    expectRefusal(() => combine([part([0]), inUnits("km/h")]), /"m\/s" in dataset 0, but "km\/h" in dataset 1/);
    expectRefusal(
      () => combine([part([0, 1]), new Dataset({ u: t })]),
      /dataset 0 and dataset 1: labels along "time" differ/,
    );
  });

  test("a stretch of time that no part has is refused unless it is allowed, and snapshots and tables join", () => {
    const parts = [slice(0, 2), slice(4, 6)].map((own) => data.isel({ time: own }));
    expectRefusal(
      () => combine(parts),
      /gap between dataset 0, which ends at 2020-02-15, and dataset 1.*gaps: "allow"/,
    );
    expect(
      combine(parts, { gaps: "allow" })
        .get("t")
        .equals(t.isel({ time: [0, 1, 4, 5] })),
    ).toBe(true);
    expectRefusal(() => combine(parts, { gaps: true }), /gaps must be/);
    expect(
      combine([1, 0].map((own) => data.pick("t").isel({ time: own })))
        .get("t")
        .equals(t.isel({ time: [0, 1] })),
    ).toBe(true);
    expect(combine([sales, sales]).sizes).toEqual({ row: 6 });
  });
});

describe("opening several files", async () => {
  const path = scratch();
  for (const [k, own] of [slice(0, 1), slice(1, 4), slice(4, 6)].entries())
    await save(data.isel({ time: own }), path(`t_${2 - k}.nc`));
  await save(new Dataset({ u: t.neg() }), path("u.arrow"));
  const point = (values) => new DataArray(values, { dims: ["stop"] });

  test.each([
    {},
    { isel: { time: [5, 0, 5], lat: -1 } },
    { isel: { time: slice(null, null, -2) } },
    { sel: { time: slice("2020-03", "2020-05"), lat: [-20, 60] } },
    { sel: { time: new Date("2020-04-20") }, method: "nearest" },
    { sel: { time: slice("1990", "1991") } },
    { isel: { time: point([4, 0]), lat: point([1, 3]) } },
  ])("a selection applies to the whole: %j", async ({ isel = {}, sel = {}, ...options }) => {
    const opened = await strictly(() => openDataset([path("t_*.nc"), path("u.arrow")], { isel, sel, ...options }));
    for (const [name, whole] of Object.entries({ t, u: t.neg() }))
      expect(opened.get(name).equals(whole.isel(isel).sel(sel, options))).toBe(true);
  });

  test("an overlap matters only within the selection", async () => {
    await save(data.isel({ time: [3, 4] }), path("overlap.nc"));
    const files = [path("t_*.nc"), path("overlap.nc")];
    expect((await openDataset(files, { sel: { time: slice("2020-01", "2020-03") } })).sizes.time).toBe(3);
    await expectRejection(openDataset(files, { isel: { lat: 0 } }), "MISMATCH", /overlap along "time"/);
  });

  test.each([{}, { sel: { time: slice("2020-03", "2020-05") } }])(
    "a file that is missing is named: %j",
    async (part) => {
      const files = path("t_[02].nc");
      await expectRejection(
        openDataset(files, part),
        "MISMATCH",
        /gap between .*t_2\.nc.*t_0\.nc, which starts at 2020-05-15/,
      );
      expect((await strictly(() => openDataset(files, { ...part, gaps: "allow" }))).sizes.time).toBe(part.sel ? 1 : 3);
    },
  );

  test("a path that exists is no pattern, and errors name the files", async () => {
    await save(area, path("t_?.arrow"));
    expect((await openDataArray(path("t_?.arrow"))).size).toBe(4);
    expect((await openDataArray(path("[tu]*.nc"), { variable: "t" })).shape).toEqual([6, 4]);
    await expectRejection(openDataArray(path("t_*.nc")), "AMBIGUOUS", /several variables/);
    await expectRejection(openDataset(path("v_*.nc")), "NOT_FOUND", /no file matches/);
    await expectRejection(openDataset([path("t_1.nc"), path("t_1.nc")]), "MISMATCH", /t_1\.nc and .*t_1\.nc overlap/);
    await expectRejection(openDataset(path("t_*.nc"), { variables: ["rain"] }), "UNKNOWN_NAME", /"rain"/);
    await save(sales, path("a.csv"));
    await save(sales.drop("sold"), path("b.csv"));
    await expectRejection(openDataset(path("?.csv"), { variables: ["sold"] }), "UNKNOWN_NAME", /b\.csv/);
  });
});
