// Where the panels lie in the picture.

import { checkLimit, mustBe, XhistError } from "../../src/base/index.js";
import type { Figure } from "../model/figure.js";
import type { PictureOptions } from "../options.js";
import { type FittedAxis, fitAxis, NAME_PITCH } from "./axes.js";
import type { Frame } from "./frames.js";
import { type Heading, headingOf } from "./heading.js";
import { LINE, type Look } from "./style.js";

const MAX_PIXELS = 10_000;
/** Panels stand side by side up to this width, if none is given. */
const WIDE = 1400;
const EDGE = 8;
/** Between a frame and the one beneath it in the same panel. */
const SEAM = 12;
const BAR_WIDTH = 14;
const LEAST_FRAME = 30;
/** A picture of no given size grows so as to name up to this many categories. */
const MOST_NAMED = 300;

/** The frames of each panel, and one colour bar for all the panels or one for each. */
export interface Frames {
  readonly stacks: readonly (readonly Frame[])[];
  readonly bars: readonly Frame[];
}

/** Where a frame lies in the picture. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A frame in its place. */
export interface Slot {
  readonly frame: Frame;
  readonly box: Box;
  readonly axes: readonly (readonly [FittedAxis, "ticks" | "texts" | "title"])[];
  /** The panel whose title goes above it. */
  readonly heads?: number;
}

export interface Grid {
  readonly width: number;
  readonly height: number;
  readonly heading: Heading;
  readonly slots: readonly Slot[];
}

function checkSize(name: string, pixels: unknown): void {
  if (pixels === undefined) return;
  if (typeof pixels !== "number" || !(pixels > 0)) throw mustBe(name, "a positive number of pixels", pixels);
  checkLimit(pixels, MAX_PIXELS, `pixels of ${name}`, "an SVG can be shown at any size");
}

function sum(sizes: readonly number[], count: number = sizes.length): number {
  return sizes.slice(0, count).reduce((total, size) => total + size, 0);
}

/** The length that an axis of these frames needs to name all its categories. */
function namesLength(frames: readonly Frame[], axis: "x" | "y"): number {
  const counts = frames.map((frame) => frame[axis].names?.length ?? 0);
  return NAME_PITCH * Math.max(0, ...counts.filter((count) => count <= MOST_NAMED));
}

function usualHeight({ panels: [first] }: Figure, width: number): number {
  if (first.kind === "ranking") return Math.max(first.names.length * 20, 60);
  return Math.min(Math.max(width * 0.53, 150), 480) * (first.kind === "chart" && first.lower ? 1.25 : 1);
}

export function gridOf(figure: Figure, { stacks, bars }: Frames, options: PictureOptions, look: Look): Grid {
  checkSize("width", options.width);
  checkSize("height", options.height);
  const count = stacks.length;
  const [ownBars, firsts] = [bars.length > 1, stacks.map(([first]) => first)];
  const least = ownBars ? 440 : 200;
  const panelWidth = Math.max(namesLength(firsts, "x") + (bars.length > 0 ? 200 : 90), least);
  const wanted = figure.columns ?? (count === 3 ? 3 : Math.min(Math.ceil(Math.sqrt(count)), 4));
  const columns = Math.max(Math.min(wanted, Math.floor(options.width ? options.width / least : WIDE / panelWidth)), 1);
  const width = options.width ?? Math.max(columns === 1 ? 680 : 420 + 200 * columns, columns * panelWidth);
  const rows = Math.ceil(count / columns);
  const titleRoom = figure.panels.some(({ title }) => title !== undefined) ? LINE + 5 : 0;
  const nameRoom = Math.min((0.35 * width) / columns, 240);
  const slantRoom = Math.min(nameRoom, 150, (0.35 * (options.height ?? Infinity)) / rows);
  const usual = Math.max(usualHeight(figure, width / columns), namesLength([...firsts, ...bars], "y"));
  const repeats = (k: number, j: number, axis: "x" | "y"): boolean => firsts[j]?.[axis].label === firsts[k][axis].label;
  const titledLeft = (k: number): boolean => k % columns === 0 || !repeats(k, k - 1, "y");
  const titledBottom = (k: number): boolean => !repeats(k, k + columns, "x");

  // The room that the texts of one axis take decides the length of the other. So margins grow until the texts fit.
  const gutters = new Array<number>(columns + 1).fill(EDGE).fill(EDGE + 12, columns);
  const feet = new Array<number>(rows).fill(EDGE);
  for (;;) {
    const indent = gutters[0] < width / 4 ? gutters[0] : EDGE;
    const heading = headingOf(figure, indent, width - EDGE - indent, look);
    const trimmings = heading.height + rows * titleRoom + sum(feet);
    const height = options.height ?? Math.ceil(trimmings + rows * usual);
    const [across, tall] = [(width - sum(gutters)) / columns, (height - trimmings) / rows];
    if (Math.min(across, tall) < LEAST_FRAME) {
      const short = across < LEAST_FRAME ? `width of ${width}` : `height of ${height}`;
      throw new XhistError(
        "INVALID_ARGUMENT",
        `a ${short} pixels leaves no room inside the axes; give more, or leave it out`,
      );
    }
    const before = { gutters: [...gutters], feet: [...feet] };
    const need = (margins: number[], k: number, room: number): void => {
      margins[k] = Math.max(margins[k], Math.ceil(room));
    };
    const slots: Slot[] = [];
    const barSlots: Slot[] = [];
    let barRoom = 0;
    stacks.forEach((stack, k) => {
      const [row, column] = [Math.floor(k / columns), k % columns];
      const left = sum(before.gutters, column + 1) + column * across;
      const top = heading.height + titleRoom + row * (tall + titleRoom) + sum(before.feet, row);
      const bottom = fitAxis(stack[0].x, "bottom", across, slantRoom);
      const sizes = stack.map(({ share }) => share * (tall - SEAM * (stack.length - 1)));
      const gap = column > 0 ? 2 * EDGE + barRoom : EDGE;
      stack.forEach((frame, f) => {
        const side = fitAxis(frame.y, "left", sizes[f], nameRoom);
        need(gutters, column, gap + Math.max(titledLeft(k) ? side.depth : side.reach, bottom.overhang[0]));
        slots.push({
          frame,
          box: { left, top: top + sum(sizes, f) + f * SEAM, width: across, height: sizes[f] },
          axes: [
            [side, titledLeft(k) ? "title" : "texts"],
            [bottom, f < stack.length - 1 ? "ticks" : titledBottom(k) ? "title" : "texts"],
          ],
          heads: f === 0 ? k : undefined,
        });
      });
      need(feet, row, EDGE + (titledBottom(k) ? bottom.depth : bottom.reach));
      need(gutters, columns, EDGE + bottom.overhang[1]);
      const bar = ownBars ? bars[k] : k === columns - 1 ? bars[0] : undefined;
      barRoom = 0;
      if (bar === undefined) return;
      const length = rows === 1 || ownBars ? tall : 2 * tall + titleRoom + before.feet[0];
      const axis = fitAxis(bar.y, "right", length, nameRoom);
      barRoom = LINE + BAR_WIDTH + axis.depth;
      need(gutters, column + 1, EDGE + barRoom);
      const box = { left: left + across + LINE, top, width: BAR_WIDTH, height: length };
      barSlots.push({ frame: bar, box, axes: [[axis, "title"]] });
    });
    if (sum(gutters) + sum(feet) === sum(before.gutters) + sum(before.feet))
      return { width, height, heading, slots: [...slots, ...barSlots] };
  }
}
