import { XhistError } from "../core.js";
import { show } from "../src/base/index.js";
import type { ParameterValues } from "./parameters.js";

/** Parameters to hand to a user's function, whose values come from `read` as it asks for them. */
export function readThrough(read: (name: string) => number): ParameterValues {
  return new Proxy({}, { get: (_, name) => (typeof name === "symbol" ? undefined : read(name)) });
}

/** The error for a function that reads a parameter which it did not read when it was first tried. */
export function readLate(owner: string, name: string): XhistError {
  return new XhistError(
    "INVALID_ARGUMENT",
    `${owner} reads ${show(name)} only for some values; it must read every parameter on every call`,
  );
}
