// Between arrays and other JavaScript values.

export { cast, commonType, nullable } from "./cast.js";
export { type ArrayInput, checkDims, toVariable } from "./input.js";
export { setPainter } from "./notebook.js";
export { ROW } from "./records.js";
export { decodeAttr, decodeElements, encodeAttr, encodeElements } from "./tagged-json.js";
