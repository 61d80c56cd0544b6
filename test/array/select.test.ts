import { expect, test } from "vitest";
import { DataArray, Dataset, slice } from "xhist";
import { expectRefusal, forSeeds } from "../generate.js";

const labelled = (labels) =>
  new DataArray(
    Array.from(labels, (_, i) => i),
    { dims: ["d"], coords: { d: labels } },
  );

test("a slice by position is Array's slice, and a view", () => {
  forSeeds(100, (random) => {
    const data = Float64Array.from({ length: random.int(0, 9) }, (_, i) => i);
    const [start, stop, step] = [
      random.pick([null, random.int(-12, 12)]),
      random.pick([null, random.int(-12, 12)]),
      random.int(1, 3),
    ];
    const part = new DataArray(data, { dims: ["d"] }).isel({ d: slice(start, stop, step) });
    expect(part.toArray()).toEqual([...data].slice(start ?? 0, stop ?? Infinity).filter((_, i) => i % step === 0));
    expect(part.data.data).toBe(data);
  });
  expect(
    labelled([0, 1, 2, 3, 4])
      .isel({ d: slice(3, 0, -2) })
      .toArray(),
  ).toEqual([3, 1]);
});

test("a slice by label takes what lies between its ends, whichever way the labels run", () => {
  forSeeds(150, (random) => {
    const rising = Array.from({ length: random.int(0, 9) }, () => random.int(0, 12)).sort((a, b) => a - b);
    const labels = random.chance(0.5) ? rising : rising.reverse();
    const [a, b] = [random.int(-1, 13), random.int(-1, 13)];
    const expected = labels.filter((label) => label >= Math.min(a, b) && label <= Math.max(a, b));
    expect(
      labelled(labels)
        .sel({ d: slice(a, b) })
        .coords.d.toArray(),
    ).toEqual(expected);
  });
  expect(
    labelled([30, 20, 10])
      .sel({ d: slice(20, null) })
      .toArray(),
  ).toEqual([1, 2]);
  expect(
    labelled(["c", "a", "d", "b"])
      .sel({ d: slice("a", "b") })
      .toArray(),
  ).toEqual([1, 2, 3]);
});

test("a date's text selects its whole period", () => {
  const days = labelled(["2020-02-29", "2020-03-01", "2020-03-31", "2020-04-01"].map((text) => new Date(text)));
  expect(days.sel({ d: "2020-03" }).toArray()).toEqual([1, 2]);
  expect(days.sel({ d: "2020-04" }).toArray()).toEqual([3]);
  expect(days.sel({ d: "2020-03-31" }).toArray()).toBe(2);
  expect(days.sel({ d: slice(null, "2020-03") }).toArray()).toEqual([0, 1, 2]);
  expect(days.sel({ d: "2020-03-30" }, { method: "nearest" }).item()).toBe(2);
  expectRefusal(() => days.sel({ d: "2020-02-30" }), /2020-02-30/);
});

test("labels of every dtype are found", () => {
  expect(labelled(Float32Array.of(0.1, 0.2, 0.3)).sel({ d: slice(0.1, 0.3) }).size).toBe(3);
  expect(
    labelled([0.1, 0.2])
      .sel({ d: Float32Array.of(0.2) })
      .toArray(),
  ).toEqual([1]);
  expect(
    labelled(BigInt64Array.of(5n, 2n ** 60n, 2n ** 60n + 1n))
      .sel({ d: [2n ** 60n + 1n] })
      .toArray(),
  ).toEqual([2]);
  expect(labelled(BigInt64Array.of(4n, 5n)).sel({ d: 5 }).item()).toBe(1);
  expect(labelled([7, 8, 7]).sel({ d: 7 }).toArray()).toEqual([0, 2]);
  const array = labelled([5, 6, 7]);
  expect(array.sel({ d: array.coords.d.gt(5) }).toArray()).toEqual([1, 2]);
});

test("variances and other coordinates follow a selection", () => {
  const array = new DataArray([1, 2, 3], { dims: ["d"], variances: [4, 5, 6], coords: { tag: ["a", "b", "c"] } }).isel({
    d: [2, 0],
  });
  expect([array.toArray(), [...array.variances], array.coords.tag.toArray()]).toEqual([
    [3, 1],
    [6, 4],
    ["c", "a"],
  ]);
});

