export {
  type ArrowInput,
  datasetFromArrow,
  type FromArrowOptions,
  fromArrow,
  type ToArrowOptions,
  toArrow,
} from "./convert.js";
