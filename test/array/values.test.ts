import { isDeepStrictEqual } from "node:util";
import { runInNewContext } from "node:vm";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { describe, expect, test } from "vitest";
import { axis, DataArray, Dataset, fromArrow, Histogram, histogram, slice, toArrow } from "xhist";
import { openDataArray } from "xhist/io";
import { expectRefusal, forSeeds } from "../generate.js";
import { expectSame } from "../io/fixtures.js";

const ELEMENTS = {
  float64: [0, -0, 0.1, -2.5e300, Number.NaN, Infinity, -Infinity],
  float32: [0, -0, 0.1, Number.NaN, Infinity],
  int8: [-128, 0, 127],
  uint32: [0, 2 ** 32 - 1],
  int64: [0n, -(2n ** 63n), 2n ** 62n + 1n, 7n],
  uint64: [0n, 2n ** 64n - 1n],
  bool: [true, false],
  string: ["", "a", "2020-01-01", "NaN", null],
  datetime: [0, -1e14, 1.5e12 + 0.25, Number.NaN, Infinity, 1e17],
};
const ATTRS = { units: "K", edge: Infinity, when: new Date(5), big: 2n ** 60n, list: Float32Array.of(1.5), $type: "x" };

/** Any dtype, rank, layout and kind of variances, with coordinates of each kind. */
function anyArray(random) {
  const elements = (dtype, shape) =>
    Array.from({ length: shape.reduce((a, b) => a * b, 1) }, () => random.pick(ELEMENTS[dtype]));
  const dims = ["a", "b", "c"].slice(0, random.int(0, 3));
  const [shape, dtype] = [dims.map(() => random.int(0, 3)), random.pick(Object.keys(ELEMENTS))];
  const values = dtype === "float64" ? Float64Array.from(elements(dtype, shape)) : elements(dtype, shape);
  const coords = Object.fromEntries(
    dims.flatMap((dim, d) => {
      const own = random.pick(Object.keys(ELEMENTS));
      const labels = new DataArray(elements(own, [shape[d]]), { dims: [dim], dtype: own, attrs: { long_name: dim } });
      return random.chance(0.3) ? [] : [[random.pick([dim, `on ${dim}`]), labels]];
    }),
  );
  const measured = !["string", "bool"].includes(dtype) && random.chance(0.5);
  const array = new DataArray(values, {
    ...{ dims, shape, dtype, coords: { ...coords, run: 3 } },
    name: random.pick([undefined, "v"]),
    attrs: random.pick([{}, ATTRS]),
    variances: measured ? (dtype === "float64" && random.chance(0.5) ? values : elements("float64", shape)) : undefined,
  });
  return dims.length > 0 && random.chance(0.5) ? array.isel({ a: slice(null, null, -1) }).transpose() : array;
}

function posted(value) {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(value);
  const { message } = receiveMessageOnPort(port2);
  port1.close();
  return message;
}

describe.each([
  ["JSON", (value) => JSON.parse(JSON.stringify(value))],
  ["structuredClone", structuredClone],
  ["postMessage", posted],
])("%s", (_, copy) => {
  test("keeps any array exactly", () => {
    forSeeds(300, (random) => {
      const array = anyArray(random);
      const back = DataArray.from(copy(array));
      expectSame(back, array);
      expect(isDeepStrictEqual(back, array)).toBe(true);
    });
  });

  test("keeps a Dataset, with the scalar coordinates that only some variables have", () => {
    const h = histogram([-1, 0.5, 2], { bins: [0, 1, 3], weights: [1, 2, 3], flow: true });
    const dataset = new Dataset(
      { h: h.assignCoords({ height: 2 }), g: h.assignCoords({ height: 10 }), n: new DataArray([1n], { dims: ["k"] }) },
      { attrs: ATTRS },
    );
    const back = Dataset.from(copy(dataset));
    expectSame(back, dataset);
    expect(back.get("g").coords.height.item()).toBe(10);
    expect(back.get("h").hist.edges().toArray()).toEqual([-Infinity, 0, 1, 3, Infinity]);
  });

  test("names the other kind, when it is given that", () => {
    const array = new DataArray([1]);
    expectRefusal(() => Dataset.from(copy(array)), /use DataArray.from/);
    expectRefusal(() => DataArray.from(copy(new Dataset({ array }))), /use Dataset.from/);
  });
});

