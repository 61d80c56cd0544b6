import { mustBe } from "./messages.js";

/** What a {@link Warning} is about. */
export type WarningCode = "LEFT_OUT" | "ASSUMED" | "SUSPECT" | "CONNECTION";

/** Word that data was left out, rounded or read in one of several ways. `code` is for programs. */
export interface Warning {
  readonly code: WarningCode;
  readonly message: string;
}

/** A program that runs for months must not remember messages without end. */
const MOST_REMEMBERED = 10_000;

/** A handler that passes on each distinct message once. */
export function onceEach(handler: (warning: Warning) => void): (warning: Warning) => void {
  const said = new Set<string>();
  return (warning) => {
    if (said.has(warning.message)) return;
    if (said.size === MOST_REMEMBERED) said.clear();
    said.add(warning.message);
    handler(warning);
  };
}

const BY_DEFAULT = onceEach(({ message }) => console.warn(`xhist: ${message}`));
/** The last one gets the warnings. */
const handlers: { readonly handle: (warning: Warning) => void }[] = [];
let lastThrown: { readonly error: unknown } | undefined;

/**
 * Sets the function that gets each warning, and returns one that restores the last. By default each distinct message
 * goes to `console.warn` once. A handler that throws fails the call that warned.
 *
 * @example
 * const restore = onWarning(({ message }) => { throw new Error(message); });
 * restore();
 */
export function onWarning(handler: (warning: Warning) => void): () => void {
  if (typeof handler !== "function") throw mustBe("the argument of onWarning", "a function", handler);
  const entry = { handle: handler };
  handlers.push(entry);
  return () => {
    if (handlers.includes(entry)) handlers.splice(handlers.indexOf(entry), 1);
  };
}

export function warn(code: WarningCode, message: string): void {
  try {
    (handlers.at(-1)?.handle ?? BY_DEFAULT)({ code, message });
  } catch (error) {
    lastThrown = { error };
    throw error;
  }
}

/** Whether a user's handler threw this. It reaches the user as it is, and is never taken for the fault of a file. */
export function isFromHandler(error: unknown): boolean {
  return lastThrown !== undefined && lastThrown.error === error;
}
