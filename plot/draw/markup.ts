import * as Plot from "@observablehq/plot";
import { escapeMarkup } from "../../src/base/index.js";
import type { PictureOptions } from "../options.js";
import { FONT, FONT_SIZE } from "./style.js";

const SVG = "http://www.w3.org/2000/svg";
const GEOMETRY = /^(d|transform|c?[xy][12]?|width|height)$/;

export function svgElement(document: Document, name: string, attributes: Readonly<Record<string, string>>): SVGElement {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

/**
 * An element as XML, to a hundredth of a pixel. It leaves out Observable Plot's style sheet, which
 * would leak into a page around it and which drawing programs read badly.
 */
function serialise(element: Element): string {
  if (element.localName === "style" && element.parentElement?.localName === "svg") return "";
  const attributes = element
    .getAttributeNames()
    .sort()
    .map((name) => {
      const value = element.getAttribute(name) ?? "";
      const short = GEOMETRY.test(name)
        ? value.replace(/\d+\.\d{3,}(e-\d+)?/g, (n) => String(Number(Number(n).toFixed(2))))
        : value;
      return ` ${name}="${escapeMarkup(short)}"`;
    });
  const inside =
    element.children.length > 0
      ? [...element.children].map(serialise).join("")
      : escapeMarkup(element.textContent ?? "");
  return `<${element.localName}${attributes.join("")}${inside === "" ? "/>" : `>${inside}</${element.localName}>`}`;
}

/** Draws a plot, in the page's document if there is one, and gives the text of an SVG file. */
export async function renderSvg(options: Plot.PlotOptions): Promise<string> {
  const document = globalThis.document ?? (await import("linkedom/worker")).parseHTML("<html></html>").document;
  const svg = Plot.plot({ ...options, style: null, document });
  if (options.className === undefined) svg.removeAttribute("class");
  const color = typeof options.style === "object" ? String(options.style?.color) : "";
  const attributes = { xmlns: SVG, role: "img", "font-family": FONT, "font-size": String(FONT_SIZE), color };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  return `${serialise(svg)}\n`;
}

/** A page that shows a picture, and needs no script and no network. */
export function webPage(svg: string, title: string, theme: PictureOptions["theme"]): string {
  const scheme = theme === "auto" ? "light dark" : (theme ?? "light");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>html { color-scheme: ${scheme} } body { margin: 2rem } svg { display: block; margin: auto; max-width: 100%; height: auto }</style>
</head>
<body>
${svg}</body>
</html>
`;
}
