// What the comparison with xarray does not reach: dtypes, times, variances, histograms and refusals.

import { describe, expect, test } from "vitest";
import { corr, cov, DataArray, histogram, registerAccessor, slice } from "xhist";
import { at, expectClose, expectRefusal, forEachPlace, forSeeds, randomView } from "../generate.js";

const { NaN: MISSING } = Number;
const line = (values, labels, more = {}) =>
  new DataArray(values, { dims: ["x"], coords: labels && { x: labels }, ...more });
const dates = (...days) => days.map((day) => new Date(day));
const noleap = (days) =>
  new DataArray(days, { dims: ["x"], attrs: { units: "days since 2001-01-01", calendar: "noleap" } });
const grid = new DataArray(
  [
    [1, 2, 3],
    [4, null, 6],
  ],
  { dims: ["lat", "lon"], coords: { lat: [60, 20], lon: [0, 10, 30] }, name: "t", attrs: { units: "K" } },
);

describe("elementwise", () => {
  test("any strides give what the formula gives for each element", () =>
    forSeeds(40, (random) => {
      const sizes = { a: random.int(1, 90), b: random.int(0, 200) };
      const x = randomView(random, sizes, random.pick([Float64Array, Int16Array]), () => 40 * random.next() - 20);
      const y = randomView(random, { b: sizes.b }, Float64Array, () => random.next() - 0.5);
      const want = [];
      forEachPlace(sizes, (place) => want.push(Math.atan2(at(x, place), at(y, place))));
      expectClose(x.atan2(y).values, want, 0);
    }));

  test("dtypes: float32 stays, whole numbers stay, and 64-bit ones are exact", () => {
    expect(line(Float32Array.of(2.5, -0.5, 3.5)).round().values).toEqual(Float32Array.of(2, -0, 4));
    expect(line(Int8Array.of(-3)).floor().dtype).toBe("int8");
    const big = line([2n ** 62n + 1n, -7n]);
    expect([big.mod(2).toArray(), big.minimum(2n ** 62n).toArray()]).toEqual([
      [1n, 1n],
      [2n ** 62n, -7n],
    ]);
    expect(big.mod(0).toArray()).toEqual([MISSING, MISSING]);
    expect(line(dates("2020-01-01", "2022-01-01")).maximum("2021").toArray()).toEqual(
      dates("2021-01-01", "2022-01-01"),
    );
    expectRefusal(() => line(["a"]).floor(), /needs numbers/);
  });

  test("isin takes texts, dates, sets and float32, and refuses what could never match", () => {
    expect(
      line(["a", null, "b"])
        .isin(new Set(["b"]))
        .toArray(),
    ).toEqual([false, false, true]);
    expect(line(Float32Array.of(0.1, MISSING)).isin([0.1, MISSING]).toArray()).toEqual([true, false]);
    expect(noleap([0, 59]).isin(["2001-03-01"]).toArray()).toEqual([false, true]);
    expectRefusal(() => line([1]).isin(["1"]), /comparable/);
  });
});

