import { printable } from "../../src/base/index.js";

/** How much room a text takes. */
export type Measure = (text: string) => number;

const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/u;
/** No label is shown longer than this, so no more of one is measured. */
const LONGEST = 2000;

/** The columns that a text takes in a terminal. */
export function columnsOf(text: string): number {
  let columns = 0;
  for (const character of text) columns += WIDE.test(character) ? 2 : /\p{M}/u.test(character) ? 0 : 1;
  return columns;
}

/** The width of a text in Helvetica, in ems, rather too much than too little: there may be no browser to ask. */
export function emsOf(text: string): number {
  let ems = 0;
  for (const character of text) {
    if (/[ ijlft.,:;!'|/()[\]rI-]/.test(character)) ems += 0.31;
    else if (/[mwMW@%…]/.test(character)) ems += 0.92;
    else if (/[a-z\d]/.test(character)) ems += 0.56;
    else ems += WIDE.test(character) ? 1.1 : 0.7;
  }
  return ems;
}

/** A text made safe to show, with its middle left out if it is too long: labels often differ only at one end. */
export function shorten(text: string, room: number, measure: Measure): string {
  const safe = printable(text.length > LONGEST ? text.slice(0, LONGEST / 2) + text.slice(-LONGEST / 2) : text);
  if (measure(safe) <= room) return safe;
  const characters = [...safe];
  const cut = (kept: number): string => {
    const tail = Math.floor(kept / 3);
    return `${characters.slice(0, kept - tail).join("")}…${characters.slice(characters.length - tail).join("")}`;
  };
  let kept = 0;
  for (let step = 2 ** 14; step >= 1; step /= 2) {
    if (kept + step < characters.length && measure(cut(kept + step)) <= room) kept += step;
  }
  return cut(kept);
}

/** Texts without the start and the end that they share, but for as much of those as there is room for. */
function differences(texts: readonly string[], room: number, measure: Measure): string[] {
  const all = texts.map((text) => [...text]);
  const shortest = Math.min(...all.map(({ length }) => length));
  const shared = (at: (k: number) => number, most: number): number => {
    let count = 0;
    while (count < most && all.every((own) => own.at(at(count)) === all[0].at(at(count)))) count++;
    return count;
  };
  const head = shared((k) => k, shortest);
  const tail = shared((k) => -1 - k, shortest - head);
  const around = (context: number): string[] =>
    all.map((own) => {
      const [start, stop] = [Math.max(head - context, 0), own.length - Math.max(tail - context, 0)];
      return `${start > 0 ? "…" : ""}${own.slice(start, stop).join("")}${stop < own.length ? "…" : ""}`;
    });
  let context = 0;
  while (context < Math.max(head, tail) && around(context + 1).every((text) => measure(text) <= room)) context++;
  return around(context).map((text) => shorten(text, room, measure));
}

/** Labels on one line each and shortened to fit, such that those which differ still do. */
export function shortenAll(labels: readonly string[], room: number, measure: Measure): string[] {
  const short = new Map(labels.map((label) => [label, shorten(unbroken(label), room, measure)]));
  const clashes = (): string[][] => {
    const groups = new Map<string, string[]>();
    for (const [label, text] of short) if (!groups.get(text)?.push(label)) groups.set(text, [label]);
    return [...groups.values()].filter(({ length }) => length > 1);
  };
  for (let round = 0; round < 3; round++) {
    for (const group of clashes()) {
      const whole = group.map((label) => printable(unbroken(label).slice(0, LONGEST)));
      for (const [k, text] of differences(whole, room, measure).entries()) short.set(group[k], text);
    }
  }
  for (const [k, label] of clashes().flat().entries()) {
    const number = ` #${k + 1}`;
    short.set(label, shorten(short.get(label) ?? "", room - measure(number), measure) + number);
  }
  return labels.map((label) => short.get(label) ?? label);
}

/** A text with a space for each break or tab. */
export function unbroken(text: string): string {
  return text.replace(/[\t\n\r]+/g, " ");
}

/** Pieces of text joined into at most so many lines. What does not fit is shortened. */
export function fold(
  pieces: readonly string[],
  joint: string,
  room: number,
  lines: number,
  measure: Measure,
): string[] {
  const folded: string[] = [];
  for (const piece of pieces.map(unbroken)) {
    const last = folded.length - 1;
    const joins = last >= 0 && (folded.length === lines || measure(printable(folded[last] + joint + piece)) <= room);
    if (joins) folded[last] += joint + piece;
    else folded.push(piece);
  }
  return folded.map((line) => shorten(line, room, measure));
}
