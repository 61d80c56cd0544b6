import { writeFileSync } from "node:fs";
import { Table, TimestampMillisecond, tableToIPC, vectorFromArray } from "apache-arrow";
import { beforeAll, describe, expect, test } from "vitest";
import { axis, concat, DataArray, Dataset, Histogram, histogram, slice } from "xhist";
import { evaluate, histogramFiles } from "xhist/engine";
import { openDataArray, openDataset, save, toBytes } from "xhist/io";
import { plot } from "xhist/plot";
import { scratch } from "../cli/process.js";
import { expectRefusal, heard } from "../generate.js";

/** A year of daily values, which count its days, with times in days since its start. */
function year(number, calendar = "360_day") {
  const days = Array.from({ length: 360 }, (_, day) => day);
  const time = new DataArray(
    days.map((day) => day + 0.5),
    { dims: ["time"], attrs: { units: `days since ${number}-01-01`, calendar } },
  );
  return new DataArray(days, { dims: ["time"], coords: { time }, name: "tas" });
}

const both = concat([year(2001), year(2002)], "time");
const { path, start } = scratch({ "local.csv": "when\n2021-03-28 01:30\n2021-03-28T03:30\n2021-03-28T03:30Z\n" });
const files = ["2001.nc", "2002.nc"].map((name) => path(name));

beforeAll(async () => {
  await save(year(2001), files[0]);
  await save(year(2002), files[1]);
  await save(both, path("both.nc"));
});

describe("a model calendar", () => {
  test("joins in the first array's units, and refuses another calendar", () => {
    expect(both.coords.time.values.at(-1)).toBe(719.5);
    expectRefusal(() => concat([year(2001), year(2002, "noleap")], "time"), /360_day calendar in one and noleap/);
  });

  test("selects, groups and resamples by its own dates", () => {
    expect(both.sel({ time: "2002-02-30" }).toArray()).toEqual([59]);
    expect(both.sel({ time: slice("2001-12", "2002-01") }).size).toBe(60);
    expect(both.groupby("time.month").count().toArray()).toEqual(new Array(12).fill(60));
    const seasons = both.resample({ time: "season" }).count();
    expect(seasons.toArray()).toEqual([60, 90, 90, 90, 90, 90, 90, 90, 30]);
    expect(seasons.coords.time.dt.iso().values[0]).toBe("2000-12-01T00:00:00");
    expectRefusal(() => both.resample({ time: "week" }).sum(), /no weeks; use "7 days"/);
  });

  test("converts durations, and subtracts to milliseconds", () => {
    const { time } = both.coords;
    const lead = new DataArray(36, { attrs: { units: "hours" } });
    const data = new Dataset({ tas: both, lead });
    for (const later of [time.add(lead), evaluate("time + lead", data)])
      expect(later.dt.iso().values[0]).toBe("2001-01-03T00:00:00");
    expect(time.add(lead).sub(time).values[0]).toBe(36 * 36e5);
    expect(evaluate("time + lead - time", data).values[0]).toBe(36 * 36e5);
    expect(evaluate("time + (time + lead - time) / 3", data).values[0]).toBe(1);
  });

  test("is the same in expressions and in the engine, whose files may count from different dates", async () => {
    const where = 'month(time) == 2 & time >= "2001-02-30"';
    expect(
      evaluate(where, new Dataset({ tas: both }))
        .sum()
        .item(),
    ).toBe(31);
    const bins = axis.time("2001", "2003", "year");
    const counted = await histogramFiles(files, { variables: ["time"], bins: [bins], where });
    expect(counted.toArray()).toEqual([1, 30]);
    expect(histogram(both.coords.time, { bins }).coords.time_bins.equals(counted.coords.time_bins)).toBe(true);
    const steps = await histogramFiles(files, { variables: ["tas"], bins: 2, dims: [] });
    expect(steps.coords.time.toArray()).toEqual(both.coords.time.toArray());
  });

  test("is the same in the command", async () => {
    await start("convert both.nc part.nc --sel time=2002..2002").ended;
    expect((await openDataArray(path("part.nc"))).size).toBe(360);
    await start("hist 2001.nc 2002.nc --var time --bins quarter --range 2001-02-30, -o quarters.nc").ended;
    expect((await openDataArray(path("quarters.nc"))).hist.removeFlow().toArray()).toEqual(new Array(8).fill(90));
    expect((await start("info both.nc").ended).out).toContain("2001-01-01T12:00:00 … 2002-12-30T12:00:00");
  });

  test("is drawn with dates", async () => {
    const svg = await plot(histogram(both.coords.time, { bins: axis.time("2001", "2003", "month") }));
    expect(svg).toMatch(/>Jul<.*>2002</s);
    expect(svg).not.toContain("days since");
  });
});

