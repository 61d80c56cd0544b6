import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, histogram, XhistError } from "xhist";
import { plot, plotOptions, textPlot } from "xhist/plot";
import { drawn, textsOf } from "./reading.js";

const [DARKEST, BRIGHTEST] = ["#440154", "#fde725"];
const list = (length, make) => Array.from({ length }, (_, i) => make(i));
const line = (values, t, more = {}) => new DataArray(values, { dims: ["t"], coords: t && { t }, ...more });
const grid = (values, coords = {}) => new DataArray(values, { dims: ["lat", "lon"], coords });
const labels = (values, attrs) => new DataArray(values, { dims: ["t"], attrs });

describe("one dim", () => {
  test("the line goes through each label and value, in the order of the labels", () => {
    const point = fc.tuple(fc.integer({ min: -99, max: 99 }), fc.integer({ min: -99, max: 99 }));
    const check = (points) => {
      const array = line(
        points.map(([, value]) => value),
        points.map(([at]) => at),
      );
      expect(drawn(array).lines).toEqual([points.toSorted(([a], [b]) => a - b)]);
    };
    fc.assert(fc.property(fc.uniqueArray(point, { minLength: 2, selector: ([at]) => at }), check), {
      seed: 1,
      numRuns: 30,
    });
  });

  test("variances are error bars, unless errors is false", () => {
    const array = line([5, 7], [0, 1], { variances: [4, 1] });
    expect(drawn(array).bars).toEqual([
      [0, 3, 7],
      [1, 6, 8],
    ]);
    expect(drawn(array, { errors: false }).bars).toEqual([]);
    expect(drawn(line([4, 9])).bars).toEqual([]);
  });

  test("a peak and a trough survive among many points, and a point between gaps shows", async () => {
    const array = line(
      list(1e5, (i) => (i === 40_000 ? 910 : i === 40_001 ? 7 : i === 99_999 || i < 9e4 ? 110 : Number.NaN)),
    );
    const { lines, dots } = drawn(array);
    expect(new Set(lines[0].map(([, y]) => y))).toEqual(new Set([7, 110, 910]));
    expect(dots).toEqual([[99_999, 110]]);
    expect((await plot(array)).length).toBeLessThan(100_000);
    expect(textPlot(array)).toMatch(/40000 +910 │ +●/);
  });

  test("times of a model calendar are dated by it, and matched across units", async () => {
    const timed = (values, units) => line([1, 2], labels(values, { units, calendar: "360_day" }));
    const days = timed([56, 63], "days since 2000-01-01");
    expect(textsOf(await plot(days))).toContain("30 Feb");
    const { lines } = drawn({ days, hours: timed([24, 48], "hours since 2000-02-29") });
    expect(lines[1].map(([at]) => at)).toEqual([59, 60]);
  });

  test("texts are categories, as labels and as values; one that repeats keeps both places", async () => {
    expect(drawn({ a: line([1, 2, 3], ["p", "q", "p"]), b: line([5], ["q"]) }).dots).toEqual([
      [0, 1],
      [1, 2],
      [2, 3],
      [1, 5],
    ]);
    expect(textsOf(await plot(line(["wet", "dry"])))).toEqual(expect.arrayContaining(["dry", "wet"]));
  });

  test("a single value is a point, under the labels that chose it", async () => {
    const single = line([3, 4], [10, 20]).sel({ t: 20 });
    expect(drawn(single).dots).toEqual([[0, 4]]);
    expect(textsOf(await plot(single))).toContain("t = 20");
    expect(textsOf(await plot(single, { title: "" }))).not.toContain("t = 20");
  });
});

describe("statistics of a histogram", () => {
  const samples = new DataArray(
    [
      [0.5, 1.5],
      [2.5, 3.5],
    ],
    { dims: ["t", "k"], coords: { t: [10, 30] } },
  );
  const { hist } = histogram(samples, { dims: ["k"], bins: 4, range: [0, 4] });

  test("quantiles are lines", () => {
    expect(drawn(hist.quantile([0.25, 0.5])).lines).toEqual([
      [
        [10, 0.5],
        [30, 2.5],
      ],
      [
        [10, 1],
        [30, 3],
      ],
    ]);
  });

  test("an interval is a band, with or without errors", async () => {
    const subject = { median: hist.median(), half: hist.interval(0.5) };
    for (const errors of [true, false])
      expect(drawn(subject, { errors }).areas).toEqual([
        [
          [10, 1.5],
          [30, 3.5],
          [30, 2.5],
          [10, 0.5],
        ],
      ]);
    expect(textsOf(await plot(hist.interval(0.5)))).toContain("50% interval");
    expect(textPlot(subject)).toContain("30 [2.5, 3.5]");
  });
});

