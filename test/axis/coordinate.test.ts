import { expect, test } from "vitest";
import { axis, concat, DataArray, histogram, slice } from "xhist";
import { expectRefusal, handmade } from "../generate.js";

const counts = handmade([1, 2, 3], [0, 1, 2, 5], { flow: [7, 9] });

test("every contiguous slice of bins has the right edges and flow, and the slices join again", () => {
  const edges = [-Infinity, 0, 1, 2, 5, Infinity];
  for (let start = 0; start < 5; start++) {
    for (let stop = start + 1; stop <= 5; stop++) {
      expect(
        counts
          .isel({ x_bins: slice(start, stop) })
          .hist.edges()
          .toArray(),
      ).toEqual(edges.slice(start, stop + 1));
    }
    const joined = concat([counts.isel({ x_bins: slice(0, start) }), counts.isel({ x_bins: slice(start) })], "x_bins");
    expect(joined.hist.edges().toArray()).toEqual(edges);
  }
});

test("after any other selection the accessor is right or refuses", () => {
  for (const other of [
    counts.isel({ x_bins: [1, 3] }),
    counts.isel({ x_bins: slice(null, null, -1) }),
    concat([counts, counts], "x_bins"),
  ]) {
    expectRefusal(() => other.hist.mean(), /reordered them or left gaps/);
  }
  const bare = new DataArray([1, 1, 1, 1], { dims: ["v_bins"], coords: { v_bins: [0, 0.1, 0.2, 0.3] } });
  expect(bare.hist.edges().toArray()).toEqual([0, 0.1, 0.2, 0.3, 0.4]);
  expectRefusal(() => bare.isel({ v_bins: slice(0, 4, 2) }).hist.edges(), /gaps/);
  expectRefusal(() => bare.assignCoords({ v_bins: [0, 1, 2, 9] }).hist.edges(), /right_edge/);
  const words = histogram(["a", "b", "b", "c"], { bins: axis.category(["a", "b"]), flow: true });
  expect(
    words
      .isel({ x_bins: [1, 0] })
      .hist.removeFlow()
      .toArray(),
  ).toEqual([2, 1]);
  expectRefusal(() => words.isel({ x_bins: [2, 0] }).hist.removeFlow(), /reordered/);
});

test("arithmetic on different binnings throws", () => {
  expectRefusal(() => handmade([1], [0, 1]).add(handmade([1], [0, 2])), /binnings differ/);
  expectRefusal(() => counts.add(counts.hist.removeFlow()), /flow bins differ/);
  const inUnits = (units) => histogram(new DataArray([1], { attrs: { units } }), { bins: [0, 2] });
  expectRefusal(() => inUnits("m").add(inUnits("km")), /"m" and "km"/);
});

const bare = (values, options) => new DataArray(values, { dims: ["x_bins"], ...options });

test("grouping along bins leaves no stale attrs", () => {
  const days = ["2019-06-01", "2020-02-01", "2021-02-01"].map((day) => new Date(day));
  const yearly = histogram(days, { bins: axis.time("2020", "2022", "month"), flow: true })
    .resample({ x_bins: "year" })
    .sum();
  expect(yearly.toArray()).toEqual([1, 1]);
  expectRefusal(() => yearly.hist.integral(), /use hist.select or hist.rebin/);
  const sorted = histogram(["b", "a", "a"], { flow: true }).groupby("x_bins").sum();
  expectRefusal(() => sorted.hist.integral(), /reordered/);
});

test("a slice of the bins coordinate has its own right edge", () => {
  const { coords } = histogram([0, 4], { bins: 4 });
  expect(coords.x_bins.isel({ x_bins: slice(0, 2) }).attrs.right_edge).toBe(2);
});

test("attrs that promise a flow bin which was cut off elsewhere are mended from the labels", () => {
  const attrs = { bin_type: "Regular", right_edge: 3, underflow: 1, overflow: 0 };
  const cut = bare([5, 6, 7], { coords: { x_bins: bare([0, 1, 2], { attrs }) } });
  expect([cut.hist.integral().item(), cut.hist.edges().toArray()]).toEqual([18, [0, 1, 2, 3]]);
});

test("bins in different units are not joined", () => {
  const part = (value, units) => histogram(new DataArray([value], { attrs: { units } }), { bins: [value, value + 1] });
  expectRefusal(() => concat([part(0, "m"), part(1, "s")], "x_bins"), /units are "m" and "s"/);
});
