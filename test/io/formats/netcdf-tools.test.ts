import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { needs, runs } from "../../needs.js";
import {
  COADS,
  cube,
  describeWithPython,
  expectRefusal,
  expectSame,
  python,
  scratch,
  warningsOf,
} from "../fixtures.js";

const file = scratch();
const { NaN: MISSING } = Number;
const FORMATS = ["netcdf", "netcdf3"];

const WRITE = `
with netCDF4.Dataset("model.nc", "w") as f:
    for name, size in {"time": None, "nv": 2, "lat": 1, "lon": 3}.items(): f.createDimension(name, size)
    def add(name, kind, dims, values, fill=None, **attrs):
        v = f.createVariable(name, kind, dims.split(), fill_value=fill); v.setncatts(attrs)
        v.set_auto_maskandscale(False); v[:] = values
    add("time", "f8", "time", [15.5, 45.5], units="days since 2020-01-01", bounds="time_bnds", valid_max=366.0)
    add("time_bnds", "f8", "time nv", [[0, 31], [31, 60]])
    add("lat", "f8", "lat", [10], units="degrees_north"); add("lon", "f8", "lon", [0, 1, 2], units="degrees_east")
    add("psl", "i2", "time lat lon", [[[-100, 0, -32768]], [[100, 1, 2]]], -32768, scale_factor=np.float32(-0.1),
        add_offset=np.float32(1000), valid_range=np.array([-100, 100], "i2"))
    add("tas", "f4", "time lat lon", [[[1, 2, 1e20]], [[4, 5, 6]]], 1e20, valid_range=np.array([0, 10], "f4"))
    add("n", "i2", "time lat lon", [[[1, 2, 3]], [[4, 5, 6]]])
with netCDF4.Dataset("unwritten.nc", "w") as f:
    f.createDimension("n", 2)
    f.createVariable("packed", "i2", ("n",)).scale_factor = 0.5; f["packed"][:1] = [1]
    for name in ["i4", "i8"]: f.createVariable(name, name, ("n",)).units = "seconds since 1970-01-01"; f[name][:1] = [60]
    f.createVariable("crs", "i4", ())
    for name in ["i2", "u1"]: f.createVariable(name, name, ("n",))[:1] = [1]
with netCDF4.Dataset("groups.nc", "w") as f:
    f.createDimension("scan", None)
    f.createVariable("lat", "f4", ("scan",))[:2] = [10, 20]
    f.createGroup("side").createVariable("lon", "f4", ("scan",))[:3] = [1, 2, 3]
    f.createGroup("long").createVariable("v", "f4", ("scan",))[:4] = 0
    v = f.createGroup("obs").createVariable("v", "f4", ("scan",)); v[:1] = [8]; v.coordinates = "lat ../side/lon /no/such"
`;

/** What xarray and netCDF4-python make of each saved file. */
const READ = `
def listed(values): return [None if value != value else float(value) for value in np.ma.filled(values.astype("f8"), np.nan).ravel()]
seen = {}
for kind in ${JSON.stringify(FORMATS)}:
    x, n, ends = xr.open_dataset(kind + ".nc"), netCDF4.Dataset(kind + ".nc"), kind + "-ends.nc"
    dates = lambda name: [date.isoformat() for date in netCDF4.num2date(n[name][:], n["time"].units, n["time"].calendar).ravel()]
    seen[kind] = [
        {"unlimited": list(x.encoding["unlimited_dims"]), **{k: listed(x[k].values) for k in ["psl", "tas", "n"]},
         **{k: [str(date)[:19] for date in x[k].values.ravel()] for k in ["time", "time_bnds"]},
         "ends": {k: listed(v.values) for k, v in xr.open_dataset(ends).items()}},
        {"unlimited": [k for k, dim in n.dimensions.items() if dim.isunlimited()], **{k: listed(n[k][:]) for k in ["psl", "tas", "n"]},
         **{k: dates(k) for k in ["time", "time_bnds"]},
         "ends": {k: listed(v[:]) for k, v in netCDF4.Dataset(ends).variables.items()}},
    ]
    with netCDF4.Dataset(kind + "-grown.nc", "a") as f: f["t"][6] = 1; f["text"][6] = "b" if kind == "netcdf" else np.array("b", "S1")
seen["scipy"] = listed(xr.open_dataset("netcdf3.nc", engine="scipy").tas.values)
print(json.dumps(seen))`;

const along = (values) => new DataArray(values, { dims: ["n"] });
const ENDS = {
  i1: Int8Array.of(-127, 1),
  u1: Uint8Array.of(255, 1),
  i2: Int16Array.of(-32_767, 1),
  u2: Uint16Array.of(65_535, 1),
  i4: Int32Array.of(-2_147_483_647, 1),
  u4: Uint32Array.of(4_294_967_295, 1),
};
const eachEnd = (make) => Object.fromEntries(Object.entries(ENDS).map(([name, values]) => [name, make(values)]));
const BOUNDS = ["2020-01-01", "2020-02-01", "2020-02-01", "2020-03-01"].map((day) => `${day}T00:00:00`);
const TIMES = ["2020-01-16T12:00:00", "2020-02-15T12:00:00"];
const PSL = [1010, 1000, null, 990, Math.fround(999.9), Math.fround(999.8)];
const TAS = [1, 2, null, 4, 5, 6];

