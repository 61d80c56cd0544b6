import { File, FS, ready } from "h5wasm";
import { beforeAll, expect, test } from "vitest";
import { DataArray, slice } from "xhist";
import { openDataArray, toBytes } from "xhist/io";
import { describeWithPython, expectRefusal, python, scratch } from "../fixtures.js";
import { firstDifference, onBothPaths } from "./both-paths.js";

const file = scratch();

const SCRIPT = `
for name, type, shuffle in [("floats", "<f4", True), ("shorts", ">i2", False), ("doubles", ">f8", True)]:
    with netCDF4.Dataset(f"{name}.nc", "w") as f:
        for dim, size in zip("tyx", (150, 70, 90)): f.createDimension(dim, size)
        endian = "big" if type[0] == ">" else "little"
        v = f.createVariable("v", type, tuple("tyx"), zlib=True, complevel=1, shuffle=shuffle, endian=endian, chunksizes=(7, 60, 40), fill_value=-9)
        for k in range(6): v.setncattr(f"note{k}", "long " * 20 * k)
        v[:140] = (np.arange(140 * 70 * 90) * 7919 % 30011).reshape(140, 70, 90)
unpacked = {}
for type in ["i1", "i2", "i4"]:
    for width in ["f4", "f8"]:
        packed = np.random.default_rng(1).integers(np.iinfo(type).min, np.iinfo(type).max, 9001, type)
        packed[::7] = 5
        scale, offset = np.array([0.0123, -3.7], width)
        with netCDF4.Dataset(f"{type}{width}.nc", "w", format="NETCDF3_CLASSIC") as f:
            f.createDimension("x", packed.size)
            v = f.createVariable("v", type, ("x",), fill_value=5)
            v[:] = packed
            v.scale_factor, v.add_offset = scale, offset
        values = packed.astype("f8" if type == "i4" else width) * scale + offset
        unpacked[f"{type}{width}.nc"] = [None if p == 5 else float(x) for p, x in zip(packed, values)]
print(json.dumps(unpacked))`;

describeWithPython("files that netCDF4 writes", () => {
  let unpacked = {};
  beforeAll(() => {
    unpacked = python(file(), SCRIPT);
  });

  onBothPaths(() => {
    test.each(["floats", "shorts", "doubles"])(
      "deflated %s, in a tree of two levels with chunks missing",
      async (name) => {
        for (const [start, stop] of [
          [0, 140],
          [9, 30],
          [130, 150],
        ]) {
          const { values } = await openDataArray(file(`${name}.nc`), {
            decode: false,
            isel: { t: slice(start, stop) },
          });
          const places = new Float64Array((stop - start) * 6300).map((_, i) => i + start * 6300);
          expect(
            firstDifference(
              values,
              places.map((i) => (i < 140 * 6300 ? (i * 7919) % 30_011 : -9)),
            ),
          ).toBe(-1);
        }
      },
    );

    test("integers are unpacked as NumPy does it", async () => {
      for (const [name, numbers] of Object.entries(unpacked)) {
        const { values } = await openDataArray(file(name));
        expect(
          firstDifference(
            values,
            numbers.map((number) => number ?? Number.NaN),
          ),
          name,
        ).toBe(-1);
      }
    });
  });
});

test.each(["earliest", "latest"])("a damaged chunk of an HDF5 file in the %s layout is refused", async (libver) => {
  await ready;
  const data = Float64Array.from({ length: 50_000 }, (_, i) => Math.sqrt(i));
  const root = new File("deflated.h5", "w", libver === "latest" ? { libver } : {});
  root.create_dataset({ name: "v", data, chunks: [8192], compression: "gzip" });
  root.close();
  const bytes = FS.readFile("deflated.h5");
  expect(firstDifference((await openDataArray(bytes)).values, data)).toBe(-1);
  bytes[bytes.length >> 1] ^= 1;
  await expectRefusal(() => openDataArray(bytes), "INVALID_FILE", /HDF5 reports/);
});

onBothPaths(() => {
  test.each([
    [Int16Array, -32_767],
    [Uint16Array, 65_535],
    [Int32Array, -2_147_483_647],
    [Uint32Array, 4_294_967_295],
  ])("a default fill among many of %o is found wherever it lies, and only then", async (Type, fill) => {
    const storedWidth = async (values) => {
      const bytes = await toBytes(new DataArray(values, { name: "v" }), { format: "netcdf3" });
      return (await openDataArray(bytes, { decode: false })).values.BYTES_PER_ELEMENT / Type.BYTES_PER_ELEMENT;
    };
    const near = new Type(20_001).fill(fill - 1);
    for (const at of [0, 8191, 8192, 20_000]) expect(await storedWidth(near.with(at, fill))).toBe(2);
    expect(await storedWidth(near)).toBe(1);
  });
});
