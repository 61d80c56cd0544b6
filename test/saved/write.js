// Adds the files of a new release: `node test/saved/write.js 0.2`. Those of a release are never written again.
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { axis, DataArray, Dataset, histogram } from "xhist";
import { save } from "xhist/io";

const [release] = process.argv.slice(2);
if (!/^\d+\.\d+$/.test(release)) throw new Error("name the release, as 0.2");
const folder = new URL(`${release}/`, import.meta.url);
mkdirSync(folder);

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

const FILES = {
  "table.arrow": {},
  "tensor.arrow": { layout: "tensor" },
  parquet: {},
  nc: {},
  "classic.nc": { format: "netcdf3" },
  zarr: {},
  csv: {},
};
const write = (data, name, options) => save(data, fileURLToPath(new URL(name, folder)), options);
for (const [ending, options] of Object.entries(FILES)) {
  await write(stack, `stack.${ending}`, options);
  await write(dataset, `dataset.${ending}`, options);
}
await write(stack, "stack.json");
