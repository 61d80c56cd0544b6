import * as Plot from "@observablehq/plot";
import { DOMParser, parseHTML } from "linkedom";
import { DataArray, histogram } from "xhist";
import { plotOptions } from "xhist/plot";

/** A histogram with these contents in unit bins from 0. */
export function holding(values, variances = values, name = "x") {
  const { coords } = histogram(new DataArray([0], { name }), { bins: values.length, range: [0, values.length] });
  return new DataArray(values, { dims: [`${name}_bins`], coords, variances, name: `${name}_histogram` });
}

/** Every text of an SVG, with the lines of each joined by spaces. */
export function textsOf(svg) {
  const texts = new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text");
  return [...texts].map(({ children, textContent }) =>
    children.length > 0 ? [...children].map((line) => line.textContent).join(" ") : textContent,
  );
}

/** What the first frame of a plot shows, read back from its pixels into the units of its axes. */
export function drawn(subject, options = {}) {
  const svg = Plot.plot({ ...plotOptions(subject, options), document: parseHTML("<html></html>").document });
  const [x, y] = [svg.scale("x"), svg.scale("y")];
  const marks = (kind) =>
    [...svg.children]
      .filter((group) => group.getAttribute("aria-label") === kind)
      .flatMap((group) => [...group.children]);
  const numbers = (element, name) => (element.getAttribute(name)?.match(/-?[\d.]+(e-?\d+)?/g) ?? []).map(Number);
  const tidy = (scale, pixel) => Number(Number(scale.invert(pixel)).toFixed(2)) + 0;
  const points = (all) => all.flatMap((pixel, i) => (i % 2 ? [] : [[tidy(x, pixel), tidy(y, all[i + 1])]]));
  const ends = (element) => ["x1", "y1", "x2", "y2"].flatMap((name) => numbers(element, name));
  return {
    x,
    y,
    lines: marks("line").map((path) => points(numbers(path, "d"))),
    areas: marks("area").map((path) => points(numbers(path, "d"))),
    dots: marks("dot").map(
      (dot) =>
        points(
          dot.localName === "circle" ? ["cx", "cy"].flatMap((name) => numbers(dot, name)) : numbers(dot, "transform"),
        )[0],
    ),
    /** Upright rules, as [x, from, to]. */
    bars: marks("rule")
      .map((rule) => points(ends(rule)))
      .filter(([a, b]) => a[0] === b[0])
      .map(([a, b]) => [...a, b[1]]),
    heights: marks("rect").map((rect) => tidy(y, numbers(rect, "y")[0])),
    /** The least and largest x and y of the cells in a colour. */
    outlineOf: (colour) => {
      const path = marks("cells").find((own) => own.getAttribute("fill") === colour);
      const corners = points(numbers(path, "d").filter((_, i) => !path.getAttribute("d").includes("H") || i % 5 < 4));
      return [0, 1].flatMap((k) => [Math.min, Math.max].map((pick) => pick(...corners.map((corner) => corner[k]))));
    },
    /** The colour of a heatmap at a point. */
    colourAt: (across, up) =>
      marks("cells")
        .find((path) =>
          [...path.getAttribute("d").matchAll(/M([\d.]+) ([\d.]+)H([\d.]+)V([\d.]+)/g)].some(
            ([, left, bottom, right, top]) =>
              x.apply(across) >= left && x.apply(across) <= right && (y.apply(up) - top) * (y.apply(up) - bottom) <= 0,
          ),
        )
        ?.getAttribute("fill"),
  };
}

/** The rows of the last block of bars in a text plot, each as the numbers after its bin. */
export function lastBlock(text) {
  const rows = text.split("\n\n").at(-1).split("\n").slice(1);
  return rows.map((row) =>
    row
      .replace(/^\s*\[.*?[)\]]/, "")
      .match(/NaN|-?[\d.]+(e-\d+)?/g)
      .map(Number),
  );
}
