import fc from "fast-check";
import { expect } from "vitest";
import { DataArray, onWarning, slice, XhistError } from "xhist";

/** A seeded stream of uniform numbers, with some ways to spend them. */
export function dice(seed) {
  let state = seed >>> 0;
  const next = () => {
    state = (state + 0x9e3779b9) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((again ^ (again >>> 15)) >>> 0) / 2 ** 32;
  };
  const int = (low, high) => low + Math.floor(next() * (high - low + 1));
  const shuffled = (items) =>
    items
      .map((item) => [next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  return { next, int, shuffled, pick: (items) => items[int(0, items.length - 1)], chance: (p) => next() < p };
}

/** Checks a property on cases drawn from fixed seeds. XHIST_FUZZ_RUNS raises their number. */
export function forSeeds(runs, property) {
  const numRuns = Math.max(runs, Number(process.env.XHIST_FUZZ_RUNS ?? 0));
  fc.assert(
    fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => void property(dice(seed))),
    { seed: 1, numRuns },
  );
}

/** An array of these sizes that is a view with shuffled, stepped and reversed strides. */
export function randomView(random, sizes, Type, value, name) {
  const dims = Object.keys(sizes);
  const stored = random.shuffled(dims);
  const steps = stored.map(() => random.pick([1, 1, 1, 2, -1]));
  const shape = stored.map((dim, d) => sizes[dim] * Math.abs(steps[d]));
  const data = new Type(shape.reduce((a, b) => a * b, 1)).map(value);
  const whole = new DataArray(data, { dims: stored, shape, name });
  const view = whole.isel(Object.fromEntries(stored.map((dim, d) => [dim, slice(null, null, steps[d])])));
  return dims.length > 0 ? view.transpose(...dims) : view;
}

/** Calls `visit` with every place in these sizes, as positions by dim, in C order. */
export function forEachPlace(sizes, visit) {
  const dims = Object.keys(sizes);
  const place = {};
  const run = (d) => {
    if (d === dims.length) visit(place);
    else for (place[dims[d]] = 0; place[dims[d]] < sizes[dims[d]]; place[dims[d]]++) run(d + 1);
  };
  run(0);
}

/** Reads an element through the `ndarray`, so that an oracle shares no loop with the library. */
export function at(array, place) {
  const { data, stride, offset } = array.data;
  return data[array.dims.reduce((position, dim, d) => position + place[dim] * stride[d], offset)];
}

export function expectClose(got, want, tolerance = 1e-12) {
  expect(got.length).toBe(want.length);
  const off = Array.from(want).findIndex((value, i) => {
    return !(Object.is(got[i], value) || Math.abs(got[i] - value) <= tolerance * Math.max(1, Math.abs(value)));
  });
  if (off >= 0) expect(got[off], `element ${off}`).toBe(want[off]);
}

export function expectRefusal(run, message) {
  expect(run).toThrow(XhistError);
  expect(run).toThrow(message);
}

/** A histogram of x built by hand; `flow` holds the underflow and the overflow. */
export function handmade(counts, edges, { flow, variances } = {}) {
  const attrs = { bin_type: "Variable", right_edge: edges.at(-1), underflow: +!!flow, overflow: +!!flow };
  const lefts = flow ? [-Infinity, ...edges.slice(0, -1), Infinity] : edges.slice(0, -1);
  const coords = { x_bins: new DataArray(lefts, { dims: ["x_bins"], attrs }) };
  const values = flow ? [flow[0], ...counts, flow[1]] : counts;
  return new DataArray(values, { dims: ["x_bins"], coords, name: "x_histogram", variances });
}

/** The result of some work, and the warnings that it gave. */
export async function heard(work) {
  const warnings = [];
  const restore = onWarning((warning) => warnings.push(warning));
  try {
    return [await work(), warnings];
  } finally {
    restore();
  }
}

/** Does some work, which any warning fails with a RangeError. */
export async function strictly(work) {
  const restore = onWarning(({ message }) => {
    throw new RangeError(message);
  });
  try {
    return await work();
  } finally {
    restore();
  }
}
