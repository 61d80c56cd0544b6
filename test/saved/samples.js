// One of each thing that a file can hold. Add to them whatever a release newly stores.
import { axis, DataArray, Dataset, efficiency, histogram, histogram2d, profile } from "xhist";

const energy = new DataArray(
  [
    [-1, 0.5, 0.5, 1.5, 7],
    [0, 1, 2, 3, Number.NaN],
  ],
  { dims: ["run", "event"], coords: { run: ["a", "b"] }, name: "e", attrs: { units: "GeV", long_name: "energy" } },
);
const weights = new DataArray([0.5, 2, 3, 0.25, 4], { dims: ["event"] });
const stack = histogram(energy, { bins: axis.regular(3, 0, 3), dims: ["event"], weights, flow: true });

const along = (values, options) => new DataArray(values, { dims: ["day"], ...options });
const day = [new Date("2020-02-28"), new Date("2020-02-29"), new Date("2020-03-01")];
const dataset = new Dataset(
  {
    float64: along([0.1, Number.NaN, -Infinity], { coords: { day }, variances: [1, 2, 3], attrs: { units: "°C" } }),
    float32: along(Float32Array.of(1.5, Number.NaN, 0)),
    int8: along(Int8Array.of(-128, 0, 127)),
    int16: along(Int16Array.of(-32768, 0, 32767)),
    int32: along(Int32Array.of(-(2 ** 31), 0, 2 ** 31 - 1)),
    int64: along(BigInt64Array.of(-(2n ** 63n), 0n, 2n ** 63n - 1n)),
    uint8: along(Uint8Array.of(0, 1, 255)),
    uint16: along(Uint16Array.of(0, 1, 65535)),
    uint32: along(Uint32Array.of(0, 1, 2 ** 32 - 1)),
    uint64: along(BigUint64Array.of(0n, 1n, 2n ** 64n - 1n)),
    bool: along([true, false, true]),
    string: along(["=é, 🌊", "", null]),
    datetime: along(Float64Array.of(-1, Number.NaN, 1_600_000_000_000.25), { dtype: "datetime" }),
  },
  {
    attrs: {
      text: "Zürich",
      number: 2.5,
      whole: 3,
      special: [Number.NaN, Infinity, -Infinity, -0],
      flag: true,
      nothing: null,
      absent: undefined,
      big: 2n ** 70n,
      date: new Date("2001-02-03T04:05:06.007Z"),
      texts: ["a", "b"],
      typed: Int16Array.of(1, -2),
      nested: { $type: "own", list: [1, { deep: "x" }] },
    },
  },
);

const x = new DataArray([0.5, 0.5, 1.5, 1.5, 1.5, 7], { dims: ["event"], name: "x" });
const y = new DataArray([1, 3, 2, 4, 9, 5], { dims: ["event"], name: "y", attrs: { units: "cm" } });
const filling = { bins: axis.regular(2, 0, 2), flow: true, weights: [1, 3, 2, 1, 1, 0.5] };
const joint = histogram2d(x, y, {
  bins: [
    [0, 1, 2],
    [0, 3, 10],
  ],
});
const marks = new Dataset({
  ratio: joint.div(joint.mul(2)),
  running: joint.cumsum("x_bins"),
  root: joint.sqrt(),
});

const times = (values, attrs) => new DataArray(values, { dims: ["time"], name: "time", attrs });
const local = times([new Date("2024-03-30T23:30Z"), new Date("2024-03-31T21:30Z"), new Date("2024-03-31T22:30Z")], {
  timezone: "Europe/Berlin",
});
const model = times([15, 59, 375], { units: "days since 2000-01-01", calendar: "360_day" });
const rain = (time) => new DataArray([1, 2, 7], { dims: ["time"], coords: { time }, name: "rain" });
const grid = new DataArray(
  [
    [1, 2],
    [3, Number.NaN],
  ],
  { dims: ["lat", "lon"], coords: { lat: [-30, 30], lon: [0, 90] }, name: "sst" },
);

export const SAMPLES = {
  stack,
  dataset,
  marks,
  profile: profile(x, y, filling),
  efficiency: efficiency(histogram(x, { ...filling, where: y.gt(2) }), histogram(x, filling), {
    method: "wilson",
    confidence: 0.9,
  }),
  zone: rain(local),
  "zone-bins": histogram(local, { bins: axis.time("2024-03-31", "2024-04-02", "day") }),
  calendar: rain(model),
  "calendar-bins": histogram(model, { bins: axis.time("2000", "2002", "year") }),
  stacked: grid.stack({ point: ["lat", "lon"] }).dropna("point"),
  by: histogram(rain(model), { bins: [0, 5, 10], by: [{ time: "year" }, "time.season"] }),
  texts: new Dataset({
    code: new DataArray(["007", "12", "2020-01-01"], { dims: ["row"] }),
    n: new DataArray([7, 12, 1], { dims: ["row"] }),
  }),
};
