import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataArray, efficiency, histogram, profile } from "xhist";
import { formatNumbers, plot, textPlot } from "xhist/plot";
import { textsOf } from "./reading.js";

const list = (length, make) => Array.from({ length }, (_, i) => make(i));

describe("numbers", () => {
  test("each is nearer to its own value than to any other", () => {
    const steps = fc.uniqueArray(fc.integer({ min: -999, max: 999 }), { minLength: 2, maxLength: 12 });
    const check = (own, offset, step) => {
      const values = own.map((k) => offset + k * step);
      const rows = textPlot(new DataArray(values)).split("\n").slice(1);
      for (const [i, row] of rows.entries()) {
        const gap = Math.min(...values.map((other, j) => (j === i ? Infinity : Math.abs(other - values[i]))));
        expect(Math.abs(Number(row.trim().split(/ +/)[1]) - values[i])).toBeLessThan(gap / 3);
      }
    };
    const [offsets, sizes] = [fc.constantFrom(0, 1013, -1e6), fc.constantFrom(1e-5, 0.37, 1e4)];
    fc.assert(fc.property(steps, offsets, sizes, check), { seed: 1 });
  });

  test("the noise of arithmetic is no difference", () => {
    expect(textPlot(new DataArray([0.1 + 0.2, 0.3]))).not.toContain("0.30");
    expect(formatNumbers([1 / 3, 1000000.25, 1000000.5, Number.NaN])).toEqual([
      "0.333333",
      "1000000.25",
      "1000000.5",
      "NaN",
    ]);
  });

  test("a printout follows the same rule", () => {
    expect(String(new DataArray([1000000.25, 1000000.5, 1 / 3]))).toContain("[1000000.25, 1000000.5, 0.333333]");
    expect(String(new DataArray(list(900, (i) => 1e6 + 0.5 + i / 4)))).toContain("[1000000.5, 1000000.75, 1000001, …");
  });

  test("a mean reaches the second digit of its error", () => {
    expect(textPlot(profile([0, 0], [101334.25, 101336.75], { bins: 1 }))).toContain("101335.5 [101334.3, 101336.8]");
  });

  test("the cells of a map differ, and small efficiencies are not zero", async () => {
    const map = (values) =>
      new DataArray(values, { dims: ["x_bins", "y_bins"], coords: { x_bins: [0, 1], y_bins: [0, 1] } });
    const pressures = new DataArray(
      [
        [1005.21, 1008.43],
        [1011.6, 1014.3],
      ],
      { dims: ["y", "x"] },
    );
    expect(textsOf(await plot(pressures))).toEqual(expect.arrayContaining(["1005.2", "1008.4", "1011.6", "1014.3"]));
    const rare = efficiency(
      map([
        [50, 120],
        [310, 480],
      ]),
      map([
        [1e6, 1e6],
        [1e6, 1e6],
      ]),
    );
    expect(textsOf(await plot(rare, { errors: false }))).toEqual(expect.arrayContaining(["0.00005", "0.00048"]));
    expect(await plot(rare)).toContain("0.000310");
  });
});

describe("labels", () => {
  test.each([
    [40, {}],
    [70, { width: 680 }],
    [250, {}],
  ])("each of %i bars has its name", async (count, size) => {
    const names = list(count, (i) => `shop ${i}`);
    expect(textsOf(await plot(histogram(names), size))).toEqual(expect.arrayContaining(names));
  });

  test("long ones stay distinct on an axis, in a legend, over panels and in text", async () => {
    const piece = fc.constantFrom("/customers".repeat(6), "/orders", "/refunds", "/a", "\n", " ");
    const names = fc.uniqueArray(
      fc.array(piece, { maxLength: 5 }).map((own) => `@${own.join("")}@`),
      { minLength: 2, maxLength: 6 },
    );
    const check = async (all) => {
      const each = Object.fromEntries(all.map((name) => [name, histogram([1])]));
      const shown = async (...args) => textsOf(await plot(...args)).filter((text) => /[@…]/.test(text));
      const rows = textPlot(histogram(all), { width: 40 }).split("\n").slice(1);
      for (const texts of [await shown(histogram(all)), await shown(each), await shown(each, { facet: true }), rows])
        expect(new Set(texts).size).toBe(all.length);
    };
    await fc.assert(fc.asyncProperty(names, check), { seed: 1, numRuns: 15 });
  });

  test("a break in a title starts a line, and elsewhere is a space", async () => {
    const texts = textsOf(await plot({ "a\nb": histogram([1]) }, { title: "Rain\nby day" }));
    expect(texts.slice(0, 3)).toEqual(["Rain", "by day", "a b"]);
  });
});
