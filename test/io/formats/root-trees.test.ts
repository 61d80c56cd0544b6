// The files were written by ROOT, with files/write_root.py.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { histogram } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { openDataArray, openDataset, openReader } from "xhist/io";
import { records, scratch } from "../../cli/process.js";
import { heard } from "../../generate.js";
import { expectRefusal } from "../fixtures.js";

const stored = (name) => fileURLToPath(new URL(`files/root-${name}.root`, import.meta.url));
const [TREE, TREES] = [stored("tree"), stored("trees")];
const { ok } = scratch();
const upTo = (count) => [...Array(count).keys()];
const entries = upTo(200);
const items = (item) => (i) => upTo(i % 4).map((k) => item(i, k));
const text = (i) => "s".repeat(i % 50 === 0 ? 300 : i % 3);
const pt = items((i, k) => i + k / 4);

/** What entry `i` holds. */
const PLAIN = { n: (i) => i % 4, pt, x: (i) => i / 8, name: (i) => `e${i % 11}`, v: pt };
const ALL = {
  ...PLAIN,
  grid: (i) => upTo(6).map((k) => i + k),
  odd: (i) => i % 2 === 1,
  small: (i) => 255 - (i % 3),
  id: (i) => 2n ** 63n + BigInt(i),
  step: (i) => i,
  "record.k": (i) => i,
  "record.a": (i) => [i + 0.5, i + 1.5],
  "record.last": (i) => 0 - i,
  vv: items((i, k) => upTo(k).map(() => i)),
  words: items((_, k) => "w".repeat(k)),
  s: text,
  "event.run": (i) => i,
  "event.angle": (i) => expect.closeTo(i / 100, 4),
  "event.single": (i) => i / 4,
  "event.coarse": (i) => expect.closeTo(-i, 9),
  "event.size": (i) => i % 4,
  "event.counted": pt,
  "event.note": text,
  "event.hits": items((i, k) => k - i),
  "event.muons": (i) => i % 4,
  "event.muons.pt": pt,
  "event.muons.charge": items((_, k) => (k % 2 ? -1 : 1)),
  "event.muons.vertex": items((i, k) => [i, k]),
  "event.muons.tag": items((_, k) => "w".repeat(k)),
};

