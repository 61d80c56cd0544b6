import { ready } from "h5wasm";
import { isError, printable, XhistError } from "../../../src/base/index.js";
import { type ByteSink, corrupt, HAS_NODE } from "../../sources/index.js";

/** The HDF5 library, compiled to WebAssembly. */
export type Hdf5 = Awaited<typeof ready>;

/** The parts of Emscripten's file system that h5wasm's types leave out. */
interface FileNode {
  usedBytes: number;
  node_ops: object;
  stream_ops: object;
}
interface Stream {
  readonly node: FileNode;
  readonly path: string;
}
interface FileSystem {
  readonly streams: readonly (Stream | null)[];
  readonly ErrnoError: new (errno: number) => Error;
  create(path: string): FileNode;
  close(stream: Stream): void;
  unlink(path: string): void;
}
interface Runtime {
  readonly FS: FileSystem;
  _xhist?: () => void;
  ccall(name: string, result: null, types: readonly string[], values: readonly unknown[]): void;
}

const EIO = 29;
const MOST_SPOILT = 100;
let mounted = 0;
/** The instance that reads, and the number of files on which it has failed. */
let current: Promise<Hdf5> = ready;
let spoilt = 0;

/** The innermost entry of the stack of errors that HDF5 prints. */
function reasonOf(error: unknown): string {
  const text = isError(error) ? error.message : String(error);
  return printable(([...text.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? text.split("\n")[0]).slice(0, 200));
}

type Outcome<T> = { readonly result: T } | { readonly error: unknown };

/**
 * An exception leaves the library's stack pointer where it was, until some hundreds of them overflow it. The module
 * restores it in one place only: after a `ccall` with a text for an argument.
 */
function restoringStack<T>(runtime: Runtime, work: () => T): Outcome<T> {
  let outcome: Outcome<T> = { error: undefined };
  runtime._xhist = (): void => {
    try {
      outcome = { result: work() };
    } catch (error) {
      outcome = { error };
    }
  };
  runtime.ccall("xhist", null, ["string"], [""]);
  runtime._xhist = undefined;
  return outcome;
}

/**
 * One of our files, under a name that the library can open. It has a file system of its own and sees no other file,
 * so links inside a file lead nowhere.
 */
export class Mount {
  readonly library: Hdf5;
  readonly path: string = `/xhist-${mounted++}`;
  readonly #runtime: Runtime;
  readonly #node: FileNode;
  #failed: boolean = false;
  /** What our own reading or writing threw. */
  #fault: { readonly error: unknown } | undefined;

  constructor(library: Hdf5, size: number, file: Pick<ByteSink, "readInto"> & Partial<ByteSink>) {
    this.library = library;
    this.#runtime = library as unknown as Runtime;
    const node = this.#runtime.FS.create(this.path);
    const attempt = (length: number, work: () => void): number => {
      try {
        if (length > 0) work();
        return length;
      } catch (error) {
        this.#fault ??= { error };
        throw new this.#runtime.FS.ErrnoError(EIO);
      }
    };
    // The library cannot close a file that it fails to write, and would keep its caches. So only the caller is told.
    const change = (work: () => void): void => {
      try {
        work();
      } catch (error) {
        this.#fault ??= { error };
      }
    };
    this.#node = node;
    node.usedBytes = size;
    node.stream_ops = {
      ...node.stream_ops,
      read(_: Stream, heap: Int8Array, at: number, length: number, offset: number): number {
        const count = Math.max(0, Math.min(length, node.usedBytes - offset));
        return attempt(count, () => file.readInto(new Uint8Array(heap.buffer, at, count), offset));
      },
      write(_: Stream, heap: Int8Array, at: number, length: number, offset: number): number {
        node.usedBytes = Math.max(node.usedBytes, offset + length);
        change(() => file.write?.(new Uint8Array(heap.buffer, at, length), offset));
        return length;
      },
    };
    node.node_ops = {
      ...node.node_ops,
      setattr(_: FileNode, { size: resized }: { size?: number }): void {
        if (resized === undefined) return;
        node.usedBytes = resized;
        change(() => file.resize?.(resized));
      },
    };
  }

  #closeStreams(matches: (stream: Stream) => boolean): void {
    const { FS } = this.#runtime;
    for (const stream of FS.streams) if (stream && matches(stream)) FS.close(stream);
  }

  /** Calls the library. Its errors are thrown through its own code, so what that leaves behind is cleared here. */
  call<T>(work: (library: Hdf5) => T): T {
    this.#fault = undefined;
    const outcome = restoringStack(this.#runtime, () => {
      // Without this, the library prints its errors and goes on with whatever is in memory.
      this.library.activate_throwing_error_handler();
      return work(this.library);
    });
    if ("error" in outcome) {
      this.#closeStreams(({ path }) => path.startsWith("/tmp/tmpfile_"));
      // After a trap, nothing in its memory can be trusted.
      spoilt += outcome.error instanceof WebAssembly.RuntimeError ? MOST_SPOILT : Number(!this.#failed);
      this.#failed = true;
    }
    this.#throwFault();
    if ("result" in outcome) return outcome.result;
    if (outcome.error instanceof XhistError) throw outcome.error;
    const reason = reasonOf(outcome.error);
    if (reason.startsWith("truncated file")) throw new XhistError("INVALID_FILE", "it is cut off");
    throw corrupt(`HDF5 reports: ${reason}`);
  }

  #throwFault(): void {
    if (this.#fault) throw this.#fault.error;
  }

  /** After an error the library believes that parts of the file are still open, and would never let go of it. */
  remove(): void {
    this.#closeStreams(({ node }) => node === this.#node);
    this.#runtime.FS.unlink(this.path);
    this.#node.stream_ops = {};
    this.#node.node_ops = {};
  }
}

/** The instance that h5wasm's own classes work on. */
export async function mountForWriting(sink: ByteSink): Promise<Mount> {
  return new Mount(await ready, 0, sink);
}

/**
 * What a failed call had open stays in the library's memory for good, so now and then reading moves on to a new instance,
 * and the old one is collected. h5wasm does not export its factory, which only Node can therefore reach.
 */
export async function mountForReading(size: number, file: Pick<ByteSink, "readInto">): Promise<Mount> {
  if (spoilt >= MOST_SPOILT && HAS_NODE && typeof import.meta.resolve === "function") {
    // webpack would resolve a literal name while it builds, and fail.
    const factory = new URL("hdf5_util.js", import.meta.resolve(["h5", "wasm"].join(""))).href;
    spoilt = 0;
    current = import(/* webpackIgnore: true */ /* @vite-ignore */ factory).then(
      (module) => module.default({ noInitialRun: true }),
      () => ready,
    );
  }
  return new Mount(await current, size, file);
}
