import { Resvg } from "@resvg/resvg-js";
import { describe, expect, test } from "vitest";
import { DataArray, histogram, histogram2d, XhistError } from "xhist";
import { plot, plotOptions } from "xhist/plot";
import { needs } from "../needs.js";
import { drawn, holding, textsOf } from "./reading.js";

const ramp = new DataArray([0, 10, 0], { dims: ["t"], coords: { t: [0, 10, 20] } });
const map = new DataArray(
  [
    [1, 2],
    [3, 4],
  ],
  { dims: ["y", "x"] },
);
const dates = new DataArray([1, 2], { dims: ["t"], coords: { t: [new Date("2020-01-01"), new Date("2021-01-01")] } });

describe("x and y", () => {
  test("a line is cut where it leaves the domain", () => {
    expect(drawn(ramp, { x: { domain: [2, 19] }, y: { domain: [0, 6] } }).lines).toEqual([
      [
        [2, 2],
        [6, 6],
        [14, 6],
        [19, 1],
      ],
    ]);
  });

  test("bins are cut too, flow bins go, and the values in view set the other scale", () => {
    const h = histogram([0.5, 1.5, 1.5, ...new Array(99).fill(2.5), 7], { bins: 3, range: [0, 3], flow: true });
    const { lines, y } = drawn(h, { x: { domain: [0.5, 1.5] } });
    expect(lines).toEqual([
      [
        [0.5, 1],
        [1, 1],
        [1, 2],
        [1.5, 2],
      ],
    ]);
    expect(y.domain[1]).toBeLessThan(5);
    expect(drawn(h, { x: { domain: [null, 9] } }).lines[0].at(-1)).toEqual([3, 99]);
  });

  test("falling ends reverse an axis, and dates are taken as such", () => {
    const { y, colourAt } = drawn(map, { y: { domain: [1.5, -0.5] } });
    expect(y.apply(0)).toBeLessThan(y.apply(1));
    expect(colourAt(1, 1)).toBe("#fde725");
    const domain = ["2020-03", new Date("2020-06-01")];
    expect(drawn(dates, { x: { domain } }).x.domain).toEqual(domain.map((end) => Number(new Date(end))));
  });

  test("scale and label are taken, and a note says what a log scale hides", async () => {
    const options = { x: { scale: "log", label: "Age" }, y: { scale: "log", label: "Mass" } };
    for (const subject of [ramp, holding([1, 2, 3])]) {
      const { x, y } = drawn(subject, options);
      expect([x.type, y.type]).toEqual(["log", "log"]);
      expect(textsOf(await plot(subject, options))).toEqual(
        expect.arrayContaining(["Age", "Mass", "A log scale hides what starts at or below 0 in Age"]),
      );
    }
    expect(drawn(histogram([2], { bins: [1, 10, 100] }), { x: { scale: "linear" } }).x.type).toBe("linear");
  });
});

describe("colours", () => {
  test("a map takes a scheme, ends and a label, and its bar points at what lies beyond", async () => {
    const color = { scheme: "magma", domain: [2, 3], label: "Depth" };
    const corners = (own) => [0, 1].map((k) => drawn(map, { color: own }).colourAt(k, k));
    expect(corners(color)).toEqual(["#000004", "#fcfdbf"]);
    expect(corners({ ...color, domain: [3, 2] })).toEqual(["#fcfdbf", "#000004"]);
    expect(await plot(map, { color })).toMatch(/beyond the scale.*Depth/);
    expect(await plot(map)).not.toContain("beyond the scale");
  });

  test("series take them in order or by label", async () => {
    const strokes = async (colors) =>
      [...(await plot({ a: ramp, b: ramp }, { colors })).matchAll(/aria-label="line"[^>]* stroke="(.*?)"/g)].map(
        ([, own]) => own,
      );
    expect(await strokes(["red"])).toEqual(["red", "#d55e00"]);
    expect(await strokes({ b: "rgb(1, 2, 3)" })).toEqual(["#0072b2", "rgb(1, 2, 3)"]);
  });

  test("the dark theme has light ink on a dark ground, and only auto has a style sheet", async () => {
    const dark = await plot(ramp, { theme: "dark" });
    expect([...new Resvg(dark).render().pixels.subarray(0, 4)]).toEqual([0x16, 0x18, 0x1d, 255]);
    expect(dark).toMatch(/^<svg [^>]*color="#e6e6e6"/);
    expect(dark).not.toContain("<style");
    expect(await plot(ramp, { theme: "auto" })).toContain("<style>@media (prefers-color-scheme:dark)");
  });
});

const letter = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><text y="9">H</text></svg>';

needs("a font", new Resvg(letter).render().pixels.some(Boolean))("PNG", () => {
  test("has the picture's size, times pixelRatio", async () => {
    const size = async (more) => {
      const png = Buffer.from(await plot(ramp, { format: "png", width: 300, height: 200, ...more }));
      return [png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)];
    };
    expect([await size({}), await size({ pixelRatio: 2 })]).toEqual([
      ["PNG", 300, 200],
      ["PNG", 600, 400],
    ]);
    await expect(size({ pixelRatio: 100 })).rejects.toThrow(/pixels of a PNG/);
    await expect(size({ format: "svg", pixelRatio: 2 })).rejects.toThrow(/is for format "png"/);
  });
});

test.each([
  [ramp, { x: { domian: [0, 1] } }, /did you mean "domain"/],
  [ramp, { x: "t" }, /options of x must be an object/],
  [ramp, { x: { domain: [0] } }, /x.domain must be \[from, to\]/],
  [ramp, { x: { domain: [0, "9"] } }, /a finite number or null/],
  [ramp, { y: { domain: [1, 1] } }, /leaves nothing/],
  [ramp, { y: { domain: [99, null] } }, /leaves nothing/],
  [ramp, { y: { domain: [0, 1], scale: "log" } }, /positive on a log scale/],
  [ramp, { y: { scale: "sqrt" } }, /y.scale must be one of/],
  [dates, { x: { scale: "log" } }, /dates, which have no log scale/],
  [dates, { x: { domain: [2020, 2021] } }, /for the year, write "2020"/],
  [histogram(["a"]), { x: { domain: [0, 1] } }, /categories, which have no domain/],
  [ramp, { color: { scheme: "magma" } }, /give colors/],
  [histogram2d([1], [1]), { color: { scheme: "jet" } }, /color.scheme must be/],
  [ramp, { colors: ["url(#a)"] }, /a CSS colour/],
  [ramp, { colors: ["bleu"] }, /a CSS colour/],
  [{ north: ramp }, { colors: { nort: "red" } }, /did you mean "north"/],
  [ramp, { theme: "night" }, /theme must be one of/],
  [ramp, { errors: 0 }, /errors must be true or false/],
])("bad option %# is refused by name", (subject, options, message) => {
  expect(() => plotOptions(subject, options)).toThrow(message);
  expect(() => plotOptions(subject, options)).toThrow(XhistError);
});
