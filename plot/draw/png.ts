import { checkLimit, mustBe, XhistError } from "../../src/base/index.js";

const MOST_PIXELS = 1e8;
/** The renderer leaves out, without a word, any text that it has no font for. */
const PROBE = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><text y="9">H</text></svg>';

async function inPage(svg: string, width: number, height: number): Promise<Uint8Array<ArrayBuffer>> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}

/** Where a font lacks a superscript, the renderer sets the whole text in any other font. Every font has digits. */
function withRaisedDigits(svg: string): string {
  const raised = (run: string): string =>
    `<tspan baseline-shift="35%" font-size="75%">${run.normalize("NFKC")}</tspan>`;
  return svg.replace(/>[^<]+</g, (text) => text.replace(/[⁻⁰¹²³⁴-⁹]+/g, raised));
}

async function inNode(svg: string, width: number): Promise<Uint8Array<ArrayBuffer>> {
  // No bundler is to look for the package, which is optional and native.
  const name = ["@resvg", "resvg-js"].join("/");
  const { Resvg }: typeof import("@resvg/resvg-js") = await import(
    /* webpackIgnore: true */ /* @vite-ignore */ name
  ).catch((cause) => {
    const remedy = "in Node, install it with `npm install @resvg/resvg-js`; in a browser, draw outside the worker";
    throw new XhistError("UNSUPPORTED", `PNG needs a document, or the package ${name}: ${remedy}`, { cause });
  });
  if (!new Resvg(PROBE, { logLevel: "off" }).render().pixels.some(Boolean))
    throw new XhistError(
      "UNSUPPORTED",
      "PNG needs a font, and this system has none; install one, such as Liberation Sans",
    );
  return new Uint8Array(new Resvg(svg, { fitTo: { mode: "width", value: width }, logLevel: "off" }).render().asPng());
}

/** The PNG file of an SVG of this size. */
export function renderPng(svg: string, size: readonly number[], pixelRatio: unknown): Promise<Uint8Array<ArrayBuffer>> {
  if (typeof pixelRatio !== "number" || !(pixelRatio > 0)) throw mustBe("pixelRatio", "a positive number", pixelRatio);
  const [width, height] = size.map((pixels) => Math.max(Math.round(pixels * pixelRatio), 1));
  checkLimit(width * height, MOST_PIXELS, "pixels of a PNG", "give a smaller size or pixelRatio");
  const paints = typeof Image === "function" && typeof OffscreenCanvas === "function";
  return paints ? inPage(svg, width, height) : inNode(withRaisedDigits(svg), width);
}
