import { END, ZEROED } from "./addresses.js";

const PAGE = 65_536;

function byteOf(spelt: string): number {
  return spelt.length === 1 ? spelt.charCodeAt(0) - 48 : 64 * (spelt.charCodeAt(0) - 36) + spelt.charCodeAt(1) - 48;
}

/** A WebAssembly module whose functions, `Exports`, work in a workspace's memory. It is compiled on first use,
 * from a text in which equal bytes look alike, so that it gzips far smaller than Base64. */
export class Kernels<Exports> {
  readonly #text: string;
  readonly #instances: WeakMap<WebAssembly.Memory, Exports | undefined> = new WeakMap();
  #module: WebAssembly.Module | undefined;

  constructor(text: string) {
    this.#text = text;
  }

  /** The functions, bound to a workspace. Where there are none, the caller's scalar path gives the same results. */
  in({ memory }: Workspace): Exports | undefined {
    if (memory === undefined) return undefined;
    if (!this.#instances.has(memory)) this.#instances.set(memory, this.#instantiate(memory));
    return this.#instances.get(memory);
  }

  #instantiate(memory: WebAssembly.Memory): Exports | undefined {
    try {
      this.#module ??= new WebAssembly.Module(Uint8Array.from(this.#text.match(/[%-']?./g) ?? [], byteOf));
      return new WebAssembly.Instance(this.#module, { env: { memory } }).exports as Exports;
    } catch {
      // No SIMD here, or a page that forbids compiling WebAssembly.
      return undefined;
    }
  }
}

/** Each by its buffer. */
export const WORKSPACES: WeakMap<object, Workspace> = new WeakMap();

/** The fixed scratch memory that all kernels work in. `addresses.ts` has its parts. */
export class Workspace {
  readonly memory: WebAssembly.Memory | undefined;
  readonly buffer: ArrayBuffer;

  constructor(simd: boolean) {
    try {
      this.memory = simd ? new WebAssembly.Memory({ initial: END / PAGE, maximum: END / PAGE }) : undefined;
    } catch {
      // No WebAssembly, or no address space left for it.
    }
    this.buffer = this.memory?.buffer ?? new ArrayBuffer(END);
    WORKSPACES.set(this.buffer, this);
  }
}

let simdWanted = true;
/** A custom axis may itself make a histogram in the middle of a fill, so there can be several. */
let idle: Workspace[] = [];

/** Turns every WebAssembly kernel on or off. */
export function useSimd(wanted: boolean): void {
  if (wanted !== simdWanted) [simdWanted, idle] = [wanted, []];
}

/** Lends a workspace for work that does not wait. */
export function withWorkspace<Result>(work: (space: Workspace) => Result): Result {
  const pool = idle;
  const space = pool.pop() ?? new Workspace(simdWanted);
  try {
    return work(space);
  } catch (error) {
    new Uint8Array(space.buffer, ZEROED).fill(0);
    throw error;
  } finally {
    pool.push(space);
  }
}
