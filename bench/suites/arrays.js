// Reductions and arithmetic on 10^7 float32 values, beside a typed-array loop written for each case.
import { DataArray, slice } from "xhist";
import { normals } from "../fill/peers.js";
import { race, report } from "../measure.js";

const SIZES = { t: 1000, a: 100, b: 100 };
const data = normals(1e7);
const cube = new DataArray(data, { dims: Object.keys(SIZES), shape: Object.values(SIZES) });
for (const dtype of ["float64", "int16", "int32", "uint8"]) {
  const other = cube
    .isel({ t: slice(0, 50) })
    .abs()
    .astype(dtype);
  for (const kind of ["sum", "min", "max"]) other.add(other[kind]("t"));
}

const STEPS = {
  sum: ["0", "best += v"],
  mean: ["0", "best += v"],
  min: ["Infinity", "if (v < best) best = v"],
  max: ["-Infinity", "if (v > best) best = v"],
};

/** The loop for one reduction of the middle of (outer, length, inner), in memory order, with its sizes as constants. */
function loopFor(kind, outer, length, inner) {
  const [start, step] = STEPS[kind];
  const along = `let best = ${start}; for (let k = 0; k < ${length}; k++) { const v = data[i++]; ${step} } out[o] = best;`;
  const across = `for (let k = 0; k < ${length}; k++) for (let j = o * ${inner}; j < (o + 1) * ${inner}; j++) {
    const v = data[i++]; ${step.replaceAll("best", "out[j]")} }`;
  return new Function(
    "data",
    `const out = new Float64Array(${outer * inner}).fill(${start});
    for (let o = 0, i = 0; o < ${outer}; o++) { ${inner === 1 ? along : across} }
    return ${kind === "mean" ? `out.map((sum) => sum / ${length})` : "out"};`,
  );
}

async function ratio(ours, loop) {
  const [got, want] = [ours().values, loop()];
  if (!want.every((value, i) => Math.abs(value - got[i]) < 1e-6)) throw new Error(`${ours} disagrees with the loop`);
  const times = await race({ ours, loop }, { warmups: 2 });
  return times.ours / times.loop;
}

const SPLITS = {
  "first dim": ["t", 1, 1000, 10_000],
  "middle dim": ["a", 1000, 100, 100],
  "last dim": ["b", 1e5, 100, 1],
  "all dims": [undefined, 1, 1e7, 1],
};
const rows = [];
for (const kind of Object.keys(STEPS)) {
  const row = { operation: kind };
  for (const [name, [dim, ...sizes]] of Object.entries(SPLITS)) {
    const loop = loopFor(kind, ...sizes);
    row[name] = await ratio(
      () => cube[kind](dim),
      () => loop(data),
    );
  }
  rows.push(row);
}
const added = { operation: "add, broadcast from" };
for (const [name, [dim, outer, length, inner]] of Object.entries(SPLITS)) {
  const other = dim ? new DataArray(normals(length), { dims: [dim] }) : cube;
  const innermost =
    inner === 1
      ? "out[i] = data[i] + other[k]; i++;"
      : `for (let j = 0; j < ${inner}; j++, i++) out[i] = data[i] + other[k];`;
  const loop = new Function(
    "data",
    "other",
    `const out = new Float32Array(data.length);
    for (let o = 0, i = 0; o < ${outer}; o++) for (let k = 0; k < ${length}; k++) { ${innermost} }
    return out;`,
  );
  added[name] = await ratio(
    () => cube.add(other),
    () => loop(data, other.values),
  );
}
report("Arrays: xhist's time over a plain loop's", [...rows, added]);

const slicing = (size) => {
  const array = new DataArray(data.subarray(0, size), {
    dims: ["n"],
    coords: { n: new Float64Array(size).map((_, i) => i) },
  });
  return () => {
    for (let i = 0; i < 5000; i++) array.isel({ n: slice(10, -10) }).size + array.sel({ n: slice(10, size - 10) }).size;
  };
};
const { small, large } = await race({ small: slicing(100), large: slicing(1e7) });
report("Selecting a slice", [{ "µs for 100 values": small / 10, "µs for 10^7 values": large / 10 }]);