describe("a timezone", () => {
  const instants = ["2021-03-28T00:30Z", "2021-03-28T01:30Z"].map((text) => new Date(text));
  const when = vectorFromArray(instants.map(Number), new TimestampMillisecond("Europe/Berlin"));
  const zoned = tableToIPC(new Table({ when }), "file");

  test("of a column warns, unless the option says what to do with it", async () => {
    const hours = (timezone) => heard(async () => (await openDataArray(zoned, { timezone })).dt.hour.toArray());
    expect(await hours(undefined)).toEqual([[0, 1], [expect.objectContaining({ code: "ASSUMED" })]]);
    expect(await hours("file")).toEqual([[1, 3], []]);
    expect(await hours("UTC")).toEqual([[0, 1], []]);
    expect(await hours("Asia/Tokyo")).toEqual([[9, 10], []]);
    await expect(hours("Berlin")).rejects.toThrow(/unknown timezone "Berlin"/);
  });

  test.each(["local time", "Eastern Standard Time", 1])(
    "that is only a remark, as %j, leaves UTC and warns",
    async (timezone) => {
      const times = new DataArray(instants, { attrs: { timezone } });
      expect(await heard(() => times.dt.hour.toArray())).toEqual([
        [0, 1],
        [expect.objectContaining({ code: "ASSUMED" })],
      ]);
      const saved = await openDataArray(await toBytes(histogram(times, { bins: 2 }), { format: "arrow" }));
      expect(saved.toArray()).toEqual([1, 1]);
      expectRefusal(() => axis.time("2021", "2022", "year", { timezone }), /IANA/);
    },
  );

  test("that is misspelt is refused", () => {
    expectRefusal(() => new DataArray(instants, { attrs: { timezone: "Europe/Berln" } }).dt.hour, /unknown timezone/);
  });

  test("is that of texts without an offset, in a file too", async () => {
    const read = await openDataset(path("local.csv"), { timezone: "Europe/Berlin" });
    expect(read.get("when").toArray()).toEqual([...instants, new Date("2021-03-28T03:30Z")]);
    expect(evaluate('hour(when) * (when >= "2021-03-28T03:00")', read).toArray()).toEqual([0, 3, 5]);
    await start("hist local.csv --var when --bins day --timezone America/Lima -o days.arrow").ended;
    expect((await openDataArray(path("days.arrow"))).hist.edges({ flow: false }).dt.iso().toArray()).toEqual([
      "2021-03-27T00:00:00-05:00",
      "2021-03-28T00:00:00-05:00",
      "2021-03-29T00:00:00-05:00",
    ]);
  });

  test.each(["arrow", "parquet", "netcdf", "netcdf3", "zarr"])(
    "is kept by %s, as are bins in days since a date",
    async (format) => {
      const bins = axis.time("2021-03-27", "2021-03-30", "day");
      const days = new DataArray([26.5, 27], { attrs: { units: "days since 2021-03-01" } });
      for (const times of [new DataArray(instants, { attrs: { timezone: "Europe/Berlin" } }), days]) {
        const h = histogram(times, { bins });
        const again = await openDataArray(await toBytes(h, { format }));
        expect(again.hist.edges().dt.iso().toArray()).toEqual(h.hist.edges().dt.iso().toArray());
      }
    },
  );
});

