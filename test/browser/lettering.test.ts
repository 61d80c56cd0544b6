import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DataArray, histogram, histogram2d } from "xhist";
import { plot } from "xhist/plot";
import { scratch } from "../io/fixtures.js";
import { inChromium } from "./chromium.js";

const file = scratch();

/** Runs in the page: what is wrong with an SVG file, as the browser parses it and sets its text. */
function faultsOf(text) {
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  if (svg.querySelector("parsererror")) return ["not XML"];
  document.body.replaceChildren(svg);
  const { left, right, top, bottom } = svg.getBoundingClientRect();
  const labels = [...svg.querySelectorAll("text")].map((element) => {
    const { x, y, width, height } = element.getBBox();
    const corners = [x, x + width].flatMap((a) =>
      [y, y + height].map((b) => new DOMPoint(a, b).matrixTransform(element.getScreenCTM())),
    );
    return { text: element.textContent, corners };
  });
  // Texts are level, upright or at 45°, so two that are apart are so along one of these directions.
  const overlap = (a, b) =>
    [0, 1, 2, 3].every((k) => {
      const [p, q] = [a, b].map((corners) =>
        corners.map(({ x, y }) => x * Math.cos((k * Math.PI) / 4) + y * Math.sin((k * Math.PI) / 4)),
      );
      return Math.min(Math.max(...p), Math.max(...q)) - Math.max(Math.min(...p), Math.min(...q)) > 2;
    });
  return labels.flatMap(({ text, corners }, i) => [
    ...(corners.some(({ x, y }) => x < left || x > right || y < top || y > bottom) ? [`${text} is cut off`] : []),
    ...labels
      .slice(0, i)
      .flatMap((other) => (overlap(corners, other.corners) ? [`${text} overlaps ${other.text}`] : [])),
  ]);
}

inChromium("no label is cut off or overlaps another", (newTab) => {
  test("in the pictures of the docs, which their script redraws", async () => {
    execFileSync(process.execPath, ["scripts/pictures.js", file()]);
    const tab = await newTab();
    expect(readdirSync(file())).toEqual(readdirSync("docs/images"));
    for (const name of readdirSync(file()))
      expect(await tab.evaluate(faultsOf, readFileSync(file(name), "utf8")), name).toEqual([]);
  });

  test("and the theme auto follows the reader", async () => {
    const tab = await newTab();
    await tab.setContent(await plot(histogram([1, 2]), { theme: "auto", format: "html" }));
    const paints = () =>
      tab.evaluate(() => ["rect", "text"].map((name) => getComputedStyle(document.querySelector(name)).fill));
    expect(await paints()).toEqual(["rgb(255, 255, 255)", "rgb(26, 26, 26)"]);
    await tab.emulateMedia({ colorScheme: "dark" });
    expect(await paints()).toEqual(["rgb(22, 24, 29)", "rgb(230, 230, 230)"]);
  });

  test("with long names, many categories, long numbers and dates, at several sizes", async () => {
    const long = "Western Mediterranean & <Adjacent> Waters, by depth of the mixed layer";
    const column = (name, make) =>
      new DataArray(
        Array.from({ length: 300 }, (_, i) => make(i)),
        { name },
      );
    const [few, many] = [4, 300].map((count) => column(long, (i) => `${long} ${i % count}`));
    const far = column("offset", (i) => 1e9 + i / 1e4);
    const dates = column("time", (i) => new Date(1.6e12 + i * 1e6));
    const flowing = histogram(
      column("x", (i) => i - 150),
      { range: [-100, 100], flow: true },
    );
    const cases = [
      [histogram(few), { title: long.repeat(2) }],
      [histogram(many), {}],
      [histogram(column("shop", (i) => `shop ${i % 45}`)), {}],
      [
        histogram(column("t", (i) => i).assignAttrs({ units: "kg m-2 s-1 and more" }), { density: true }),
        { title: "a\nb" },
      ],
      [
        new DataArray(
          [
            [1e-7, 2e-7],
            [3e-7, 1],
          ],
          { dims: [long, "x"], coords: { x: [1e9, 1e9 + 1] } },
        ),
        { log: true },
      ],
      [dates.assignCoords({ dim_0: far }), { y: { label: long } }],
      [histogram2d(far, few), {}],
      [histogram2d(dates, dates.rename("end")), { log: true }],
      [histogram(far, { weights: far.mul(1e-30) }), {}],
      [
        { [long]: flowing, b: flowing.mul(1e7) },
        { ratio: true, log: true },
      ],
      [{ [long]: flowing, b: flowing }, { facet: true }],
    ];
    const tab = await newTab();
    for (const [k, [subject, options]] of cases.entries()) {
      for (const size of [{}, { width: 420, height: 380 }, { width: 1200, height: 400 }]) {
        const svg = await plot(subject, { ...options, ...size });
        expect.soft(await tab.evaluate(faultsOf, svg), `case ${k} at ${size.width}`).toEqual([]);
      }
    }
  });
});