describe("filling in", () => {
  test("ffill carries texts, float32 and variances", () => {
    expect(line([null, "a", null]).ffill("x").toArray()).toEqual([null, "a", "a"]);
    expect(line(Float32Array.of(MISSING, 0.1)).bfill("x").values).toEqual(Float32Array.of(0.1, 0.1));
    expect(line([1, null], undefined, { variances: [3, 9] }).ffill("x").variances).toEqual(Float64Array.of(3, 3));
    expect(grid.interpolateNa("lon").attrs).toEqual({ units: "K" });
  });

  test("interp: a point on a label is not spoilt by its neighbour, and errors follow the shares", () => {
    expect(grid.interp({ lat: 20, lon: [0, 5, 30, 31, MISSING] }).toArray()).toEqual([4, MISSING, 6, MISSING, MISSING]);
    expect(line([0, 8], [0, 4], { variances: [16, 32] }).interp({ x: 1 }).variances).toEqual(Float64Array.of(11));
    expect(
      line([1, 2], Float32Array.of(0.1, 0.7))
        .interp({ x: [0.1, 0.7] })
        .toArray(),
    ).toEqual([1, 2]);
    const later = line([0, 59], noleap([0, 59])).interp({ x: ["2001-02-01"] });
    expect([later.item(), later.coords.x.dt.iso().item()]).toEqual([expect.closeTo(31, 12), "2001-02-01T00:00:00"]);
  });

  test("interp at points keeps their labels, and blends other coordinates", () => {
    const track = (values) => new DataArray(values, { dims: ["stop"], coords: { stop: ["a", "b"] } });
    const high = grid.fillna(5).assignCoords({ height: new DataArray([600, 200], { dims: ["lat"] }) });
    const found = high.interp({ lat: track([40, 60]), lon: track([5, 20]) });
    expect([found.toArray(), found.coords.stop.toArray(), found.coords.height.toArray()]).toEqual([
      [3, 2.5],
      ["a", "b"],
      [400, 600],
    ]);
  });

  test("what has no one answer is refused", () => {
    expectRefusal(() => line([1, 2, 3], [0, 2, 1]).interp({ x: 1.5 }), /rise or fall.*sortBy/);
    expectRefusal(() => line([1, 2], ["a", "b"]).integrate("x"), /numbers or times/);
    expectRefusal(() => line([1, 2], dates("2020", "2021")).interp({ x: 2020 }), /year/);
    expectRefusal(() => histogram([1, 2]).interp({ x_bins: 1 }), /hist\.pdf/);
    expectRefusal(() => line([1, 2], [0, 0]).reindex({ x: [0] }), /twice/);
    expectRefusal(() => line([1]).reindex({ x: [0] }), /no labels/);
  });

  test("reindex takes dates as texts, and labels twice", () => {
    expect(
      line([1, 2], dates("2020-01-01", "2020-01-03"))
        .reindex({ x: ["2020-01-03", "2020-01-02", "2020-01-03"] })
        .toArray(),
    ).toEqual([2, MISSING, 2]);
  });
});

describe("shapes", () => {
  test("unstack undoes stack, after arithmetic and after points are dropped", () => {
    const points = grid.stack({ point: ["lat", "lon"] });
    expect(points.unstack()).toEqual(grid);
    expect(
      points
        .mul(1)
        .isel({ point: [5, 4, 3, 2, 1, 0] })
        .dropna("point")
        .unstack("point")
        .equals(grid),
    ).toBe(true);
    expectRefusal(() => points.isel({ point: [0, 0] }).unstack(), /duplicates/);
    expectRefusal(() => grid.unstack("lat"), /did not come from stack/);
    expectRefusal(() => grid.stack({ lat: ["lon"] }), /taken/);
  });

  test("coarsen averages times, and leaves bins to rebin", () => {
    const pairs = line([1, 3], dates("2020-01-01", "2020-01-03"), { variances: [1, 1] })
      .coarsen({ x: 2 })
      .mean();
    expect([pairs.item(), pairs.variances[0], pairs.coords.x.item()]).toEqual([2, 0.5, new Date("2020-01-02")]);
    expectRefusal(() => grid.coarsen({ lon: 2 }), /size 3.*boundary/);
    expectRefusal(() => histogram([1, 2]).coarsen({ x_bins: 2 }), /hist\.rebin/);
  });
});

