// Histograms and profiles. Their leading members have been the same since ROOT 3, and some writers do not describe them.

import { type Attrs, type Coords, Variable } from "../../../src/array/index.js";
import { binsDim, checkEdges, checkRange, EdgeAxis, latticeEdges, writeBins } from "../../../src/axis/index.js";
import { sizeOf, XhistError } from "../../../src/base/index.js";
import { packedStrides, positionsOf } from "../../../src/buffer/index.js";
import { corrupt } from "../../sources/index.js";
import type { Cursor, Frame, NumberType } from "./cursor.js";
import { readCollection, readPointed } from "./pointers.js";

const CONTENT_TYPES: Readonly<Record<string, NumberType>> = {
  C: "int8",
  S: "int16",
  I: "int32",
  L: "int64",
  F: "float32",
  D: "float64",
};

interface StoredAxis {
  readonly title: string;
  readonly bins: number;
  readonly range: readonly [number, number];
  readonly edges: Float64Array;
  readonly labels: ReadonlyMap<number, string>;
}

/** A histogram as ROOT has it: with flow bins, and with x running fastest. */
export interface StoredHistogram {
  readonly attrs: Attrs;
  readonly axes: readonly StoredAxis[];
  readonly contents: Float64Array;
  /** Empty unless it keeps Σw². */
  readonly squares: Float64Array;
}

export function isHistogram(className: string): boolean {
  return /^TH[123][CSILFD]$/.test(className);
}

/** A label is a TObjString whose unique id is the number of its bin. */
function readLabel(cursor: Cursor): [number, string] {
  cursor.enter();
  const start = cursor.at;
  cursor.enter();
  const bin = cursor.word();
  cursor.at = start;
  cursor.base();
  return [bin, cursor.text()];
}

function readAxis(cursor: Cursor): StoredAxis {
  const frame = cursor.enter();
  if (frame.version < 6) throw new XhistError("UNSUPPORTED", "it is from before ROOT 3; save it again");
  const { title } = cursor.named();
  cursor.leave(cursor.enter());
  const [bins, low, high, edges] = [cursor.int(), cursor.double(), cursor.double(), cursor.array("float64")];
  cursor.skip(frame.version < 8 ? 9 : 11);
  cursor.text();
  const labels = (): [number, string][] =>
    readCollection(cursor, "TList", () => readPointed(cursor, () => readLabel(cursor)));
  const axis = { title, bins, edges, labels: new Map(frame.version < 7 ? [] : readPointed(cursor, labels)) };
  cursor.leave(frame);
  if (bins < 1 || (edges.length > 0 && edges.length !== bins + 1)) throw corrupt("an axis and its edges disagree");
  return { ...axis, range: [low, high] };
}

/** ROOT can hold entries back until it has chosen the bins. The first number then counts them. */
function checkFlushed(cursor: Cursor): void {
  if (cursor.int() > 0 && cursor.byte() !== 0 && cursor.double() > 0)
    throw new XhistError("UNSUPPORTED", "its entries are not in bins yet; call BufferEmpty(1) before writing it");
}

/** Passes over the further totals of a TH2 or a TH3. Geant4 does not say where they end. */
function leaveStatistics(cursor: Cursor, frame: Frame, rank: number): void {
  if (frame.end === undefined) {
    if (rank === 3) cursor.leave(cursor.enter());
    cursor.skip(8 * (rank === 2 ? 4 : 7));
  }
  cursor.leave(frame);
}

/** Reads a TH1, a TH2 or a TH3. */
export function readHistogram(cursor: Cursor, className: string): StoredHistogram {
  const rank = Number(className[2]);
  const [whole, ofRank] = [cursor.enter(), rank > 1 ? cursor.enter() : undefined];
  const frame = cursor.enter();
  const { title } = cursor.named();
  for (let style = 0; style < 3; style++) cursor.leave(cursor.enter());
  cursor.skip(4);
  const axes = [readAxis(cursor), readAxis(cursor), readAxis(cursor)].slice(0, rank);
  // The bars' offset and width, and eight statistics.
  cursor.skip(4 + 8 * 8);
  cursor.array("float64");
  const squares = cursor.array("float64");
  // The option for drawing, and the fitted functions.
  cursor.text();
  cursor.leave(cursor.enter());
  if (frame.version >= 4) checkFlushed(cursor);
  cursor.leave(frame);
  if (ofRank) leaveStatistics(cursor, ofRank, rank);
  const contents = cursor.array(CONTENT_TYPES[className[3]]);
  cursor.leave(whole);
  const cells = sizeOf(axes.map(({ bins }) => bins + 2));
  if (contents.length !== cells || (squares.length > 0 && squares.length !== cells))
    throw corrupt("a histogram does not have the bins of its axes");
  return { attrs: title ? { title } : {}, axes, contents, squares };
}

/** The dims and coordinates of a histogram, and the way to put its cells in their order. */
export interface Grid {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly coords: Coords;
  reordered(cells: Float64Array): Float64Array;
}

export function gridOf({ axes }: StoredHistogram): Grid {
  const coords = new Map<string, Variable>();
  const dims = axes.map(({ title, bins, range, edges, labels }, d) => {
    const [name, regular] = ["xyz"[d], edges.length === 0];
    const lattice = (): Float64Array => {
      const [start, stop] = checkRange(...range);
      return latticeEdges({ n: bins, start, stop });
    };
    const axis = new EdgeAxis({
      binType: regular ? "Regular" : "Variable",
      edges: checkEdges(regular ? lattice() : edges, `the edges of its ${name} axis must rise`),
      underflow: true,
      overflow: true,
    });
    const dim = binsDim(name);
    coords.set(dim, writeBins(dim, axis, title ? { long_name: title } : undefined));
    const texts = (): (string | null)[] => Array.from({ length: bins + 2 }, (_, bin) => labels.get(bin) ?? null);
    if (labels.size > 0) coords.set(`${name}_label`, Variable.along(dim, texts(), "string"));
    return dim;
  });
  const shape = axes.map(({ bins }) => bins + 2);
  const places = positionsOf({ shape, stride: packedStrides(shape.toReversed()).toReversed(), offset: 0 });
  const reordered = (cells: Float64Array): Float64Array => {
    const values = new Float64Array(places.length);
    for (let i = 0; i < values.length; i++) values[i] = cells[places[i]];
    return values;
  };
  return { dims, shape, coords, reordered };
}

/** Without Σw², ROOT takes the size of a bin's content for its variance. */
export function contentsOf({ attrs, contents, squares }: StoredHistogram, { dims, shape, reordered }: Grid): Variable {
  const values = reordered(contents);
  const implied = (): Float64Array => (values.some((value) => value < 0) ? values.map(Math.abs) : values);
  return Variable.packed(dims, shape, values, "float64", attrs, squares.length > 0 ? reordered(squares) : implied());
}