test("a year beside dates is refused, not taken for milliseconds", () => {
  const dates = new DataArray([new Date("2020-06-01")]);
  expectRefusal(() => dates.gt(2020), /for the year, write "2020"/);
});

test("steps without labels are not added up where their times differ", async () => {
  const run = (day) => {
    const XTIME = new DataArray([0, 60], { dims: ["Time"], attrs: { units: `minutes since 2020-01-0${day}` } });
    return new DataArray([[1], [2]], { dims: ["Time", "x"], coords: { XTIME }, name: "T2" });
  };
  for (const day of [1, 2]) writeFileSync(path(`run${day}.nc`), await toBytes(run(day), { format: "netcdf" }));
  const job = histogramFiles(path("run?.nc"), { variables: ["T2"], bins: 2, dims: ["x"] });
  await expect(job).rejects.toThrow(/"XTIME" gives it other times .*; sum over it/);
});

describe("a duration", () => {
  const time = new DataArray([0, 10], {
    dims: ["time"],
    attrs: { units: "days since 2001-01-01", calendar: "noleap" },
  });
  const lead = new DataArray(12, { attrs: { units: "hours" } });
  const since = time.sub(time.min());
  const data = new Dataset({ t: time, lead, since });

  test.each([
    ["t + 2 * lead", () => time.add(lead.mul(2)), [1, 11]],
    ["t + (lead + lead)", () => time.add(lead.add(lead)), [1, 11]],
    ["t + -lead", () => time.add(lead.neg().max()), [-0.5, 9.5]],
    ["t + lead / 24", () => time.add(lead.div(24)), [0.5, 10.5]],
    ["t + since / 2", () => time.add(DataArray.from(structuredClone(since)).div(2)), [0, 15]],
    ["t + since / 86400000", () => time.add(since.div(864e5)), [0, 20]],
    ["since > lead", () => since.gt(lead), [false, true]],
    ["lead + since", () => lead.add(since), [12, 252]],
  ])("keeps its unit in %s", async (expression, compute, want) => {
    expect(await heard(() => [compute().toArray(), evaluate(expression, data).toArray()])).toEqual([[want, want], []]);
  });

  test("warns after a factor that may or may not convert it", async () => {
    const [, warnings] = await heard(() => time.add(lead.mul(100)));
    expect(warnings).toEqual([expect.objectContaining({ code: "ASSUMED" })]);
  });
});

test("times in units become dates, unless their calendar has none", () => {
  const days = new DataArray([1], { attrs: { units: "days since 2001-01-01" } });
  expect(days.astype("datetime").toArray()).toEqual([new Date("2001-01-02")]);
  expectRefusal(() => both.coords.time.astype("datetime"), /360_day calendar/);
});

test("a stream takes the units of its first times", () => {
  const stream = new Histogram({ time: axis.time("2001", "2003", "year", { calendar: "360_day" }) });
  for (const number of [2002, 2001]) stream.fill({ time: year(number).coords.time });
  expect(stream.toDataArray().hist.removeFlow().toArray()).toEqual([360, 360]);
});

test("a date is not rounded to the float32 that it is compared with", () => {
  const t = new DataArray(Float32Array.of(58000, 58000.25), {
    attrs: { units: "days since 1850-01-01", calendar: "noleap" },
  });
  expect(evaluate('t >= "2008-11-27T00:02"', new Dataset({ t })).toArray()).toEqual([false, true]);
});

test("bounds in a model calendar are times like their coordinate", async () => {
  const time = year(2001).coords.time.assignAttrs({ bounds: "ends" });
  const ends = new DataArray(
    Array.from(time.values, (day) => [day - 0.5, day + 0.5]),
    { dims: ["time", "end"], coords: { time } },
  );
  const read = await openDataset(await toBytes(new Dataset({ ends }), { format: "netcdf" }));
  expect(read.get("ends").dt.iso().values.at(-1)).toBe("2002-01-01T00:00:00");
});