test("a clone of a view holds only its own elements", () => {
  const view = new DataArray(new Float64Array(1e5)).isel({ dim_0: slice(10, 12) });
  expect(DataArray.from(structuredClone(view)).values.buffer.byteLength).toBe(16);
});

test("JSON has the keys of xarray's to_dict, and what xarray writes is read", () => {
  const time = [new Date("2020-01-01"), new Date("2020-01-02T06:00Z")];
  const array = new DataArray([1.5, null], { dims: ["time"], coords: { time }, name: "t", attrs: { units: "K" } });
  const dict = (data) => ({
    ...{ dims: ["time"], attrs: { units: "K" }, data: [1.5, null], name: "t" },
    coords: { time: { dims: ["time"], attrs: {}, data } },
  });
  expect(JSON.parse(JSON.stringify(array))).toMatchObject(dict(time.map((date) => date.toISOString())));
  expectSame(DataArray.from(dict(["2020-01-01 00:00:00", "2020-01-02T06:00:00"])), array);
});

test("what is no array is refused", () => {
  expectRefusal(() => DataArray.from('{"data":[]}'), /JSON.parse/);
  expectRefusal(() => DataArray.from({ dims: ["a"], data: [[1], [2]] }), /do not fit/);
  expectRefusal(
    () => DataArray.from({ dims: ["a"], data: [1], coords: { a: { dims: ["a"], data: [1, 2] } } }),
    /size 1/,
  );
  expectRefusal(() => DataArray.from({ dims: ["a"], data: [1], dtype: "float64", exact: { 5: "0" } }), /flat index/);
  const clone = structuredClone(new DataArray([1, 2]));
  clone.xhist.shape = [3];
  expectRefusal(() => DataArray.from(clone), /reaches outside/);
  expectRefusal(() => fromArrow(structuredClone(toArrow(new DataArray([1, 2])))), /tableToIPC/);
});

test("deep equality tells arrays apart by all that they hold, and not by their layout or their past", () => {
  const make = (options = {}, values = [[1, Number.NaN]]) =>
    new DataArray(values, { dims: ["a", "b"], coords: { b: [5, 6] }, name: "v", ...options });
  const same = make({ dims: ["b", "a"] }, [[1], [0]]).transpose();
  const twin = same.div(same);
  twin.values;
  expect(twin).toStrictEqual(make());
  expect(isDeepStrictEqual(twin, make())).toBe(true);
  const changes = [{ name: "w" }, { attrs: { k: 1 } }, { dtype: "float32" }, { coords: {} }, { variances: [1, 1] }];
  for (const other of [...changes.map((change) => make(change)), make({}, [[1, 2]])]) {
    expect(other).not.toEqual(make());
    expect(isDeepStrictEqual(other, make())).toBe(false);
    expect(new Dataset({ other }).assign({ other: other.add(1) })).not.toEqual(new Dataset({ other }));
  }
  expect(new DataArray(1)).toEqual(new DataArray(1));
  expect(new DataArray(1)).not.toEqual(new DataArray(2));
});

test("arrays work through a proxy that wraps all that it hands out", () => {
  const deep = (value) =>
    typeof value === "object" && value !== null && !ArrayBuffer.isView(value)
      ? new Proxy(value, { get: (target, key, receiver) => deep(Reflect.get(target, key, receiver)) })
      : value;
  const h = histogram([0.5, 1.5], { bins: [0, 1, 2] });
  const state = deep({ h, all: new Dataset({ h }) });
  expect(state.h.hist.median().item()).toBe(1);
  expect(h.add(state.h).variances).toEqual(Float64Array.of(2, 2));
  expect(state.all.dataVars.h.coords.x_bins.toArray()).toEqual([0, 1]);
  expect(JSON.stringify(state)).toBe(JSON.stringify({ h, all: new Dataset({ h }) }));
  // Vue leaves alone whatever has a tag of its own.
  for (const own of [h, state.all, axis.boolean(), new Histogram({ x: axis.boolean() })])
    expect(Object.prototype.toString.call(own)).not.toBe("[object Object]");
});

