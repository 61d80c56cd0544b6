import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { axis, DataArray, Dataset, histogram } from "xhist";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { CF_FORMATS, cube, describeWithPython, expectRefusal, python, scratch, withServer } from "../fixtures.js";

const file = scratch();
const { NaN: MISSING } = Number;

const WRITE = `
ds = xr.Dataset(
    {"t": (("time", "x"), [[1.5, np.nan, 3], [0, 5, 6]], {"units": "°C"}), "n": (("time", "x"), np.array([[0, 1, 2], [3, 0, 5]], "i2")),
     "ok": ("x", [True, False, True]), "name": ("x", ["a", "", "größe"]), "scalar": 7.0},
    {"time": np.array(["2020-01-01T06", "2020-02-01"], "M8[ns]"), "height": ("x", [2.0, 4, 8])}, {"title": "tést"})
packed = {"t": {"dtype": "i2", "scale_factor": 0.5, "add_offset": 1.0, "_FillValue": -99}}
for name in ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4_CLASSIC", "NETCDF4"]:
    ds.to_netcdf(name, format=name, unlimited_dims=["time"], encoding=packed)
ds.to_netcdf("NETCDF3_64BIT_DATA", format="NETCDF3_64BIT_DATA", engine="netcdf4", unlimited_dims=["time"])
ds.to_netcdf("scipy", engine="scipy")
ds.to_netcdf("deflated", encoding={"t": {"zlib": True, "fletcher32": True, "chunksizes": (1, 2)}})
ds.to_zarr("consolidated", encoding=packed)
ds.to_zarr("plain", consolidated=False, encoding={"t": {"chunks": (1, 2)}})
with zarr.ZipStore("zipped", mode="w", compression=8) as store: ds.to_zarr(store)
ds.to_zarr("groups.zarr", group="a/b")

with netCDF4.Dataset("lone.nc", "w", format="NETCDF3_CLASSIC") as f:
    f.createDimension("r", None); f.createDimension("x", 3)
    f.createVariable("b", "i1", ("r", "x"))[:] = np.arange(9).reshape(3, 3)
    f.createVariable("unwritten", "f4", ("x",))
    f.createVariable("square", "f4", ("x", "x"))
with netCDF4.Dataset("odd.nc", "w") as f:
    f.createDimension("r", None); f.createDimension("x", 2); f.createDimension("y", 2)
    f.createVariable("x", "f8", ("x",))[:] = [10, 20]
    f.createVariable("y", "i4", ("y", "x"))[:] = [[1, 2], [3, 4]]
    f.createVariable("long", ">f4", ("r",), endian="big")[:] = [1, 2, 3]
    f.createVariable("short", "i2", ("r",))[:1] = [0]
    f.createVariable("pair", f.createCompoundType(np.dtype([("a", "f4"), ("b", "i4")]), "pair_t"), ("x",))
    f.createVariable("kind", f.createEnumType("u1", "kind_t", {"sea": 0, "land": 1}), ("x",))[:] = [1, 0]
    f.createGroup("model").createGroup("run").createVariable("v", "u8", ("x",))[:] = [2**64 - 1, 0]

root = zarr.open_group("codecs.zarr")
values = np.arange(35).reshape(5, 7)
for name, options in {
    "zstd": dict(compressor=numcodecs.Zstd()), "zlib": dict(compressor=numcodecs.Zlib()), "gzip": dict(compressor=numcodecs.GZip()),
    "lz4": dict(compressor=numcodecs.LZ4()), "bits": dict(compressor=numcodecs.Blosc("zstd", shuffle=2)), "raw": dict(compressor=None),
    "fortran": dict(order="F"), "big": dict(dtype=">i4"), "half": dict(dtype="f2"), "nested": dict(dimension_separator="/"),
    "filters": dict(dtype="<i4", filters=[numcodecs.Delta("<i4"), numcodecs.Shuffle(4), numcodecs.CRC32()]),
    "bz2": dict(compressor=numcodecs.BZ2()), "complex": dict(dtype="c8"),
}.items():
    root.array(name, values, chunks=(2, 3), fill_value=None, **options).attrs["_ARRAY_DIMENSIONS"] = ["y", "x"]
root.array("dates", np.array(["2020-03-01T12", "NaT"], "M8[s]"))
root.array("bytes", np.array([b"ab", b"c"]))
root.zeros("zeros", shape=3, chunks=2, dtype="i4")[2] = 5
`;