describe("reductions", () => {
  test("a time counts in days", () => {
    for (const labels of [dates("2001-01-01", "2001-01-03", "2001-01-11"), noleap([100, 102, 110])]) {
      expect(line([1, 1, 1], labels).integrate("x").item()).toBe(10);
      expectClose(line([5, 9, 25], labels).polyfit("x", 1).values, [2, 5]);
    }
    expect(line([1, 9], dates("2020", "2021")).idxmax().item()).toEqual(new Date("2021"));
  });

  test("polyfit loses nothing to labels far from zero, and gives NaN where the points do not settle it", () => {
    const years = Array.from({ length: 150 }, (_, i) => 1850 + i);
    expectClose(
      line(
        years.map((x) => (x - 1900) ** 2),
        years,
      ).polyfit("x", 2).values,
      [1, -3800, 1900 ** 2],
      1e-11,
    );
    expect(line([1, null, null]).polyfit("x", 1).toArray()).toEqual([MISSING, MISSING]);
    expect(line([1, 2, 3], [7, 7, 7]).polyfit("x", 1).toArray()).toEqual([MISSING, MISSING]);
  });

  test("corr and cov take the pairs that are whole, and a constant has no correlation", () => {
    const [a, b] = [line([1e9 + 1, 1e9 + 2, 1e9 + 3, null]), line([2, 4, 6, 100])];
    expect([corr(a, b).item(), cov(a, b).item(), cov(a, b, "x", { ddof: 2 }).item()]).toEqual([1, 2, 4]);
    expect(corr(line([0.1, 0.1, 0.1]), line([1, 2, 4])).item()).toBe(MISSING);
  });

  test("equal weights give the plain statistics", () =>
    forSeeds(30, (random) => {
      const sizes = { a: random.int(1, 300), b: random.int(1, 5) };
      const x = randomView(random, sizes, Float64Array, () => (random.chance(0.1) ? MISSING : 1e6 + random.next()));
      const weighted = x.weighted(randomView(random, random.pick([sizes, { b: sizes.b }]), Float32Array, () => 1));
      const [dim, q, options] = [random.pick(["a", "b"]), [0, random.next(), 1], { skipna: random.chance(0.7) }];
      expectClose(weighted.var(dim, { ...options, ddof: 1 }).values, x.var(dim, { ...options, ddof: 1 }).values, 1e-9);
      expectClose(weighted.quantile(q, dim, options).values, x.quantile(q, dim, options).values);
    }));

  test("reduce hands out copies, and bad arguments are named", () => {
    const x = line(Float64Array.of(3, 1, 2));
    expect([x.reduce((lane) => lane.sort()[0]).item(), x.toArray()]).toEqual([1, [3, 1, 2]]);
    expectRefusal(() => x.reduce((lane) => lane), /a number/);
    expectRefusal(() => x.weighted(line([1, -1, 1])).median(), /at least 0/);
    expectRefusal(() => x.mean("x", { minCount: 1 }), /unknown option/);
  });
});

describe("groups", () => {
  const days = line([1, 3, 10, 20], dates("2020-01-01", "2020-01-02", "2020-03-01", "2021-03-01"), { name: "v" });

  test("arithmetic works with several keys and with periods, and refuses a group that is lacking", () => {
    for (const groups of [days.groupby(["x.year", "x.month"]), days.resample({ x: "month" })]) {
      const anomaly = groups.sub(groups.mean());
      expect(anomaly.toArray()).toEqual([-1, 1, 0, 0]);
      expect(anomaly.coords.x.values).toEqual(days.coords.x.values);
    }
    const months = days.groupby("x.month");
    expectRefusal(() => months.sub(months.mean().isel({ month: [0] })), /lacks the labels \[3\] of "month"/);
    expectRefusal(() => months.sub(days), /must run along the groups/);
  });

  test("iteration and map with several keys, and with a key of two dims", () => {
    expect(Array.from(days.groupby(["x.year", "x.month"]), ([label, group]) => [label, group.size])).toEqual([
      [[2020, 1], 2],
      [[2020, 3], 1],
      [[2021, 3], 1],
    ]);
    expect(
      days
        .groupby(["x.year", "x.month"])
        .map((group) => group.sum())
        .toArray(),
    ).toEqual([
      [4, 10],
      [MISSING, 20],
    ]);
    const basin = new DataArray(
      [
        ["a", "b", null],
        ["a", "a", "b"],
      ],
      { dims: ["lat", "lon"], name: "basin" },
    );
    const shares = grid.groupby(basin).map((group) => group.div(group.sum()));
    expect([shares.toArray(), shares.coords.lon.toArray()]).toEqual([
      [
        [0.2, 0.25, MISSING],
        [0.8, MISSING, 0.75],
      ],
      [0, 10, 30],
    ]);
  });
});

test("histograms keep or lose their errors by the one rule", () => {
  const h = histogram(grid, { bins: 2, dims: ["lon"] });
  expect(h.roll({ lat: 1 }).hist.errors().size).toBe(4);
  expectRefusal(() => h.div(3).round().hist.errors(), /lost its variances/);
  expectRefusal(() => h.prod("lat").hist.rebin(2), /do not add up/);
  expect(h.isel({ lat: slice(0, 2) }).integrate("lat").variances).toEqual(Float64Array.of(1200, 800));
});

test("an accessor may still take the name of a further method", () => {
  const own = Object.getOwnPropertyDescriptor(DataArray.prototype, "roll");
  registerAccessor("roll", () => "mine");
  expect(grid.roll).toBe("mine");
  Object.defineProperty(DataArray.prototype, "roll", own);
});