test("Dates, typed arrays, buffers and patterns may come from another realm", async () => {
  const there = runInNewContext;
  const dates = new DataArray(there("[new Date(5), new Date(7)]"));
  expect(dates.gt(there("new Date(6)")).toArray()).toEqual([false, true]);
  expect(histogram(dates, { bins: there("[new Date(0), new Date(6), new Date(9)]") }).toArray()).toEqual([1, 1]);
  expect(new DataArray(there("BigInt64Array.of(2n, 3n)")).mean().item()).toBe(2.5);
  expect(histogram(["ab"], { bins: axis.regex([there("/^a/")]) }).toArray()).toEqual([1]);
  expect((await openDataArray(there("Uint8Array.of(118, 10, 52, 10).buffer"))).toArray()).toEqual([4]);
});

test("a 0-d array is its value, and any other is no number", () => {
  const array = new DataArray([2, 4]);
  expect([array.mean() > 1, array.mean() + 1, array.astype("int64").max() * 2]).toEqual([true, 4, 8]);
  expect(+new DataArray(new Date(9))).toBe(9);
  expectRefusal(() => array > 1, /item\(\)/);
  expect(`${array}`).toBe(array.toString());
});

test("iteration runs along the first dim", () => {
  const array = new DataArray([[true], [false]], { dims: ["a", "b"], coords: { a: ["p", "q"] } });
  expect([...array].map((row) => [row.coords.a.item(), ...row])).toEqual([
    ["p", true],
    ["q", false],
  ]);
});

describe("records", () => {
  const rows = [
    { shop: "b", day: "2024-03-02", code: "2024", sold: 27 },
    { shop: "a", day: new Date("2024-03-01"), code: "2025", sold: null },
    { shop: "b", day: "2024-03-01T00:00:00Z", sold: 5 },
  ];

  test("become columns, and come back", () => {
    const table = Dataset.fromRecords(rows);
    expect(Object.values(table.dataVars).map(({ dtype }) => dtype)).toEqual([
      "string",
      "datetime",
      "string",
      "float64",
    ]);
    expect(table.toRecords()[2]).toEqual({ shop: "b", day: new Date("2024-03-01"), code: null, sold: 5 });
    expect(Dataset.fromRecords(table.toRecords())).toEqual(table);
    expect(Dataset.fromRecords([]).toRecords()).toEqual([]);
  });

  test("spread over a grid", () => {
    const grid = Dataset.fromRecords(rows, { dims: ["shop", "day"] });
    expect(grid.get("sold").toArray()).toEqual([
      [5, 27],
      [Number.NaN, Number.NaN],
    ]);
    expect(Dataset.fromRecords(grid.toRecords(), { dims: ["shop", "day"] })).toEqual(grid);
  });

  test("that have no one meaning are refused", () => {
    expectRefusal(() => Dataset.fromRecords(rows, { dims: ["shop"] }), /rows 0 and 2 .* duplicates/);
    expectRefusal(() => Dataset.fromRecords(rows, { dims: ["code"] }), /record 2 has no "code"/);
    expectRefusal(() => Dataset.fromRecords(rows, { dims: ["shops"] }), /did you mean "shop"/);
    expectRefusal(() => Dataset.fromRecords([{ v: 1 }, { v: "n/a" }]), /"v" .* has 1 and "n\/a"/);
    expectRefusal(() => Dataset.fromRecords([{ v: { deep: 1 } }]), /"v" in record 0/);
  });

  test("of a histogram have its edges, labels and errors", () => {
    const kinds = new DataArray(["e", "e", "mu"], { name: "kind" });
    const h = new Histogram({
      x: axis.variable([0, 1], { underflow: false }),
      kind: axis.category(["e"], { overflow: false }),
    })
      .fill({ x: [0.5, 0.5, 0.5], kind: kinds }, { weights: [3, 4, 9] })
      .toDataArray({ flow: true });
    expect(h.assignCoords({ run: 7 }).hist.toRecords()).toEqual([
      { run: 7, x_low: 0, x_high: 1, kind: "e", value: 7, error: 5 },
      { run: 7, x_low: 1, x_high: Infinity, kind: "e", value: 0, error: 0 },
    ]);
    expect(h.sqrt().hist.toRecords()[0].error).toBeNaN();
  });
});
