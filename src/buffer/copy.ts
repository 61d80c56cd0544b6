import { SIMD } from "./accelerated.js";
import type { NumberArray, Slots, Storage } from "./dtype.js";
import { specialise } from "./specialise.js";
import { forEachPanel, type Layout, type Loops, memoryOrder, planLoops } from "./strides.js";

/** From this length on, the engine's own copy of a run beats a loop. */
const NATIVE_RUN = 48;
/** A transposing copy takes this many rows at a time, which stay in the cache until all their columns are read. */
const STRIP = 512;
/** Rows that are a multiple of this far apart share few places in the cache, so it takes a quarter as many. */
const CROWDED = 256;
/** Which half of a 64-bit integer comes first in memory: every platform with WebAssembly is little-endian. */
const LOW = 0;
const HIGH = 1;

const copyRun = specialise(
  (target: Slots, to: number, toStep: number, source: Slots, from: number, step: number, count: number): void => {
    let i = 0;
    // Four at a time, since the engine checks both arrays anew on each turn.
    for (; i + 3 < count; i += 4, to = (to + 4 * toStep) | 0, from = (from + 4 * step) | 0) {
      target[to] = source[from];
      target[(to + toStep) | 0] = source[(from + step) | 0];
      target[(to + toStep + toStep) | 0] = source[(from + step + step) | 0];
      target[(to + toStep + toStep + toStep) | 0] = source[(from + step + step + step) | 0];
    }
    for (; i < count; i++, to += toStep, from += step) target[to] = source[from];
  },
);

type RunCopier = (to: number, toStep: number, from: number, step: number, count: number) => void;

function holdsBigInts(storage: Storage): storage is BigInt64Array | BigUint64Array {
  return storage instanceof BigInt64Array || storage instanceof BigUint64Array;
}

/** Reads 64-bit integers as two halves each, which makes no BigInt and rounds once. */
function bigIntCopier(target: Slots, source: BigInt64Array | BigUint64Array): RunCopier {
  const low = new Uint32Array(source.buffer, source.byteOffset, 2 * source.length);
  const high = source instanceof BigInt64Array ? new Int32Array(low.buffer, low.byteOffset, low.length) : low;
  return (to, toStep, from, step, count) => {
    for (let i = 0; i < count; i++, to += toStep, from += step) {
      target[to] = high[2 * from + HIGH] * 2 ** 32 + low[2 * from + LOW];
    }
  };
}

function runCopier(target: Storage, source: Storage): RunCopier {
  if (holdsBigInts(source) && !holdsBigInts(target) && !Array.isArray(target)) return bigIntCopier(target, source);
  const loop = copyRun(source, target);
  if (Array.isArray(source) || Array.isArray(target)) {
    return (to, toStep, from, step, count) => loop(target, to, toStep, source, from, step, count);
  }
  const [into, outOf] = [target as NumberArray, source as NumberArray];
  const packed = SIMD.packedCopier?.(into, outOf);
  return (to, toStep, from, step, count) => {
    if (count < NATIVE_RUN || toStep !== 1) loop(target, to, toStep, source, from, step, count);
    else if (step === 1 && packed) packed(to, from, count);
    else if (step === 1) into.set(outOf.subarray(from, from + count), to);
    else if (step === 0) into.fill(outOf[from], to, to + count);
    else loop(target, to, 1, source, from, step, count);
  };
}

/** Copies elements from position `from` to position `to`, along loops that hold the target's and the source's steps. */
export type Copier = (loops: Loops, to: number, from: number) => void;

/** Prepares copies between two storages. Numbers are converted as a typed array does; 64-bit integers become floats. */
export function copier(target: Storage, source: Storage): Copier {
  const run = runCopier(target, source);
  const panel = ({ shape, strides }: Loops, to: number, from: number): void => {
    const [toStep, step] = strides;
    const inner = shape.length - 1;
    const short = shape[inner] < 8 && shape[inner - 1] > shape[inner];
    const along = short ? inner - 1 : inner;
    const across = short ? inner : inner - 1;
    const rows = step[along] % CROWDED ? STRIP : STRIP / 4;
    const strip = Math.abs(step[along]) > Math.abs(step[across] || Infinity) ? rows : shape[along];
    for (let done = 0; done < shape[along]; done += strip, to += strip * toStep[along], from += strip * step[along]) {
      const count = Math.min(strip, shape[along] - done);
      for (let i = 0; i < shape[across]; i++)
        run(to + i * toStep[across], toStep[along], from + i * step[across], step[along], count);
    }
  };
  return (loops, to, from) => {
    if (loops.shape.length === 2) panel(loops, to, from);
    else forEachPanel(loops, [to, from], (at) => panel(loops, at[0], at[1]));
  };
}

/** Elements, and where they lie. */
export type Strided = Layout & { readonly data: Storage };

/** Copies one view into another of the same shape, which must not overlap it. */
export function copyInto(target: Strided, source: Strided): void {
  const order = memoryOrder(target.stride).filter((d) => target.shape[d] !== 1);
  // The dim that runs on in the source comes beside the one that does in the target, so that both are used in runs.
  const near = memoryOrder(source.stride).findLast((d) => order.includes(d) && source.stride[d] !== 0);
  if (near !== undefined && near !== order.at(-1)) order.splice(-1, 0, ...order.splice(order.indexOf(near), 1));
  const loops = planLoops(target.shape, [target.stride, source.stride], 2, [
    ...order,
    ...[...target.shape.keys()].filter((d) => !order.includes(d)),
  ]);
  copier(target.data, source.data)(loops, target.offset, source.offset);
}
