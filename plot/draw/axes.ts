import * as Plot from "@observablehq/plot";
import { between, fraction, type Ruler } from "../model/figure.js";
import { fold, shortenAll } from "../model/lettering.js";
import { FONT_SIZE, LINE, pixelsOf, RULE } from "./style.js";
import { type Tick, ticksOf } from "./ticks.js";

export type Side = "bottom" | "left" | "right";

interface Lettering {
  readonly ticks: readonly Tick[];
  /** In degrees. */
  readonly slant: 0 | 45 | 90;
  readonly fontSize: number;
}

/** An axis whose texts have been chosen to fit. */
export interface FittedAxis extends Lettering {
  readonly side: Side;
  readonly title: readonly string[];
  /** How far the ticks and their texts reach from the frame. */
  readonly reach: number;
  /** The same with the title. */
  readonly depth: number;
  /** How far the texts stick out before the start and after the end of the frame. */
  readonly overhang: readonly [number, number];
}

/** The pixels along an axis that the name of a category needs at its full size. */
export const NAME_PITCH = 13;
const TICK = 5;
const SINE = Math.SQRT1_2;
const SMALLEST = 7;

function widthOf({ text }: Tick): number {
  return Math.max(...text.split("\n").map(pixelsOf));
}

function heightOf({ text }: Tick): number {
  return (LINE - 2) * text.split("\n").length;
}

/** Every name if at all possible: level, slanted, upright, and at last in smaller letters. */
function categoryTicks(names: readonly string[], side: Side, length: number, room: number): Lettering {
  const pitch = length / names.length;
  if (side === "bottom" && pitch > LINE) {
    const lines = names.map((name) => fold(name.split(" "), " ", pitch - 4, 3, pixelsOf).join("\n"));
    const whole = lines.every((text, i) => !text.includes("…") || names[i] === text);
    if (whole && new Set(lines).size === new Set(names).size)
      return { ticks: lines.map((text, at) => ({ at, text })), slant: 0, fontSize: FONT_SIZE };
  }
  const fitting = Math.min(Math.floor((FONT_SIZE * pitch) / NAME_PITCH + 1e-6), FONT_SIZE);
  const [fontSize, every] = fitting >= SMALLEST ? [fitting, 1] : [FONT_SIZE, Math.ceil(NAME_PITCH / pitch)];
  const shown = names.filter((_, at) => at % every === 0);
  const texts = shortenAll(shown, (room * FONT_SIZE) / fontSize, pixelsOf);
  const slant = side !== "bottom" ? 0 : pitch * SINE >= NAME_PITCH ? 45 : 90;
  return { ticks: texts.map((text, k) => ({ at: k * every, text })), slant, fontSize };
}

/** As many round values as stay well apart, and a word on each flow bin. */
function valueTicks(ruler: Ruler, side: Side, length: number): Tick[] {
  const { type, domain, inner = domain } = ruler;
  const size = side === "bottom" ? widthOf : heightOf;
  const gap = (a: Tick, b: Tick): number =>
    Math.abs(fraction(ruler, a.at) - fraction(ruler, b.at)) * length - (size(a) + size(b)) / 2;
  const flows = ["under", "over"].flatMap((text, end) => {
    return inner[end] === domain[end] ? [] : [{ at: between(type, inner[end], domain[end], 0.5), text }];
  });
  const named = (ticks: readonly Tick[]): Tick[] => ticks.filter(({ text }) => text !== "");
  const apart = (ticks: readonly Tick[]): boolean =>
    named(ticks).every((tick, i, all) => i === 0 || gap(all[i - 1], tick) >= (side === "bottom" ? 12 : 3));
  const most = Math.max(Math.round(length / (side === "bottom" ? 42 : 32)), 4);
  const choices = Array.from({ length: most }, (_, k) =>
    ticksOf(ruler, most - k).map((tick) =>
      side === "bottom" ? tick : { ...tick, text: tick.text.replace("\n", " ") },
    ),
  );
  // A single text tells nothing of the scale, so long ones go to the two ends.
  const all = named(choices[0]);
  const ends = choices[0].map((tick) => (tick === all[0] || tick === all.at(-1) ? tick : { ...tick, text: "" }));
  const ticks = [...choices, ends].find((own) => named(own).length > 1 && apart(own)) ?? all.slice(0, 1);
  return [...ticks.map((tick) => (flows.some((flow) => gap(flow, tick) < 4) ? { ...tick, text: "" } : tick)), ...flows];
}

