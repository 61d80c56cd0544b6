import type { Piece } from "../../io/conventions/index.js";
import { NO_COORDS } from "../../src/array/index.js";
import { plainAxis } from "../../src/axis/index.js";
import { sizeOf } from "../../src/base/index.js";
import { upTo } from "../../src/buffer/index.js";
import { addPart, bytesOfPart, type PlainPart } from "../../src/histogram/filling/index.js";
import { type Binning, type Frame, type Placement, type Pooling, partFrame, Total } from "../../src/histogram/index.js";

/** The parts of one file that wait for it to be complete. */
export interface HeldParts {
  parts: [Piece, PlainPart][];
  bytes: number;
}

/** A total's contents and the axes that it has grown to, as a part. */
export function asPart(total: Total): PlainPart {
  total.settle();
  const kept = total.dims.length - total.binnings.length;
  const grown = total.binnings.map(({ axis }) => (axis.growth ? plainAxis(axis) : undefined));
  return { dims: total.dims.slice(0, kept), shape: total.shape.slice(0, kept), grown, fields: total.fields };
}

/** Adds the answer of a piece. `whole` has the slots of all that the piece was cut from. */
export function addPiece(
  total: Total,
  part: PlainPart,
  whole: Placement,
  piece: Piece,
  binnings: readonly Binning[],
): void {
  const kept = new Map(whole);
  for (const [dim, start, stop] of piece.ranges ?? []) kept.set(dim, whole.get(dim)?.subarray(start, stop) ?? upTo(0));
  addPart(total, part, kept, binnings);
}

/** A total for pieces that go by position, and the slots of its kept dims. */
export function unlabelledTotal(
  { dims, shape }: Omit<Frame, "coords">,
  binnings: readonly Binning[],
  pooling: Pooling,
): [Total, Placement] {
  const frame = { dims, shape, coords: NO_COORDS };
  const total = new Total(partFrame(frame, binnings), pooling);
  return [total, total.findKept(frame)];
}

/** Holds one more part of a file. Once they take more room than the file's histograms would, they become those. */
export function holdPart(
  held: HeldParts,
  piece: Piece,
  part: PlainPart,
  file: Frame,
  binnings: readonly Binning[],
  pooling: Pooling,
): HeldParts {
  held.parts.push([piece, part]);
  held.bytes += bytesOfPart(part);
  const cells = sizeOf(file.shape) * sizeOf(binnings.map(({ axis }) => Math.max(1, axis.extent)));
  if (
    held.parts.length < 2 ||
    held.bytes <= 2 * Math.max(8 * Math.max(2, pooling.empty.length) * cells, bytesOfPart(held.parts[0][1]))
  )
    return held;
  const [total, slots] = unlabelledTotal(file, binnings, pooling);
  for (const [own, each] of held.parts) addPiece(total, each, slots, own, binnings);
  const whole = asPart(total);
  return { parts: [[{}, whole]], bytes: bytesOfPart(whole) };
}
