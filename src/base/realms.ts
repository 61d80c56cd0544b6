// A frame, a worker's sandbox and Jest each have classes of their own, which `instanceof` does not know.

function hasTag(value: unknown, tag: string): boolean {
  return typeof value === "object" && Object.prototype.toString.call(value) === `[object ${tag}]`;
}

export function isDate(value: unknown): value is Date {
  return value instanceof Date || hasTag(value, "Date");
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || hasTag(value, "Error") || hasTag(value, "DOMException");
}

export function isRegExp(value: unknown): value is RegExp {
  return hasTag(value, "RegExp");
}

export function isMap(value: unknown): value is ReadonlyMap<unknown, unknown> {
  return hasTag(value, "Map");
}

export function isBlob(value: unknown): value is Blob {
  return hasTag(value, "Blob") || hasTag(value, "File");
}

export function isUrlObject(value: unknown): value is URL {
  return hasTag(value, "URL");
}

/** The bytes of a buffer or of a view of one, not copied; undefined for anything else. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  const isBuffer = hasTag(value, "ArrayBuffer") || hasTag(value, "SharedArrayBuffer");
  return isBuffer ? new Uint8Array(value as ArrayBufferLike) : undefined;
}
