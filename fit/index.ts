/**
 * Shape fits and template fits.
 *
 * @module xhist/fit
 */
import "../accessor/register.js";

export type { ParameterOptions, ParameterValues, Params } from "./parameters.js";
export { pdf } from "./pdfs/catalogue.js";
export type { Density } from "./pdfs/custom.js";
export type { Argument } from "./pdfs/mixture.js";
export type { Pdf, PdfOptions, RangeInput } from "./pdfs/pdf.js";
export type { Range } from "./pdfs/shape.js";
export { FitResult, type ProfileErrors } from "./result.js";
export { type FitOptions, fit, type SimultaneousFitOptions } from "./shapes/fit.js";
export { type BinningOptions, type CurveOptions, FittedShape } from "./shapes/fitted-shape.js";
export { ShapeFit } from "./shapes/result.js";
export type { Binning, FitData } from "./shapes/source.js";
export type { ImpactOptions } from "./templates/impacts.js";
export type { ObservedAndExpected } from "./templates/limits.js";
export type { Mapped, Mapping } from "./templates/map.js";
export { type TemplateModel, type TestOptions, templateModel } from "./templates/model.js";
export type {
  BinByBin,
  Channel,
  Scale,
  Symmetrize,
  Systematic,
  TemplateFitOptions,
  TemplateModelOptions,
} from "./templates/options.js";
export { type ChannelExpectation, type FittedChannel, TemplateFit } from "./templates/result.js";
