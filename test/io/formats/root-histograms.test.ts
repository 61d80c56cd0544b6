// The files were written by ROOT, with files/write_root.py.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { axis, DataArray, histogram, histogramdd, profile } from "xhist";
import { openDataArray, openDataset, openReader, save, toBytes } from "xhist/io";
import { expectRefusal, scratch } from "../fixtures.js";

const path = scratch();
const stored = (name) => fileURLToPath(new URL(`files/root-${name}.root`, import.meta.url));
const [FILE, CODECS] = [stored("histograms"), stored("codecs")];

const column = (name, value) =>
  new DataArray(
    Array.from({ length: 60 }, (_, i) => value(i)),
    { dims: ["i"], name },
  );
const x = column("x", (i) => ((i * 7) % 13) / 2 - 1);
const y = column("y", (i) => (i % 5) - 0.5);
const z = column("z", (i) => (i % 3) + 0.25);
const w = column("w", (i) => 1 + (i % 4) / 2);
const { regular, variable } = axis;

function expectBins(got, wanted) {
  const rounded = (values) => Array.from(values ?? [], (value) => Number(value.toFixed(9)) + 0);
  const plain = (h) => ({
    sizes: Object.entries(h.sizes),
    edges: h.dims.map((dim) => h.hist.edges(dim[0]).toArray()),
    values: rounded(h.values),
    variances: rounded(h.variances),
  });
  expect(plain(got)).toEqual(plain(wanted));
}

test.each([..."CSILFD"])("a TH1%s is the histogram of its samples", async (kind) => {
  const h = await openDataArray(FILE, { variable: `counts${kind}` });
  expectBins(h, histogram(x, { bins: regular(4, 0, 4), flow: true }));
  expect(h.name).toBe(`counts${kind}`);
});

test("weights, uneven bins and titles", async () => {
  const h = await openDataArray(FILE, { variable: "weighted" });
  expectBins(h, histogram(x, { bins: variable([0, 1, 2.5, 4]), weights: w, flow: true }));
  expect([h.attrs.title, h.coords.x_bins.attrs.long_name]).toEqual(["Mass", "m [GeV]"]);
});

test("a TH2 and a TH3 have their dims in the order x, y, z", async () => {
  const bins = [regular(4, 0, 4), regular(2, 0, 3), regular(3, 0, 1.5)];
  const flat = histogramdd([x, y], { bins: bins.slice(0, 2), weights: w, flow: true });
  expectBins(await openDataArray(FILE, { variable: "xy" }), flat);
  expectBins(await openDataArray(FILE, { variable: "xyz" }), histogramdd([x, y, z], { bins, flow: true }));
});

test.each([
  ["profile", () => profile(x, y, { bins: regular(8, 0, 8), flow: true })],
  ["profile2d", () => profile([x, y], z, { bins: [regular(4, 0, 4), regular(2, 0, 3)], weights: w, flow: true })],
  [
    "profile3d",
    () => profile([x, y, z], w, { bins: [regular(1, 0, 4), regular(2, 0, 3), regular(1, 0, 2)], flow: true }),
  ],
])("%s is what profile gives, and pools as that does", async (group, fill) => {
  const [read, filled] = [await openDataset(FILE, { group }), fill()];
  for (const name of ["count", "mean", "variance"]) {
    expectBins(read.get(name), filled.get(name));
    expectBins(read.hist.project("x").get(name), filled.hist.project("x").get(name));
  }
});

test("labels are a coordinate, and a negative content has a positive variance", async () => {
  const h = await openDataArray(FILE, { variable: "cuts" });
  expect(h.coords.x_label.toArray()).toEqual([null, "all", "trigger", null, null]);
  expect([h.toArray(), Array.from(h.variances)]).toEqual([
    [0, 9, -4, 0, 0],
    [0, 9, 4, 0, 0],
  ]);
  expect(h.hist.rebin(3).toArray()).toEqual([0, 5, 0]);
});

test("directories are groups, and the highest cycle is read unless one is named", async () => {
  const count = async (options) => (await openDataArray(FILE, options)).sum().item();
  expect(await count({ group: "run/inner" })).toBe(3);
  expect(await count({ group: "/run/inner/", variable: "again;2" })).toBe(2);
  expect(await count({ variable: "run/inner/again" })).toBe(3);
  expect(await count({ group: "run/inner/again;1" })).toBe(1);
  await expectRefusal(() => count({ group: "run" }), "NOT_FOUND", /group to one of run\/inner/);
  await expectRefusal(() => count({ group: "run/iner" }), "UNKNOWN_NAME", /did you mean "run\/inner"/);
  await expectRefusal(() => count({ variable: "weigthed" }), "UNKNOWN_NAME", /did you mean "weighted"/);
});

test("what is no histogram is listed, and spoils nothing", async () => {
  const reader = await openReader(FILE);
  await reader.close();
  expect([reader.format, reader.groups]).toEqual(["root", ["profile", "profile2d", "profile3d", "run"]]);
  expect(reader.unreadable).toEqual({
    note: expect.stringMatching(/class TNamed/),
    waiting: expect.stringMatching(/not in bins yet/),
  });
  expect([reader.variables.countsD.dims, reader.variables.weighted.dims]).toEqual([["x_bins"], ["weighted_x_bins"]]);
  await expectRefusal(() => openDataArray(FILE, { variable: "profile" }), "UNSUPPORTED", /TProfile.*group: "profile"/);
  await expectRefusal(() => openDataset(FILE, { group: "note" }), "UNSUPPORTED", /TNamed/);
});

test.each(["zlib", "lzma", "lz4", "zstd"])("records in %s", async (name) => {
  const h = await openDataArray(CODECS, { variable: name });
  expectBins(h, histogram(x, { bins: regular(400, 0, 4), weights: w, flow: true }));
});

test("a record of several blocks", async () => {
  const h = await openDataArray(CODECS, { variable: "large" });
  expectBins(h.hist.project("y"), histogram(y, { bins: regular(2100, 0, 3), flow: true }));
});

test.each([
  ["zlib", "ZL\x08"],
  ["lzma", "XZ\0"],
  ["lz4", "L4\x01"],
])("the checksum of %s shows damage", async (name, mark) => {
  const bytes = readFileSync(CODECS);
  bytes[bytes.indexOf(mark, 0, "latin1") + 150] ^= 1;
  await expectRefusal(() => openDataArray(bytes, { variable: name }), "INVALID_FILE", /corrupt/);
});

test("a cut-off or foreign file is refused", async () => {
  await expectRefusal(() => openDataset(readFileSync(FILE).subarray(0, 5000)), "INVALID_FILE", /5000 of the \d+ bytes/);
  const text = Buffer.from(`root,stem\n${"1,2\n".repeat(20)}`);
  expect((await openDataset(text)).sizes).toEqual({ row: 20 });
  await expectRefusal(() => openDataset(text.subarray(1), { format: "root" }), "INVALID_FILE", /no ROOT file/);
});

test("ROOT is not written", async () => {
  await expectRefusal(() => save(x, path("x.root")), "UNSUPPORTED", /only reads root/);
  await expectRefusal(() => toBytes(x, { format: "root" }), "UNSUPPORTED", /only reads root/);
});
