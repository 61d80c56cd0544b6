// Between arrays and other JavaScript values.

export { cast, commonType, nullable, textsAsDates } from "./cast.js";
export { type ArrayInput, checkDims, isList, toVariable } from "./input.js";
export type { DataArrayJson, DatasetJson } from "./json.js";
export { setPainter } from "./notebook.js";
export {
  compactVariable,
  type PlainArray,
  type PlainVariable,
  plainArray,
  plainVariable,
  variableFrom,
} from "./plain.js";
export { labelColumns, ROW, type Row, recordsOf } from "./records.js";
export { decodeAttr, decodeElements, encodeAttr, encodeElements } from "./tagged-json.js";
export { attrsOn, besideTime, instantsOf, onScale, sameLabels } from "./times.js";
