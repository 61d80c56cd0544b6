import { decodeAttr, encodeAttr } from "../../../src/array/convert/index.js";
import type { Attrs } from "../../../src/array/index.js";
import { isRecord, show, XhistError } from "../../../src/base/index.js";
import { type Json, parseJson } from "../../codecs/index.js";
import type { Annotated, Metadata } from "./schema.js";

/** Keys of the metadata to which Python's `hist` gives a meaning. */
const RESERVED: readonly string[] = ["name", "label"];

export function invalid(reason: string): XhistError {
  return new XhistError("INVALID_FILE", `this is no valid UHI histogram: ${reason}`);
}

export function objectAt(value: unknown, what: string): Json {
  if (isRecord(value)) return value;
  throw invalid(value === undefined ? `it lacks ${what}` : `${what} must be an object, not ${show(value)}`);
}

/** Attrs as metadata. What UHI has no place for goes, with the `notes`, into xhist's own `writer_info`. */
export function annotate(attrs: Attrs, notes: Json, name?: string): Annotated {
  const fits = ([key, value]: [string, unknown]): boolean =>
    key !== "" &&
    !RESERVED.includes(key) &&
    (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value));
  const [plain, others] = [true, false].map((wanted) =>
    Object.entries(attrs).filter((entry) => fits(entry) === wanted),
  );
  const renamed = plain.map(([key, value]) => [key === "long_name" ? "label" : key, value]);
  const metadata: Metadata = Object.fromEntries(name === undefined ? renamed : [["name", name], ...renamed]);
  const own = Object.entries<unknown>({ ...notes, attrs: others.length > 0 ? Object.fromEntries(others) : undefined })
    .filter(([, note]) => note !== undefined && note !== false)
    .map(([key, note]) => [key, typeof note === "object" ? JSON.stringify(encodeAttr(note, key)) : note]);
  return {
    ...(Object.keys(metadata).length > 0 && { metadata }),
    ...(own.length > 0 && { writer_info: { xhist: Object.fromEntries(own) } }),
  };
}

/** A note that was an object. */
export function unpackNote(note: unknown): Json {
  if (typeof note !== "string") return {};
  return objectAt(decodeAttr(parseJson(new TextEncoder().encode(note), "writer_info")), "a note in writer_info");
}

/** The inverse of {@link annotate}. */
export function annotationsOf(json: Json): { attrs: Attrs; notes: Json; name: string | undefined } {
  const { name, label, ...rest } = objectAt(json.metadata ?? {}, "metadata");
  const notes = objectAt(objectAt(json.writer_info ?? {}, "writer_info").xhist ?? {}, "writer_info");
  const described =
    label === undefined || label === ""
      ? rest
      : { [rest.long_name === undefined ? "long_name" : "label"]: label, ...rest };
  return {
    attrs: { ...described, ...unpackNote(notes.attrs) },
    notes,
    name: typeof name === "string" && name ? name : undefined,
  };
}
