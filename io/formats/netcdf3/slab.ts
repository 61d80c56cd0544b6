import { sizeOf } from "../../../src/base/index.js";
import { planLoops } from "../../../src/buffer/index.js";
import type { ByteSource } from "../../sources/index.js";

/** The most bytes in one read, and the widest gap that is read rather than skipped: a request costs more than a seek. */
const SPAN = 1 << 23;
const LOCAL_GAP = 1 << 12;
const REMOTE_GAP = 1 << 18;
/** From this length on, the engine's own copy beats a loop. */
const NATIVE_RUN = 64;

async function readRun(source: ByteSource, target: Uint8Array, offset: number): Promise<void> {
  for (let at = 0; at < target.length; at += SPAN) {
    const part = target.subarray(at, at + SPAN);
    if (source.readInto) source.readInto(part, offset + at);
    else part.set(await source.read(offset + at, part.length));
  }
}

/** Copies the runs of bytes that the loops from `d` on visit, and returns where the target goes on. */
function gather(
  target: Uint8Array,
  to: number,
  span: Uint8Array,
  from: number,
  shape: number[],
  strides: number[],
  d: number,
): number {
  const last = shape.length - 1;
  const [count, step, run] = [shape[d], strides[d], shape[last]];
  for (let i = 0; i < count; i++, from += step) {
    if (d < last - 1) to = gather(target, to, span, from, shape, strides, d + 1);
    else if (run < NATIVE_RUN) for (let k = 0; k < run; k++) target[to++] = span[from + k];
    else {
      target.set(span.subarray(from, from + run), to);
      to += run;
    }
  }
  return to;
}

/** Fills `target` with a box of elements of `width` bytes, whose first is at `offset`. The strides are in bytes. */
export async function readSlab(
  source: ByteSource,
  target: Uint8Array,
  offset: number,
  count: readonly number[],
  steps: readonly number[],
  width: number,
): Promise<void> {
  if (target.length === 0) return;
  // The bytes of an element are the innermost loop, which must stay even if there is only one.
  const loops = planLoops([...count, width], [[...steps, 1]], 1);
  const single = loops.strides[0].at(-1) !== 1;
  const shape = single ? [...loops.shape, 1] : loops.shape;
  const strides = single ? [...loops.strides[0], 1] : loops.strides[0];
  const reach = (d: number): number => shape.slice(d).reduce((sum, n, i) => sum + (n - 1) * strides[d + i], 1);
  const widestGap = source.readInto ? LOCAL_GAP : REMOTE_GAP;
  const read = async (d: number, to: number, from: number): Promise<void> => {
    if (d === shape.length - 1) return readRun(source, target.subarray(to, to + shape[d]), from);
    const [inner, size] = [reach(d + 1), sizeOf(shape.slice(d + 1))];
    const together = strides[d] - size <= widestGap ? Math.floor(SPAN / strides[d]) : 0;
    for (let i = 0; i < shape[d]; i += Math.max(1, together)) {
      if (together < 2) await read(d + 1, to + i * size, from + i * strides[d]);
      else {
        const n = Math.min(together, shape[d] - i);
        const span = await source.read(from + i * strides[d], (n - 1) * strides[d] + inner);
        gather(target, to + i * size, span, 0, shape.with(d, n), strides, d);
      }
    }
  };
  await read(0, 0, offset);
}