describeWithPython("what Python writes", () => {
  beforeAll(() => python(file(), WRITE));
  const netcdf = [
    "NETCDF3_CLASSIC",
    "NETCDF3_64BIT",
    "NETCDF3_64BIT_DATA",
    "scipy",
    "NETCDF4_CLASSIC",
    "NETCDF4",
    "deflated",
  ];
  const contents = (dataset) =>
    Object.fromEntries(Object.entries(dataset.dataVars).map(([name, array]) => [name, array.toArray()]));

  test.each([...netcdf, "consolidated", "plain", "zipped"])("xarray's %s", async (name) => {
    const dataset = await openDataset(file(name));
    expect(contents(dataset)).toEqual({
      t: [
        [1.5, MISSING, 3],
        [0, 5, 6],
      ],
      n: [
        [0, 1, 2],
        [3, 0, 5],
      ],
      ok: [true, false, true],
      name: ["a", "", "größe"],
      scalar: 7,
    });
    expect(dataset.coords.time.toArray()).toEqual([new Date("2020-01-01T06:00Z"), new Date("2020-02-01")]);
    expect([dataset.coords.height.toArray(), dataset.attrs, dataset.get("t").attrs]).toEqual([
      [2, 4, 8],
      { title: "tést" },
      { units: "°C" },
    ]);
    expect((await openDataArray(file(name), { variable: "n", isel: { x: 2 } })).toArray()).toEqual([2, 5]);
  });

  test("a lone record variable has no padding, and what was never written is missing", async () => {
    const b = [
      [0, 1, 2],
      [3, 4, 5],
      [6, 7, 8],
    ];
    expect(contents(await openDataset(file("lone.nc")))).toEqual({ b, unwritten: [MISSING, MISSING, MISSING] });
    const streamed = readFileSync(file("lone.nc")).fill(0xff, 4, 8);
    expect((await openDataArray(streamed, { variable: "b" })).toArray().slice(0, 3)).toEqual(b);
    await expectRefusal(() => openDataArray(file("lone.nc"), { variable: "square" }), "UNSUPPORTED", /a dim twice/);
  });

  test("the corners of NetCDF-4", async () => {
    const reader = await openReader(file("odd.nc"));
    expect([reader.groups, reader.unreadable, reader.variables.y.dims]).toEqual([
      ["model"],
      { pair: expect.stringMatching(/compound/) },
      ["y", "x"],
    ]);
    await reader.close();
    expect(contents(await openDataset(file("odd.nc")))).toEqual({
      y: [
        [1, 2],
        [3, 4],
      ],
      long: [1, 2, 3],
      short: [0, MISSING, MISSING],
      kind: [1, 0],
    });
  });

  test("groups", async () => {
    const v = await openDataArray(file("odd.nc"), { group: "/model/run" });
    expect([v.toArray(), v.coords.x.toArray()]).toEqual([
      [2n ** 64n - 1n, 0n],
      [10, 20],
    ]);
    expect((await openDataset(file("groups.zarr"), { group: "a/b" })).sizes).toEqual({ time: 2, x: 3 });
    await expectRefusal(() => openDataset(file("odd.nc"), { group: "model" }), "NOT_FOUND", /model\/run/);
    await expectRefusal(() => openDataset(file("odd.nc"), { group: "modle" }), "NOT_FOUND", /"modle", but model/);
    await expectRefusal(() => openDataset(file("groups.zarr"), { group: "c" }), "NOT_FOUND", /no group "c"/);
    await expectRefusal(
      () => openDataset(file("groups.zarr"), { group: "../plain" }),
      "INVALID_ARGUMENT",
      /down from the root/,
    );
  });

  test("Zarr's codecs, orders and types", async () => {
    const { dates, bytes, zeros, ...grids } = contents(await openDataset(file("codecs.zarr")));
    const grid = Array.from({ length: 5 }, (_, y) => Array.from({ length: 7 }, (_, x) => 7 * y + x));
    expect(Object.keys(grids)).toHaveLength(11);
    for (const values of Object.values(grids)) expect(values.map((row) => row.map(Number))).toEqual(grid);
    expect([dates.map(Number), bytes, zeros]).toEqual([
      [Date.UTC(2020, 2, 1, 12), MISSING],
      ["ab", "c"],
      [0, 0, 5],
    ]);
    await expectRefusal(() => openDataArray(file("codecs.zarr"), { variable: "bz2" }), "UNSUPPORTED", /codec "bz2"/);
  });

  test("a server gives a consolidated store or one array, and of any other store the variables that are named", () =>
    withServer(file(), {}, async ({ url }) => {
      expect(contents(await openDataset(`${url}/consolidated`))).toEqual(contents(await openDataset(file("plain"))));
      expect((await openDataArray(`${url}/plain/t`)).shape).toEqual([2, 3]);
      const named = await openDataArray(`${url}/plain`, { variable: "t" });
      expect(Object.keys(named.coords).sort()).toEqual(["height", "time"]);
      await expectRefusal(() => openDataset(`${url}/plain`), "UNSUPPORTED", /consolidate_metadata/);
    }));
});

