export { datasetFromArrow, fromArrow, toArrow } from "./convert.js";
