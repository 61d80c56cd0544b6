// Histograms of 10^7 values beside Boost.Histogram, a plain exact loop, d3.bin and merely reading the data.
import { bin } from "d3-array";
import { axis, DataArray, fillPath, histogram, histogramdd } from "xhist";
import { startBoost } from "../fill/boost.js";
import { flat, misplaced, normals, plainLoop, read } from "../fill/peers.js";
import { race, report } from "../measure.js";

const N = 1e7;
/** d3.bin gets a part of the data, and its time is scaled up. */
const D3_SHARE = 20;
const [x, y, z] = [normals(N), normals(N), normals(N)];
const wide = Float64Array.from(x);
const even = axis.regular(100, -3, 3);
const irregular = axis.variable(
  [-3, 3, ...Array.from({ length: 99 }, () => Math.random() * 6 - 3)].sort((a, b) => a - b),
);

/** `shape` and `sum` make many histograms of the data; Boost then fills it as one, on 100 bins. */
const WORKLOADS = {
  float32: { columns: [x] },
  "rounded to 0.01": { columns: [x.map((value) => Math.round(value * 100) / 100)] },
  "30% NaN": { columns: [x.map((value, i) => (i % 100 < 30 ? Number.NaN : value))] },
  float64: { columns: [wide] },
  "100 × 100 bins": { columns: [x, y] },
  "float64 weights": { columns: [wide], weights: new Float64Array(N).map(Math.random) },
  "irregular bins": { columns: [x], bins: irregular },
  "log bins": { columns: [x.map(Math.exp)], bins: axis.regular(100, 0.01, 100, { transform: "log" }) },
  "10^6 bins": { columns: [x], bins: axis.regular(1e6, -3, 3) },
  "100 × 100 × 100 bins": { columns: [x, y, z] },
  "per time step": { columns: [x], shape: [1000, 10_000], sum: "inner" },
  "per pixel": { columns: [x], shape: [1000, 10_000], sum: "outer" },
  "10^5 short ones": { columns: [x], bins: axis.regular(20, -3, 3), shape: [1e5, 100], sum: "inner" },
};

function ours({ columns, bins = even, weights, shape, sum }) {
  if (shape) return histogram(new DataArray(columns[0], { dims: ["outer", "inner"], shape }), { bins, dims: sum });
  return histogramdd(
    columns.map((values, k) => flat(values, "xyz"[k])),
    { bins, weights },
  );
}

const boost = startBoost();
if (boost === undefined) console.log("Boost.Histogram is left out: it needs g++ and Debian's libboost-dev.");
for (const workload of Object.values(WORKLOADS)) ours(workload);

const rows = [];
for (const [name, workload] of Object.entries(WORKLOADS)) {
  const { columns, bins = even, weights, shape } = workload;
  const plain = plainLoop({ ...workload, bins });
  const part = columns[0].subarray(0, N / D3_SHARE);
  const d3 = bin()
    .domain([bins.edges[0], bins.edges.at(-1)])
    .thresholds(Array.from(bins.edges.subarray(1, -1)));
  const hasD3 = columns.length === 1 && !weights && !shape && bins.size <= 100;
  const times = await race({
    ...(boost && { boost: boost.contender(columns, shape ? even : bins, weights) }),
    xhist: () => ours(workload),
    plain,
    read: () => read([...columns, ...(weights ? [weights] : [])]),
    ...(hasD3 && { d3: () => d3(part) }),
  });
  const { values } = ours(workload);
  const d3Counts = hasD3
    ? misplaced(
        histogram(part, { bins: bins.edges }).values,
        d3(part).map(({ length }) => length),
      )
    : 0;
  const boostCounts = boost && !shape ? misplaced(values, boost.counts()) : undefined;
  // Boost computes a bin without looking at the edges, so it may put a value that lies on one in the bin beside.
  const allowed = name.startsWith("rounded") ? N / 6 : N / 1e5;
  if (misplaced(values, plain()) + d3Counts > 0 || boostCounts > allowed)
    throw new Error(`${name}: the counts disagree`);
  rows.push({
    workload: name,
    ms: times.xhist,
    Boost: times.boost && times.boost / times.xhist,
    "plain loop": times.plain / times.xhist,
    "d3.bin": times.d3 && (times.d3 * D3_SHARE) / times.xhist,
    reading: times.read / times.xhist,
    "binned otherwise by Boost": boostCounts?.toString(),
  });
}
const pixels = ours(WORKLOADS["per pixel"]);
const median = await race({
  ...(boost && { boost: boost.contender([x], even) }),
  xhist: () => pixels.assignAttrs({}).hist.median(),
});
rows.push({ workload: "median of 10^4", ms: median.xhist, Boost: median.boost && median.boost / median.xhist });
boost?.stop();
report(`Fills on the ${fillPath()} path: each peer's time over xhist's`, rows);
