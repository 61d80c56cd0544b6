import { decodeAttr, encodeAttr } from "../../../src/array/convert/index.js";
import type { Attrs } from "../../../src/array/index.js";
import { isRecord, show, XhistError } from "../../../src/base/index.js";
import { DTYPES, type DType, isInteger } from "../../../src/buffer/index.js";
import { formatJson, type Json, parseJson } from "../../codecs/index.js";
import type { RawAttrs } from "./raw.js";

/** The attribute that holds, as JSON, what the CF conventions have no way to say. */
export const NOTES = "xhist";
const VERSION = 1;

/** xarray's names for a saved DataArray that cannot go under its own name, and for the attribute with that name. */
export const ARRAY_VARIABLE = "__xarray_dataarray_variable__";
export const ARRAY_NAME = "__xarray_dataarray_name__";

/** What the attribute `xhist` says of a variable or a file. */
export interface Notes {
  /** Those that the format cannot hold as they are. */
  readonly attrs?: Attrs;
  /** The variable with its variances, or true where they equal its values. */
  readonly variances?: string | true;
  /** Its scalar coordinates that other variables disagree on, packed. */
  readonly scalars?: Json;
  /** Its float64 values are milliseconds since 1970. */
  readonly datetime?: boolean;
  /** Its dtype, where it is stored in a wider one. */
  readonly dtype?: DType;
  /** It is a coordinate, with a name that the attribute `coordinates` cannot list. */
  readonly coordinate?: boolean;
}

export function formatNotes(notes: Notes): string {
  const given = Object.entries(notes).filter(([, note]) => note !== undefined);
  return formatJson(encodeAttr({ version: VERSION, ...Object.fromEntries(given) }, "attrs"));
}

export function notesOf(attrs: RawAttrs): Notes | undefined {
  const text = attrs.get(NOTES);
  if (typeof text !== "string" || !text.startsWith('{"version":')) return undefined;
  const notes = decodeAttr(parseJson(new TextEncoder().encode(text), `the attribute ${show(NOTES)}`));
  if (!isRecord(notes)) return undefined;
  if (notes.version !== VERSION) {
    throw new XhistError("UNSUPPORTED", `its xhist metadata has version ${show(notes.version)}; upgrade xhist`);
  }
  const { attrs: own, scalars, variances, datetime, dtype, coordinate } = notes;
  return {
    attrs: isRecord(own) ? own : undefined,
    variances: typeof variances === "string" || variances === true ? variances : undefined,
    scalars: isRecord(scalars) ? scalars : undefined,
    datetime: datetime === true,
    dtype: DTYPES.find((known) => known === dtype && isInteger(known)),
    coordinate: coordinate === true,
  };
}
