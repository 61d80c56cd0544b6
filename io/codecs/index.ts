// Text, JSON, raw numbers and gzip.

export { fromDecimal, fromDecimals, POWERS_OF_TEN } from "./decimals.js";
export { checkExpansion, mostFrom, type UnpackOptions } from "./expansion.js";
export { widenFloat16 } from "./float16.js";
export { blocksIn, gunzip, gunzipBlocks, gunzipHead, inflate, isGzip, mostUnpacked, transformed } from "./gzip.js";
export { formatJson, type Json, MAX_JSON, parseJson, parseJsonText, recordIn } from "./json.js";
export {
  allocateRaw,
  bytesOf,
  dataView,
  type Numbers,
  nodeBuffer,
  numbersIn,
  type RawType,
  swapBytes,
  widthOf,
} from "./raw-numbers.js";
export { allocateUnset, giveBack, withBytesOf, withSpareBytes } from "./spare.js";
export {
  decodeText,
  decodeTexts,
  decodeUnicode,
  decodeUtf8,
  fromUtf8,
  fromWindows1252,
  markedEncoding,
} from "./text.js";