/** Chooses the ticks of an axis of this length. The name of a category may take up to `room`. */
export function fitAxis(ruler: Ruler, side: Side, length: number, room: number): FittedAxis {
  const { ticks, slant, fontSize }: Lettering = ruler.names
    ? categoryTicks(ruler.names, side, length, room)
    : { ticks: valueTicks(ruler, side, length), slant: 0, fontSize: FONT_SIZE };
  const across = (tick: Tick): number => {
    if (side !== "bottom" || slant === 90) return (widthOf(tick) * fontSize) / FONT_SIZE;
    return slant === 45 ? (widthOf(tick) + LINE - 4) * SINE : heightOf(tick);
  };
  const reach = TICK + 4 + Math.max(0, ...ticks.map(across));
  const title = ruler.label === "" ? [] : fold(ruler.label.split(" "), " ", length + 14, 2, pixelsOf);
  const beyond = (end: number): number => {
    const share = slant === 0 ? 0.5 : slant === 45 ? (1 - end) * SINE : 0;
    const inside = (tick: Tick): number => Math.abs(end - fraction(ruler, tick.at)) * length;
    const past = ticks.map((tick) => share * widthOf(tick) - inside(tick));
    return Math.max(0, ...past);
  };
  return {
    side,
    ticks,
    slant,
    fontSize,
    title,
    reach,
    depth: reach + 6 + LINE * title.length,
    overhang: [beyond(0), beyond(1)],
  };
}

/** The marks of an axis: its ticks alone, with their texts, or with the title too. */
export function axisMarks(axis: FittedAxis, detail: "ticks" | "texts" | "title"): Plot.Markish {
  const { side, ticks, slant, fontSize, title, reach } = axis;
  const draw = (own: readonly Tick[], tickSize: number, named: boolean): Plot.Markish => {
    const options = {
      ...(fontSize !== FONT_SIZE && { fontSize }),
      label: null,
      tickSize,
      tickPadding: 3,
      text: named ? ({ text }: Tick): string => text : null,
    };
    const at = (tick: Tick): number => tick.at;
    return side === "bottom"
      ? Plot.axisX(own, { ...options, x: at, anchor: side, tickRotate: -slant, lineHeight: 1.1 })
      : Plot.axisY(own, { ...options, y: at, anchor: side });
  };
  const offset = reach + 6 + (LINE * title.length) / 2;
  const placing = side === "bottom" ? { dy: offset } : { dx: side === "left" ? -offset : offset, rotate: -90 };
  const centred = { frameAnchor: side, textAnchor: "middle", lineAnchor: "middle", lineHeight: 1.2 } as const;
  const minor = ticks.filter(({ text }) => text === "");
  return [
    draw(
      ticks.filter(({ text }) => text !== ""),
      TICK,
      detail !== "ticks",
    ),
    minor.length > 0 ? draw(minor, TICK / 2, false) : null,
    detail === "title" && title.length > 0 ? Plot.text([title.join("\n")], { ...centred, ...placing }) : null,
  ];
}

/** Dashed lines between the bins and the flow bins. */
export function flowMarks(
  { domain, inner = domain }: Ruler,
  rule: typeof Plot.ruleX | typeof Plot.ruleY,
): Plot.Markish {
  const ends = inner.filter((end, k) => end !== domain[k]);
  return ends.length > 0 ? rule(ends, { stroke: RULE, strokeDasharray: "3,3" }) : null;
}
