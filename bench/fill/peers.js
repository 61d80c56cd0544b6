import { DataArray } from "xhist";

/** A loop compiled for one case alone, as someone would write it: a shared one slows down on a second array type. */
export function fresh(loop) {
  return new Function(`return ${loop} // ${Math.random()}`)();
}

export function normals(size, Type = Float32Array) {
  return new Type(size).map(() => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random()));
}

export function flat(values, name = "x") {
  return new DataArray(values, { dims: ["n"], name });
}

/**
 * The exact histogram as one would write it in plain JavaScript for this case, with its sizes as constants: a guess that
 * the edges correct, or for uneven ones a binary search.
 */
export function plainLoop({
  columns,
  bins: { edges, size, binType, transform },
  weights,
  shape: [outer, inner] = [1, columns[0].length],
  sum = "inner",
}) {
  const [low, high] = [edges[0], edges[size]];
  const find =
    binType === "Regular" && !transform
      ? `bin = ((x - (${low})) * ${size / (high - low)}) | 0; if (x < edges[bin]) bin--; else if (x >= edges[bin + 1]) bin++;`
      : `bin = 0; for (let span = ${size}; span > 1; span -= span >> 1) if (x >= edges[bin + (span >> 1)]) bin += span >> 1;`;
  const names = columns.map((_, k) => `column${k}`);
  const loop = new Function(
    "edges",
    "weights",
    ...names,
    `
    const counts = new Float64Array(${(sum === "inner" ? outer : inner) * size ** columns.length});
    const squares = new Float64Array(weights ? counts.length : 0);
    for (let row = 0, i = 0; row < ${outer}; row++) for (let column = 0; column < ${inner}; column++, i++) {
      let x, bin, cell = ${sum === "inner" ? "row" : "column"};
      ${names.map((name) => `x = ${name}[i]; if (!(x >= ${low} && x < ${high})) continue; ${find} cell = cell * ${size} + bin;`).join("")}
      ${weights ? "counts[cell] += weights[i]; squares[cell] += weights[i] * weights[i];" : "counts[cell]++;"}
    }
    return counts;`,
  );
  return () => loop(edges, weights, ...columns);
}

const scratch = new Uint8Array(1 << 15);

/** Merely reads every byte, by copying it through a buffer that stays in the cache. */
export function read(arrays) {
  for (const { buffer, byteLength } of arrays) {
    for (let at = 0; at < byteLength; at += scratch.length)
      scratch.set(new Uint8Array(buffer, at, Math.min(scratch.length, byteLength - at)));
  }
}

/** The number of samples that two results put in different bins. */
export function misplaced(a, b) {
  if (a.length !== b.length) throw new Error(`results of ${a.length} and ${b.length} cells`);
  return Math.round(a.reduce((sum, count, i) => sum + Math.abs(count - b[i]), 0) / 2);
}
