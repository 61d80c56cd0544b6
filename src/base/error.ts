/** What kind of fault an {@link XhistError} reports. */
export type ErrorCode =
  | "INVALID_ARGUMENT"
  | "UNKNOWN_NAME"
  | "OUT_OF_RANGE"
  | "MISMATCH"
  | "INVALID_BINS"
  | "NOT_A_HISTOGRAM"
  | "LIMIT"
  | "NOT_FOUND"
  | "INVALID_FILE"
  | "AMBIGUOUS"
  | "UNSUPPORTED"
  | "IO"
  | "ABORTED";

/** The one error that xhist throws. Its message names the cause and what would work; `code` is for programs. */
export class XhistError extends Error {
  override readonly name: string = "XhistError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Runs `action`, and says what any error in it was about. */
export function about<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    if (!(cause instanceof XhistError)) throw cause;
    throw new XhistError(cause.code, `${subject}: ${cause.message}`, { cause });
  }
}
