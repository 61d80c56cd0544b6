import { oneOf } from "../base/index.js";
import { BLOCK, Kernels, useSimd, type Workspace, withWorkspace } from "../buffer/index.js";
import { MASK, ORIGINS, VALUES, WEIGHTS } from "./addresses.js";
import { KERNELS_TEXT } from "./kernels.generated.js";
import { type CommonKernels, scalarKernels } from "./scalar-kernels.js";
/** What assembly/kernels.ts exports beyond the kernels that have a scalar twin. */
export interface SimdKernels extends CommonKernels {
  setTarget(from: number, to: number, stride: number, counters: number): void;
  getCounted(): number;
  placeEven(
    count: number,
    wide: boolean,
    scale: number,
    offset: number,
    clear: number,
    top: number,
    missing: number,
    thresholds: number,
  ): number;
  placeIntegers(count: number, below: number, top: number): void;
  placeFloors(count: number, wide: boolean, below: number, top: number, missing: number): void;
  widenShorts(count: number, signed: boolean): void;
  placePacked(count: number, wide: boolean, table: number): void;
  linearSlots(count: number, wide: boolean, origin: number, scale: number, top: number, guide: number): void;
  logSlots(count: number, wide: boolean, shift: number, least: number, top: number, guide: number): void;
  followGuide(count: number, wide: boolean, thresholds: number): void;
}

const KERNELS: Kernels<SimdKernels> = new Kernels(KERNELS_TEXT);

/** A workspace as a fill divides it up, and the kernels that work in it. */
export class FillSpace {
  readonly workspace: Workspace;
  readonly buffer: ArrayBuffer;
  readonly kernels: CommonKernels;
  readonly simd: SimdKernels | undefined;
  /** All of the memory. */
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  /** Single buffers. */
  readonly values32: Float32Array;
  readonly values64: Float64Array;
  readonly weights: Float64Array;
  readonly mask: Uint8Array;
  readonly origins: Int32Array;
  /** The target: a locator stores at `to` the cell at `from` plus `stride` times a value's place. */
  from: number = 0;
  to: number = 0;
  stride: number = 0;

  constructor(workspace: Workspace) {
    const [{ buffer }, simd] = [workspace, KERNELS.in(workspace)];
    this.workspace = workspace;
    this.buffer = buffer;
    this.simd = simd;
    this.kernels = simd ?? scalarKernels(buffer);
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.values32 = new Float32Array(buffer, VALUES, BLOCK + 16);
    this.values64 = new Float64Array(buffer, VALUES, BLOCK + 16);
    this.weights = new Float64Array(buffer, WEIGHTS, BLOCK);
    this.mask = new Uint8Array(buffer, MASK, BLOCK);
    this.origins = new Int32Array(buffer, ORIGINS, BLOCK);
  }

  /** Given the address of `counters`, a SIMD kernel may count the first cells itself. */
  setTarget(from: number, to: number, stride: number, counters: number = 0): void {
    this.from = from;
    this.to = to;
    this.stride = stride;
    this.simd?.setTarget(from, to, stride, counters);
  }
}

/** How histograms are filled: with WebAssembly SIMD, or in plain JavaScript. Both give the same results. */
export type FillPath = "simd" | "scalar";

const spaces: WeakMap<Workspace, FillSpace> = new WeakMap();

/** Lends a fill its memory. The counters are zero when it is lent, and must be so when `work` returns. */
export function withFillSpace<Result>(work: (space: FillSpace) => Result): Result {
  return withWorkspace((workspace) => {
    let space = spaces.get(workspace);
    if (space === undefined) {
      space = new FillSpace(workspace);
      spaces.set(workspace, space);
    }
    return work(space);
  });
}

/**
 * Tells which path fills histograms here. Given one, it asks for that path first; "simd" falls back to "scalar" where
 * WebAssembly SIMD is missing.
 */
export function fillPath(path?: FillPath): FillPath {
  if (path !== undefined) useSimd(oneOf("the fill path", path, ["simd", "scalar"]) === "simd");
  return withFillSpace(({ simd }) => (simd ? "simd" : "scalar"));
}
