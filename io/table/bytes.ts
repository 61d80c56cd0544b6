import { XhistError } from "../../src/array/error.js";

export function corrupt(reason: string): XhistError {
  return new XhistError("INVALID_FILE", `the table is cut off or corrupt: ${reason}`);
}

export function dataView(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** UTF-8 as it is: a leading byte-order mark is part of the text. */
export function textDecoder(): (bytes: Uint8Array) => string {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  return (bytes) => {
    try {
      // A browser decodes nothing from shared memory.
      return decoder.decode(bytes.buffer instanceof ArrayBuffer ? bytes : bytes.slice());
    } catch {
      throw corrupt("a text is not UTF-8");
    }
  };
}
