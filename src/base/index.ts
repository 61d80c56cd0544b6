// Errors, warnings, messages, argument checks, limits, seeded random numbers and special functions.

export {
  checkOptions,
  entriesOf,
  flag,
  isRecord,
  type Named,
  namedEntries,
  oneOf,
  onlyEntry,
  probability,
  wholeNumber,
} from "./arguments.js";
export { attachable, attachMethods, reserveMethods } from "./attached.js";
export { CONTENTS, held, hold } from "./contents.js";
export { gapsAmong, measurement, rounded } from "./digits.js";
export { about, type ErrorCode, XhistError } from "./error.js";
export { checkLimit, MAX_ELEMENTS, MAX_LABELS, MAX_PRESIZED, MAX_RANK, MAX_STRINGS, sizeOf } from "./limits.js";
export { escapeMarkup } from "./markup.js";
export { counted, list, mustBe, nearestName, printable, show, unknownName } from "./messages.js";
export { seededRandom } from "./random.js";
export { asBytes, isBlob, isDate, isError, isMap, isRegExp, isUrlObject } from "./realms.js";
export { firstAbove } from "./search.js";
export { chiSquareTail, logGamma, logNormalTail, millsRatio, NORMAL_PEAK } from "./special.js";
export { sameUnits } from "./units.js";
export { isFromHandler, onceEach, onWarning, type Warning, type WarningCode, warn } from "./warnings.js";
