import { escapeMarkup } from "../../base/index.js";
import type { Labelled } from "../labelled.js";
import { printArray } from "./printout.js";

/** What a notebook may show of a value, by media type. */
export type MediaBundle = Record<string, string>;

/** Gives the SVG picture of an array, if it has one. */
export type Painter = (array: Labelled) => Promise<string> | undefined;

let painter: Painter | undefined;

/** Lets notebooks show pictures of arrays, without this module knowing how they are drawn. */
export function setPainter(paint: Painter): void {
  painter = paint;
}

/** A printout for a notebook: its first line is a heading that folds the rest, under the picture if there is one. */
export function displayText(printout: string, svg?: string): MediaBundle {
  const [heading, ...rest] = escapeMarkup(printout).split("\n");
  const text = `<summary><code>${heading}</code></summary><pre>${rest.join("\n")}</pre>`;
  return {
    "text/plain": printout,
    "text/html": svg === undefined ? `<details open>${text}</details>` : `<div>${svg}<details>${text}</details></div>`,
  };
}

export function displayArray(array: Labelled): MediaBundle | Promise<MediaBundle> {
  const printout = printArray(array);
  return painter?.(array)?.then((svg) => displayText(printout, svg)) ?? displayText(printout);
}