describeWithPython("NetCDF that xhist has read and saved", () => {
  let seen = {};
  beforeAll(async () => {
    python(file(), WRITE);
    const text = new DataArray([..."aaaaaa"], { dims: ["time"] });
    for (const format of FORMATS) {
      await save(await openDataset(file("model.nc")), file(`${format}.nc`), { format });
      await save(new Dataset(eachEnd(along)), file(`${format}-ends.nc`), { format });
      await save(new Dataset({ t: cube(), text }), file(`${format}-grown.nc`), { format, unlimited: ["time"] });
    }
    seen = python(file(), READ);
  });

  describe.each(FORMATS)("as %s", (format) => {
    test("means the same to xarray and to netCDF4-python", () => {
      const meaning = {
        ...{ unlimited: ["time"], psl: PSL, tas: TAS, n: [1, 2, 3, 4, 5, 6], time: TIMES, time_bnds: BOUNDS },
        ends: eachEnd((values) => [...values]),
      };
      expect([...seen[format], seen.scipy]).toEqual([meaning, meaning, TAS]);
    });

    test("and to xhist, without a warning", async () => {
      const said = await warningsOf(async () => {
        expectSame(await openDataset(file(`${format}.nc`)), await openDataset(file("model.nc"), { validRange: false }));
        expectSame(await openDataset(file(`${format}-ends.nc`)), new Dataset(eachEnd(along)));
      });
      expect(said).toEqual([]);
    });

    test("can be appended to", async () => {
      const { t, text } = (await openDataset(file(`${format}-grown.nc`), { decode: false })).dataVars;
      expect([[...t.values], text.toArray().join("")]).toEqual([
        [...cube().values, ...new Array(20).fill(1)],
        "aaaaaab",
      ]);
    });

    needs("cdo", runs("cdo", "--version"))("to cdo", () => {
      test("too", async () => {
        const cdo = (...words) => execFileSync("cdo", ["-s", ...words, file(`${format}.nc`)], { encoding: "utf8" });
        const numbers = (name) =>
          cdo("outputf,%.9g", "-setmisstoc,-1", `-selname,${name}`).trim().split(/\s+/).map(Math.fround);
        expect([numbers("psl"), numbers("tas")]).toEqual([PSL, TAS].map((all) => all.map((value) => value ?? -1)));
        expect(cdo("showtimestamp").trim().split(/\s+/)).toEqual(TIMES);
        // A copy has the bounds as cdo understood them, and it would complain of attributes that it does not follow.
        const copy = spawnSync("cdo", ["-s", "copy", file(`${format}.nc`), file("copy.nc")], { encoding: "utf8" });
        const bounds = await openDataArray(file("copy.nc"), { variable: "time_bnds" });
        expect([copy.stderr, [...bounds.values]]).toEqual(["", BOUNDS.map((time) => Date.parse(`${time}Z`))]);
      });
    });
  });

  test("what was never written is missing where it can be, and otherwise warns", async () => {
    const open = async (variable) => [...(await openDataArray(file("unwritten.nc"), { variable })).values];
    const said = await warningsOf(async () => {
      await open("crs");
      expect([await open("packed"), await open("i8"), await open("u1")]).toEqual([
        [1, MISSING],
        [60_000, MISSING],
        [1, 255],
      ]);
      expect([await open("i4"), await open("i2")]).toEqual([
        [60_000, MISSING],
        [1, -32_767],
      ]);
    });
    expect(said).toEqual([expect.stringMatching(/"i2" holds -32767.*never written/)]);
  });

  test("a group finds coordinates in other groups, and an unlimited dim has one length in the file", async () => {
    const v = await openDataArray(file("groups.nc"), { group: "obs" });
    expect([v, v.coords.lat, v.coords.lon].map((own) => own.toArray().map(String).join(" "))).toEqual([
      "8 NaN NaN NaN",
      "10 20 NaN NaN",
      "1 2 3 NaN",
    ]);
    expect((await openDataset(file("groups.nc"))).sizes).toEqual({ scan: 4 });
  });
});

describe("the unlimited dim of classic NetCDF", () => {
  const records = async (data, options) => {
    await save(data, file("records.nc"), { format: "netcdf3", ...options });
    expectSame(await (data instanceof Dataset ? openDataset : openDataArray)(file("records.nc")), data);
    return readFileSync(file("records.nc")).readUInt32BE(4);
  };

  test("stays through a selection and arithmetic, while it comes first and is not switched off", async () => {
    const sst = await openDataArray(COADS, { variable: "sst", isel: { lat: [40, 41] } });
    const changed = sst
      .isel({ month: [0, 1, 2] })
      .mul(2)
      .rename("sst");
    expect([await records(sst), await records(changed), await records(sst, { unlimited: [] })]).toEqual([12, 3, 0]);
    expect(await records(sst.transpose("lat", "month", "lon"))).toBe(0);
  });

  test("holds lone, odd and large records", async () => {
    const odd = new DataArray(Int8Array.of(1, 2, 3, 4, 5, 6), { dims: ["time", "x"], shape: [2, 3], name: "odd" });
    const options = { unlimited: ["time"] };
    expect([await records(odd, options), await records(new Dataset({ odd, more: odd }), options)]).toEqual([2, 2]);
    await save(new Dataset({ odd, t: cube(2, 1100, 1000) }), file("large.nc"), { format: "netcdf3", ...options });
    const { dataVars } = await openDataset(file("large.nc"));
    expect([dataVars.t.equals(cube(2, 1100, 1000)), dataVars.odd.toArray()]).toEqual([true, odd.toArray()]);
  });

  test("is refused where it cannot be", async () => {
    await expectRefusal(() => records(cube(), { unlimited: ["lat"] }), "UNSUPPORTED", /comes first/);
    await expectRefusal(() => records(cube(), { unlimited: ["tim"] }), "UNKNOWN_NAME", /time/);
    await expectRefusal(() => records(cube(), { unlimited: "time" }), "INVALID_ARGUMENT", /an array of dims/);
  });
});
