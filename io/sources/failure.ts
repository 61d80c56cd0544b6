import { type ErrorCode, isError, isFromHandler, printable, XhistError } from "../../src/base/index.js";

const LONGEST_REASON = 300;

const SYSTEM_FAULTS: ReadonlyMap<unknown, readonly [ErrorCode, string]> = new Map([
  ["ENOENT", ["NOT_FOUND", "there is no such file or folder"]],
  ["ENOTDIR", ["NOT_FOUND", "a part of the path is not a folder"]],
  ["EACCES", ["IO", "permission is denied"]],
  ["EPERM", ["IO", "the operation is not permitted"]],
  ["EISDIR", ["IO", "it is a folder"]],
  ["ENOSPC", ["IO", "the disk is full"]],
  ["EMFILE", ["IO", "too many files are open; close some readers, or raise `ulimit -n`"]],
  ["EDQUOT", ["IO", "the disk quota is used up"]],
  ["ELOOP", ["IO", "its links lead round in a circle"]],
  ["EROFS", ["IO", "the file system is read-only"]],
]);

/** The code that Node gives a failed system call, such as "ENOENT". */
export function systemCode(error: unknown): unknown {
  return isError(error) && "syscall" in error && "code" in error ? error.code : undefined;
}

/** The error for data that breaks its format's rules. Whoever reports it adds the file's name. */
export function corrupt(reason: string): XhistError {
  return new XhistError("INVALID_FILE", `the data is cut off or corrupt: ${reason}`);
}

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new XhistError("ABORTED", "the operation was aborted", { cause: signal.reason });
}

/** Waits, but no longer than until an abort. */
export async function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  checkSignal(signal);
  await new Promise<void>((resume) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resume();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener("abort", wake);
  });
  checkSignal(signal);
}

let lastPause = 0;

/** In work that never waits: now and then lets timers and other events run, one of which may abort it. */
export async function pause(signal: AbortSignal | undefined): Promise<void> {
  if (performance.now() - lastPause > 50) {
    await new Promise((resume) => setTimeout(resume));
    lastPause = performance.now();
  }
  checkSignal(signal);
}

/** Whatever went wrong with a file, as an XhistError that names it. */
export function fileError(cause: unknown, action: "read" | "save", name: string): XhistError {
  if (cause instanceof XhistError && cause.message.includes(name)) return cause;
  const failed = (code: ErrorCode, reason: string): XhistError =>
    new XhistError(code, `cannot ${action} ${name}: ${reason}`, { cause });
  if (cause instanceof XhistError) return failed(cause.code, cause.message);
  const known = SYSTEM_FAULTS.get(systemCode(cause));
  if (known) return failed(...known);
  const text = isError(cause) ? cause.message : String(cause);
  const reason = printable(text.trim().split("\n")[0].slice(0, LONGEST_REASON));
  if (action === "save" || systemCode(cause) !== undefined) return failed("IO", reason);
  return failed("INVALID_FILE", `it is cut off or corrupt (${reason})`);
}

/** Runs `work`, and lets nothing out of it but an XhistError that names the file. */
export async function guarded<T>(action: "read" | "save", name: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw isFromHandler(cause) ? cause : fileError(cause, action, name);
  }
}
