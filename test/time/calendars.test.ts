import { tmpdir } from "node:os";
import { expect, test } from "vitest";
import { DataArray } from "xhist";
import { dice, forSeeds } from "../generate.js";
import { python } from "../io/fixtures.js";
import { needs, runs } from "../needs.js";

const CALENDARS = ["standard", "julian", "proleptic_gregorian", "noleap", "all_leap", "360_day"];
const times = (values, attrs) => new DataArray(values, { dims: ["time"], attrs });

needs("Python with cftime", runs("/usr/bin/python3", "-c", "import cftime, xarray, netCDF4, zarr"))("cftime", () => {
  test.each(CALENDARS)(
    "gives the same dates and parts in the %s calendar",
    (calendar) => {
      const random = dice(calendar.length);
      for (const [units, reach] of [
        ["days since 1582-10-01", 400],
        ["days since 0001-01-01 12:00", 8e5],
        ["hours since 1850-02-28", 3e6],
      ]) {
        const values = Array.from({ length: 300 }, () => random.int(0, 4 * reach) / 4);
        const script = `import cftime
dates = cftime.num2date(${JSON.stringify(values)}, "${units}", "${calendar}")
print(json.dumps([[d.isoformat(), d.year, d.month, d.day, d.dayofyr, d.hour, d.minute] for d in dates]))`;
        const want = python(tmpdir(), script);
        const { dt } = times(values, { units, calendar });
        const got = [dt.iso(), dt.year, dt.month, dt.day, dt.dayofyear, dt.hour, dt.minute].map((part) =>
          part.toArray(),
        );
        expect(values.map((_, i) => got.map((part) => part[i]))).toEqual(want);
      }
    },
    30_000,
  );
});

test("the proleptic Gregorian calendar is that of Date", () => {
  forSeeds(200, (random) => {
    const day = random.int(-700_000, 2_900_000);
    const { dt } = times([day], { units: "days since 1970-01-01", calendar: "proleptic_gregorian" });
    const date = new Date(day * 864e5);
    expect([dt.iso().item(), dt.dayofweek.item()]).toEqual([
      date.toISOString().slice(0, 19),
      (date.getUTCDay() + 6) % 7,
    ]);
  });
});

test("in every calendar, a time's own text selects it", () => {
  forSeeds(200, (random) => {
    const attrs = {
      units: random.pick(["days since 1850-01-01", "hours since 2000-3-1 06:00"]),
      calendar: random.pick(CALENDARS),
    };
    const start = random.int(-1e5, 1e5);
    const time = times(
      [0, 1, 2].map((k) => start + k / 4),
      attrs,
    );
    const series = new DataArray([7, 8, 9], { dims: ["time"], coords: { time } });
    expect(series.sel({ time: time.dt.iso().values[1] }).values[0]).toBe(8);
  });
});

test("the hours in a zone are those that Intl gives", () => {
  forSeeds(200, (random) => {
    const timeZone = random.pick(["Europe/Berlin", "America/St_Johns", "Australia/Lord_Howe", "Asia/Kathmandu"]);
    const date = new Date(random.int(0, 2e6) * 9e5);
    const want = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" }).format(date);
    expect(times([date], { timezone: timeZone }).dt.iso().item().slice(0, 19)).toBe(want.replace(" ", "T"));
  });
});