describe("maps", () => {
  test("a falling latitude has north up, and uneven cells reach halfway", () => {
    const { colourAt, x, y } = drawn(
      grid(
        [
          [9, 1, 1],
          [1, 1, 1],
        ],
        { lat: [60, 0], lon: [0, 10, 100] },
      ),
    );
    expect([x.domain, y.domain]).toEqual([
      [-5, 145],
      [-30, 90],
    ]);
    expect([colourAt(4, 31), colourAt(6, 31), colourAt(4, 29)]).toEqual([BRIGHTEST, DARKEST, DARKEST]);
  });

  test("a low and a high survive among more cells than pixels", async () => {
    const values = new Float64Array(3000 * 2).fill(1010).fill(950, 700, 701).fill(1040, 2000, 2001);
    const { colourAt } = drawn(new DataArray(values, { dims: ["y", "x"], shape: [2, 3000] }));
    expect([colourAt(700, 0), colourAt(2000, 0)]).toEqual([DARKEST, BRIGHTEST]);
  });

  test.each([4, 300])("2-D coordinates place %i² cells, in one piece across the end of the turn", (n) => {
    const field = (make) =>
      new DataArray(
        list(n, (j) => list(n, (i) => make((i + 0.5) / n, (j + 0.5) / n))),
        { dims: ["j", "i"] },
      );
    const coords = { nav_lon: field((u, v) => (350 + 20 * u + 8 * v) % 360), nav_lat: field((_, v) => 40 + 20 * v) };
    const array = field((u, v) => (u < 0.5 && v > 0.5 ? 2 : 1)).assignCoords(coords);
    const { x, y, outlineOf } = drawn(array);
    for (const [k, end] of [-10, 18, 40, 60].entries()) expect([...x.domain, ...y.domain][k]).toBeCloseTo(end);
    for (const [k, end] of [-6, 8, 50, 60].entries()) expect(outlineOf(BRIGHTEST)[k]).toBeCloseTo(end, 0);
    expect(drawn(array, { x: { coord: "i" } }).x.domain).toEqual([-0.5, n - 0.5]);
  });

  test("a grid around a pole fills one turn of longitude, and ends at 90°", () => {
    const field = (make) =>
      new DataArray(
        list(12, (j) => list(12, (i) => make(i - 5.4, j - 5.6))),
        { dims: ["j", "i"] },
      );
    const [lon, lat] = [field((u, v) => (Math.atan2(v, u) * 180) / Math.PI), field((u, v) => 90 - Math.hypot(u, v))];
    // One cell lies across the end of the turn.
    const { x, y, outlineOf } = drawn(field((u, v) => (u < -5 && v > 0 && v < 1 ? 2 : 1)).assignCoords({ lon, lat }));
    expect(x.domain[1] - x.domain[0]).toBeCloseTo(360);
    expect(y.domain[1]).toBeLessThanOrEqual(90);
    for (const k of [0, 1]) expect(outlineOf(BRIGHTEST)[k]).toBeCloseTo(x.domain[k], 0);
  });

  test("further dims get panels, and other units a scale of their own", async () => {
    const cube = new DataArray(list(8, Number), {
      dims: ["level", "lat", "lon"],
      shape: [2, 2, 2],
      coords: { level: [500, 850] },
    });
    expect(textsOf(await plot(cube))).toEqual(expect.arrayContaining(["level = 500", "level = 850"]));
    const field = (units, k) =>
      grid([
        [k, 2 * k],
        [k, k],
      ]).assignAttrs({ units });
    const both = new Dataset({ t: field("K", 1), p: field("Pa", 1e5) });
    expect(drawn(both).colourAt(1, 0)).toBe(BRIGHTEST);
    expect(textsOf(await plot(both))).toEqual(expect.arrayContaining(["t (K)", "p (Pa)"]));
    expect(drawn(both.isel({ lat: 0 })).y.domain[1]).toBeLessThan(3);
  });
});

test("any values give finite geometry under any domain", async () => {
  const value = fc.oneof(fc.double({ min: -1e30, max: 1e30 }), fc.constantFrom(0, 1, Number.NaN, Infinity));
  const domain = fc.constantFrom(undefined, [0.5, 1.5], [9, 8], [2, 0.1]);
  const cases = fc.tuple(fc.array(value, { minLength: 4, maxLength: 4 }), fc.boolean(), fc.boolean(), domain, domain);
  const check = async ([values, flat, log, x, y]) => {
    const array = flat
      ? line(values, undefined, { variances: values.map(Math.abs) })
      : grid([values.slice(0, 2), values.slice(2)]);
    const options = { log, x: { domain: x }, y: { domain: y } };
    expect((await plot(array, options)).replace(/<text.*?<\/text>/g, "")).not.toMatch(/NaN|Infinity|undefined/);
    expect(textPlot(array, options)).not.toContain("undefined");
  };
  await fc.assert(fc.asyncProperty(cases, check), { seed: 3, numRuns: 60 });
});

test.each([
  [line([]), {}, /"t" has no labels/],
  [
    {
      a: line([1, 2]),
      b: grid([
        [1, 2],
        [3, 4],
      ]),
    },
    {},
    /as many dims/,
  ],
  [{ a: line([1, 2]), b: line([1, 2], ["p", "q"]) }, {}, /several kinds/],
  [{ a: line([1, 2]), b: line([1, 2]) }, { stack: true }, /only histograms/],
  [line([1, 2]), { x: { coord: "tt" } }, /unknown x.coord "tt"/],
  [line([1, 2]), { y: { coord: "t" } }, /give x.coord/],
  [
    grid([
      [1, 2],
      [3, 4],
    ]),
    { x: { coord: "lat" }, y: { coord: "lat" } },
    /a map needs two/,
  ],
])("bad input %# is refused by name", (subject, options, message) => {
  expect(() => plotOptions(subject, options)).toThrow(message);
  expect(() => plotOptions(subject, options)).toThrow(XhistError);
});

test("latitude and longitude make the map, wherever they lie among the dims", async () => {
  const coords = { lat: [0, 10, 20], lon: [0, 10], season: ["DJF", "JJA"] };
  const array = new DataArray(Float64Array.from(list(12, (i) => i)), {
    dims: Object.keys(coords),
    shape: [3, 2, 2],
    coords,
  });
  expect(await plot(array)).toBe(await plot(array.transpose("season", "lat", "lon")));
});