test("sortBy is stable, takes several keys, and puts missing ones last", () => {
  const array = new DataArray([0, 1, 2, 3], { dims: ["d"], coords: { a: [2, null, 1, 2], b: ["z", "a", "q", "b"] } });
  expect(array.sortBy("a").toArray()).toEqual([2, 0, 3, 1]);
  expect(array.sortBy(["a", "b"]).toArray()).toEqual([2, 3, 0, 1]);
  expect(Object.keys(array.sortBy(array.neg()).coords)).toEqual(["a", "b"]);
});

test("a Dataset selects in each variable that has the dim", () => {
  const data = new Dataset({ a: labelled([5, 6]), b: new DataArray(9) }, { attrs: { title: "t" } }).sel({ d: 6 });
  expect([data.get("a").item(), data.get("b").item(), data.get("d").item(), data.attrs]).toEqual([
    1,
    9,
    6,
    { title: "t" },
  ]);
  expectRefusal(() => data.get("c"), /unknown variable "c".*a, b/);
  expectRefusal(() => data.isel({ e: 0 }), /unknown dim "e"/);
});

test("bad selections say what would work", () => {
  const array = labelled([10, 20]);
  expectRefusal(() => array.isel({ d: 2 }), /index 2.*-2 to 1/);
  expectRefusal(() => array.isel({ d: 0.5 }), /whole number/);
  expectRefusal(() => array.isel({ d: slice(0, 1, 0) }), /step/);
  expectRefusal(() => array.isel({ d: undefined }), /"d"/);
  expectRefusal(() => array.sel({ d: 15 }), /no label 15.*nearest/);
  expectRefusal(() => array.sel({ d: "10" }), /"10" cannot be a label/);
  expectRefusal(() => array.sel({ d: 14 }, { method: "nearest", tolerance: 3 }), /4 away/);
});

const grid = new DataArray(
  [
    [1, 2],
    [3, 4],
  ],
  { dims: ["t", "lat"], coords: { lat: [-30, 30] }, name: "temp", attrs: { units: "K" } },
);

test("shapes change, and labels follow", () => {
  expect(grid.transpose().toArray()).toEqual([
    [1, 3],
    [2, 4],
  ]);
  expect(grid.isel({ lat: 1 }).expandDims("lat").coords.lat.toArray()).toEqual([30]);
  expect(
    grid
      .expandDims({ run: ["a"] })
      .squeeze()
      .coords.run.item(),
  ).toBe("a");
  expect(grid.rename({ lat: "y" }).sel({ y: 30 }).toArray()).toEqual([2, 4]);
  expect(grid.shift({ t: -1 }).toArray()).toEqual([
    [3, 4],
    [Number.NaN, Number.NaN],
  ]);
  expect(
    grid
      .assignCoords({ lat: grid.coords.lat.add(1) })
      .dropCoords()
      .coords.lat.toArray(),
  ).toEqual([-29, 31]);
  expect(grid.toRecords()[2]).toEqual({ t: 1, lat: -30, temp: 3 });
  expectRefusal(() => grid.rename({ lat: "t" }), /twice/);
  expectRefusal(() => grid.transpose("t"), /missing: lat/);
});

const line = (values, x, options) => new DataArray(values, { dims: ["x"], coords: x ? { x } : {}, ...options });

test("a descending sort by several keys descends in all of them", () => {
  const array = line([1, 2, 3, 4]).assignCoords({ a: [0, 1, 0, 1], b: [5, 6, 7, 5] });
  expect(array.sortBy(["a", "b"], { ascending: false }).toArray()).toEqual([2, 4, 3, 1]);
  const grid = new DataArray(
    [
      [1, 2],
      [3, 4],
    ],
    { dims: ["y", "x"], coords: { y: [0, 1], x: [0, 1] } },
  );
  expect(grid.sortBy(["y", "x"], { ascending: false }).toArray()).toEqual([
    [4, 3],
    [2, 1],
  ]);
});

test("a labelled mask selects by label, and only along its own dim", () => {
  const array = line([1, 2, 3], [10, 20, 30]);
  const mask = line([true, false, false], [30, 20, 10]);
  expect(array.sel({ x: mask }).toArray()).toEqual([3]);
  expect(array.isel({ x: mask }).toArray()).toEqual([3]);
  expect(new Dataset({ array }).sel({ x: mask }).get("array").toArray()).toEqual([3]);
  expectRefusal(() => array.sel({ x: line([true, false, false], [1, 2, 3]) }), /labels along "x" differ/);
  expectRefusal(() => array.expandDims({ y: 3 }).isel({ y: mask }), /mask along "x"/);
});
