/**
 * Shape fits and template fits.
 *
 * @module xhist/fit
 */
import "../accessor/register.js";

export type { Derived } from "./derivation.js";
export { openModel } from "./models/open.js";
export type { OpenModelOptions } from "./models/options.js";
export type { ParameterOptions, ParameterValues, Params } from "./parameters.js";
export { pdf } from "./pdfs/catalogue.js";
export type { Density } from "./pdfs/families/custom.js";
export type { Argument } from "./pdfs/formula.js";
export type { Pdf, PdfOptions } from "./pdfs/pdf.js";
export type { ByVariable, RangeInput } from "./pdfs/ranges.js";
export type { Range } from "./pdfs/shape.js";
export { FitResult, type ProfileErrors, type ProfileOptions } from "./result.js";
export type { Binning, FitData } from "./shapes/data/source.js";
export { type FitOptions, fit, type SimultaneousFitOptions } from "./shapes/fit.js";
export { type BinningOptions, type CurveOptions, FittedShape } from "./shapes/fitted-shape.js";
export { ShapeFit } from "./shapes/result.js";
export type { ObservedAndExpected } from "./templates/hypotheses/scan.js";
export type { ClsOptions, LimitOptions, TestOptions } from "./templates/hypotheses/tester.js";
export type {
  BinByBin,
  Channel,
  Scale,
  Symmetrize,
  Systematic,
  TemplateFitOptions,
  TemplateModelOptions,
} from "./templates/inputs/options.js";
export { type TemplateModel, templateModel } from "./templates/model.js";
export type { ImpactOptions } from "./templates/results/impacts.js";
export type { Mapped, Mapping } from "./templates/results/map.js";
export { type ChannelExpectation, type FittedChannel, TemplateFit } from "./templates/results/result.js";