describeWithPython("what Python reads", () => {
  let seen = {};
  const along = (values) => new DataArray(values, { dims: ["lon"] });

  beforeAll(async () => {
    const t = cube().assignCoords({ height: along([1, 2, 3, 4]) });
    const dataset = new Dataset(
      {
        t,
        n: along(Int32Array.of(0, 1, 0, 2)),
        ok: along([true, false, true, true]),
        text: along(["é", "", null, "b"]),
        large: cube(3, 500, 501).rename({ time: "a", lat: "b", lon: "c" }),
      },
      { attrs: { title: "tést" } },
    );
    const x = new DataArray([-1, 0.5, 2], { dims: ["n"], name: "x", attrs: { units: "m" } });
    for (const [, extension, options] of CF_FORMATS) {
      await save(dataset, file(`all${extension}`), options);
      await save(histogram(x, { bins: [0, 1, 3], weights: [1, 2, 3], flow: true }), file(`h${extension}`), options);
      await save(
        histogram(t.coords.time, { bins: axis.time("2020-01", "2020-03", "month"), flow: true }),
        file(`when${extension}`),
        options,
      );
      await save(along([1, 2]), file(`unnamed${extension}`), options);
    }
    seen = python(
      file(),
      `
seen = {}
for e in ${JSON.stringify(CF_FORMATS.map(([, extension]) => extension))}:
    how = {"engine": "zarr", "consolidated": True} if e == ".zarr" else {}
    ds, h = xr.open_dataset("all" + e, **how), xr.open_dataarray("h" + e, **how)
    seen[e] = {
        "dims": ds.t.dims, "coords": sorted(ds.t.coords), "sums": [float(ds[k].astype("f8").sum()) for k in ["t", "large"]],
        "time": str(ds.time.values[1]), "attrs": [ds.attrs, ds.t.attrs], "n": [str(ds.n.dtype), ds.n.values.tolist()],
        "ok": ds.ok.values.tolist(), "text": ds.text.fillna("?").values.tolist(),
        "h": [h.name, h.values.tolist(), [str(edge) for edge in h.x_bins.values], h.x_histogram_variance.values.tolist()],
        "bins": {k: np.asarray(v).item() for k, v in h.x_bins.attrs.items()},
        "when": xr.open_dataarray("when" + e, **how).values.tolist(), "unnamed": xr.open_dataarray("unnamed" + e, **how).name,
    }
    ds.close()
    if e == ".nc": h.to_netcdf("back.nc")
with netCDF4.Dataset("all.nc", "a") as f: f.createVariable("added", "f4", ("lat", "lon"))[:] = 1
print(json.dumps(seen))`,
    );
  });

  describe.each(CF_FORMATS)("%s", (_, extension) => {
    test("xarray sees the same dataset", () => {
      expect(seen[extension]).toMatchObject({
        dims: ["time", "lat", "lon"],
        coords: ["height", "lat", "time"],
        sums: [cube().sum().item(), cube(3, 500, 501).sum().item()],
        time: "2020-01-11T00:00:00.000000000",
        attrs: [{ title: "tést" }, { units: "°C" }],
        n: ["int32", [0, 1, 0, 2]],
        ok: [true, false, true, true],
        text: ["é", "", "?", "b"],
        unnamed: null,
      });
    });

    test("xarray-histogram's convention holds", () => {
      expect(seen[extension]).toMatchObject({
        h: ["x_histogram", [1, 2, 3, 0], ["-inf", "0.0", "1.0", "inf"], [1, 4, 9, 0]],
        bins: { bin_type: "Variable", right_edge: 3, underflow: 1, overflow: 1, units: "m" },
        when: [0, 4, 2, 0],
      });
    });
  });

  test("files that Python has saved again or added to still open", async () => {
    expect([...(await openDataArray(file("back.nc"))).variances]).toEqual([1, 4, 9, 0]);
    expect((await openDataArray(file("all.nc"), { variable: "added" })).sizes).toEqual({ lat: 5, lon: 4 });
  });
});