test.each([
  [TREE, undefined, ALL],
  ...["zlib", "lzma", "lz4", "zstd"].map((codec) => [TREES, `${codec}/events`, PLAIN]),
])("every branch has its entries, whole and in any range: %#", async (file, group, branches) => {
  const reader = await openReader(file, { group });
  expect(Object.keys({ ...reader.variables, ...reader.lists }).sort()).toEqual(Object.keys(branches).sort());
  const property = fc.asyncProperty(fc.nat(200), fc.nat(200), async (a, b) => {
    const [start, stop] = [Math.min(a, b), Math.max(a, b)];
    for (const [name, entry] of Object.entries(branches)) {
      const read = await reader.read([name], { ranges: [["row", start, stop]] });
      expect({ [name]: read.get(name).toArray() }).toEqual({ [name]: entries.slice(start, stop).map(entry).flat(2) });
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 12, examples: [[0, 200]] });
  await reader.close();
});

test("lists repeat the other branches, and those of lists that nest less", async () => {
  const { dataVars } = await openDataset(TREE, { variables: ["x", "pt", "vv"] });
  expect(dataVars.x.toArray()).toEqual(entries.map(items((i, k) => upTo(k).map(() => i / 8))).flat(2));
  expect(dataVars.pt.toArray()).toEqual(entries.map(items((i, k) => upTo(k).map(() => i + k / 4))).flat(2));
  await expectRefusal(() => openDataset(TREE, { variables: ["pt", "grid"] }), "MISMATCH", /"grid" and "pt"/);
});

test("the only tree needs no group, and leaves the histograms within reach", async () => {
  const [dataset, warnings] = await heard(() => openDataset(TREE));
  expect([dataset.sizes, warnings.map(({ message }) => message)]).toEqual([
    { row: 200 },
    [expect.stringMatching(/"map" .* map<int,int>/)],
  ]);
  for (const options of [{ variable: "counts" }, { group: "/" }])
    expect((await openDataArray(TREE, options)).sum().item()).toBe(60);
  expect((await openDataArray(TREES, { group: "zstd", variable: "x" })).size).toBe(200);
  expect((await openDataArray(TREES, { group: "ntuple", dims: ["a"] })).sel({ a: 3 }).item()).toBe(-3);
  await expectRefusal(() => openDataset(TREES), "NOT_FOUND", /group to one of zlib, lzma, lz4, zstd, ntuple/);
  await expectRefusal(() => openDataArray(TREES, { variable: "b" }), "UNKNOWN_NAME", /group to one of ntuple/);
});

test("a job that names no tree is told of the groups", async () => {
  await expectRefusal(() => histogramFiles(TREES, { variables: ["x"] }), "UNKNOWN_NAME", /zlib, lzma.*option group/);
});

test("RDataFrame's vectors are lists, and an RNTuple is refused by name", async () => {
  expect((await openDataArray(stored("frame"), { variable: "v" })).toArray()).toEqual([1.5, 1.5, 1.5]);
  await expectRefusal(() => openDataset(stored("frame"), { group: "modern" }), "UNSUPPORTED", /"modern" is an RNTuple/);
});

test("pieces follow baskets, and only the branches asked for are read", async () => {
  const bytes = readFileSync(TREE);
  const reader = await openReader(bytes);
  // A basket of 1,000 bytes has room for its key and for 116 doubles.
  expect(await reader.pieces(["x"], 8)).toEqual([{ ranges: [["row", 0, 116]] }, { ranges: [["row", 116, 200]] }]);
  for (let at = bytes.indexOf("TBasket\x02pt"); at >= 0; at = bytes.indexOf("TBasket\x02pt", at + 1))
    bytes[at + 70] ^= 1;
  expect((await reader.read(["x"])).get("x").size).toBe(200);
  await expectRefusal(() => reader.read(["pt"]), "INVALID_FILE", /corrupt/);
});

test("an array of no size is unreadable", async () => {
  const bytes = readFileSync(stored("plain-tree"));
  // The member's name and empty title are followed by its type, size, length and rank, and then its shape.
  bytes.writeInt32BE(0, bytes.lastIndexOf("\x06vertex\0") + 8 + 16);
  await expectRefusal(() => openDataArray(bytes, { variable: "event.muons.vertex" }), "UNSUPPORTED", /without a size/);
});

test("a job bins a list, on threads", async () => {
  const bins = [0, 50, 120, 300];
  const options = { variables: ["pt"], bins: [bins], weights: "x", where: "event.muons.charge > 0", pieceBytes: 400 };
  const weights = entries.flatMap(items((i, k) => (k % 2 ? 0 : i / 8)));
  const h = await histogramFiles(TREE, { ...options, engine: threads(2) });
  expect(h.toArray()).toEqual(histogram(entries.flatMap(pt), { bins, weights }).toArray());
});

test("the command makes an efficiency map of a tree, and looks another up in it", async () => {
  await ok(`efficiency ${TREES} --group lz4 --var x --bins 0,1.5,30 --cut 'n > 2' -o map.arrow`);
  const { out } = await ok(`lookup ${TREES} --group zlib --track K=map.arrow`);
  expect(records(out).map(({ efficiency }) => Number(efficiency))).toEqual(entries.map(() => 0.25));
  expect((await ok(`convert ${TREES} --group zlib`)).err).toMatch(/--var names them.*pt, v$/m);
});

test("the command looks up each item of a list, in a histogram that another tool saved", async () => {
  const map = await openDataArray(stored("histograms"), { variable: "weighted" });
  const track = `K=${stored("histograms")}:weighted`;
  const { out, err } = await ok(`lookup ${TREES} --group zlib --track ${track} --var 'x=pt / 40'`);
  const points = entries.flatMap(pt).map((value) => value / 40);
  expect(records(out).map(({ efficiency }) => efficiency)).toEqual(map.hist.lookup(points, { flow: true }).toArray());
  expect(records(out).map(({ x }) => x)).toEqual(entries.flatMap(items((i) => i / 8)));
  expect(err).toMatch(/300 list items: 300 with an efficiency/);
});

test("a flow bin that ROOT left empty is no efficiency of 0", async () => {
  const file = stored("histograms");
  const { hist } = await openDataArray(file, { variable: "cuts" });
  const { out } = await ok(`lookup ${TREES} --group zlib --track K=${file}:cuts --var 'x=x - 1'`);
  const points = entries.map((i) => i / 8 - 1);
  expect(hist.lookup(points, { flow: true }).toArray()).toContain(0);
  expect(records(out).map(({ efficiency }) => efficiency)).toEqual(hist.lookup(points).toArray());
});

test("the command takes a histogram by its path", async () => {
  const total = async (name) => records((await ok(`stats ${stored("histograms")} --histogram ${name}`)).out);
  expect(await total("run/inner/again")).toEqual(await total("again --group run/inner"));
});

test("a list in one cut warns that it changes what another counts", async () => {
  const said = async (variable, cuts) =>
    (await heard(() => histogramFiles(TREE, { variables: [variable], bins: [[0, 300]], cuts })))[1];
  expect(await said("x", ["pt > 9", "n > 1"])).toEqual([
    expect.objectContaining({ message: expect.stringMatching(/one cut names the list "pt"/) }),
  ]);
  expect([await said("x", ["1", "pt > 9"]), await said("pt", ["pt > 9", "n > 1"])]).toEqual([[], []]);
});
