// What every format gives.

export type { FormatReader, Piece, VariableInfo } from "./format-reader.js";
export { heldReader } from "./held.js";
export { JoinedHistograms } from "./joined-histograms.js";
export { packVariables, unpackVariables } from "./packed-variables.js";
export { warnOfUnread, withoutRead } from "./unread.js";
export { type Zoning, zoning } from "./zones.js";
