/**
 * Labelled arrays, histograms and Arrow.
 *
 * @module xhist
 */
import "./accessor/register.js";

export * from "./core.js";
export { datasetFromArrow, fromArrow, toArrow } from "./io/formats/arrow/index.js";
