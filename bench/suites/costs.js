// What other dtypes, options and sizes cost, each beside the plain case or the loop that one would write.
import { bin } from "d3-array";
import { axis, DataArray, fillPath, Histogram, histogram } from "xhist";
import { flat, fresh, misplaced, normals } from "../fill/peers.js";
import { race, report } from "../measure.js";

const N = 1e7;
const x = normals(N);
const bins = axis.regular(100, -3, 3);
const scaled = (Type, factor, offset = 0) => new Type(N).map((_, i) => x[i] * factor + offset);
const rows = [];

async function compare(name, against, ours, theirs, rounds = 9) {
  const times = await race({ ours, theirs }, { rounds, warmups: 2 });
  rows.push({ case: name, against, ms: times.ours, "time ratio": times.ours / times.theirs });
}

const given = () => histogram(x, { bins });
for (const [name, data, own] of [
  ["uint8", scaled(Uint8Array, 30, 128), axis.regular(100, 38, 218)],
  ["int16", scaled(Int16Array, 5000), axis.regular(100, -15_000, 15_000)],
  ["int32 on an integer axis", scaled(Int32Array, 16), axis.integer(-50, 50)],
  ["float32 on an integer axis", x.map((value) => Math.round(value * 16)), axis.integer(-50, 50)],
]) {
  await compare(name, "float32", () => histogram(data, { bins: own }), given);
}
await compare("automatic range", "a given one", () => histogram(x, { bins: 100 }), given);

const sea = new DataArray(
  x.map((value, i) => (i % 100 < 30 ? Number.NaN : value)),
  { dims: ["month", "lat", "lon"], shape: [100, 250, 400] },
);
const area = new DataArray(new Float64Array(250).map(Math.random), { dims: ["lat"] });
const monthly = (weights) => () => histogram(sea, { bins, dims: ["lat", "lon"], weights });
await compare("weights along one dim", "no weights", monthly(area), monthly());

const months = new DataArray(
  new Int32Array(100).map((_, i) => i % 12),
  { dims: ["month"], name: "key" },
);
const basins = new DataArray(
  new Int32Array(1e5).map((_, i) => (i % 400) >> 6),
  { dims: ["lat", "lon"], shape: [250, 400], name: "key" },
);
const grouped = (by) => () => histogram(sea, { bins, dims: ["lat", "lon"], by });
await compare("`by` a key along the steps", "each step", grouped(months), monthly(), 21);
await compare("`by` a key on the map", "each step", grouped(basins), monthly(), 21);

const variations = new DataArray(Float32Array.of(1, 2, 3, 4, 5), { dims: ["variation"] });
await compare(
  "five weights at once",
  "five fills",
  () => histogram(flat(x), { bins, weights: variations }),
  () => variations.values.map((weights) => histogram(x, { bins, weights }).size),
  5,
);

const few = Array.from(x.subarray(0, 100));
const repeated = (run) => () => {
  for (let i = 0; i < 10_000; i++) run();
};
for (const n of [10, 100]) {
  const edges = axis.regular(n, -3, 3).edges.slice(1, -1);
  const fixed = bin().domain([-3, 3]).thresholds(Array.from(edges));
  await compare(
    `10^4 × 100 values, ${n} bins on a range`,
    "d3.bin",
    repeated(() => histogram(few, { bins: n, range: [-3, 3] })),
    repeated(() => fixed(few)),
  );
  await compare(
    `10^4 × 100 values, ${n} bins, no range`,
    "d3.bin",
    repeated(() => histogram(few, { bins: n })),
    repeated(() => bin().thresholds(n)(few)),
  );
}

const pushAll = fresh((h, values) => {
  for (let i = 0; i < values.length; i++) h.push(values[i]);
  return h.toDataArray().values;
});
const inlined = fresh((edges, values) => {
  const counts = new Float64Array(100);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(value >= -3 && value < 3)) continue;
    const guess = ((value + 3) * (100 / 6)) | 0;
    counts[value < edges[guess] ? guess - 1 : value >= edges[guess + 1] ? guess + 1 : guess]++;
  }
  return counts;
});
const pushed = () => pushAll(new Histogram({ x: bins }), x);
if (misplaced(pushed(), inlined(bins.edges, x)) > 0) throw new Error("push disagrees with the loop");
await compare("push", "an inlined loop", pushed, () => inlined(bins.edges, x));

const large = new Float32Array(10 * N);
for (let i = 0; i < 10; i++) large.set(x, i * N);
await compare("10^8 values", "10^7 values", () => histogram(large, { bins }), given, 3);
const memory = [N, 10 * N].map((size) => {
  const turned = new DataArray(large.subarray(0, size), { dims: ["a", "lat"], shape: [size / 250, 250] }).transpose();
  globalThis.gc();
  const before = process.memoryUsage().rss;
  histogram(turned, { bins: 100, weights: area, where: area.gt(0.5) });
  return { values: size.toExponential(), "MB more": Math.max(0, process.memoryUsage().rss - before) / 1e6 };
});

const onPath = (path) => () => fillPath(path) && given();
const [scalar, simd] = [await race({ run: onPath("scalar") }), await race({ run: onPath("simd") })];
rows.push({ case: "the scalar path", against: "SIMD", ms: scalar.run, "time ratio": scalar.run / simd.run });
report("Costs: xhist's time over that of the case beside it", rows);
report("Memory that a transposed, weighted, masked fill with an automatic range adds", memory);
