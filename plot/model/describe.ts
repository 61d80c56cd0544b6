import type { ShapeFit, TemplateFit } from "../../fit/index.js";
import { checkOptions, flag, isRecord, mustBe, probability, XhistError } from "../../src/base/index.js";
import type { FigureOptions } from "../options.js";
import { extent, type Figure } from "./figure.js";
import { histogramFigure } from "./histograms.js";
import { shapeFigure } from "./shape-fit.js";
import { templateFigure } from "./template-fit.js";

/** The options that only some subjects have. */
const OWN_OPTIONS = {
  histograms: ["stack", "ratio", "band", "facet", "flow"],
  "a shape fit": ["bins"],
  "a template fit": ["view", "channel", "impacts"],
} as const;

// Fits are known by their members, so that a program that only plots does not load the code that fits.
function hasMember(subject: unknown, member: string): boolean {
  return typeof subject === "object" && subject !== null && !isRecord(subject) && member in subject;
}

function isShapeFit(subject: unknown): subject is ShapeFit {
  return hasMember(subject, "parts");
}

function isTemplateFit(subject: unknown): subject is TemplateFit {
  return hasMember(subject, "pulls");
}

function checkValues({ title, log, flow, band, stack, ratio, facet }: FigureOptions): void {
  const isNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === "string");
  if (title !== undefined && typeof title !== "string") throw mustBe("title", "a string", title);
  flag("log", log ?? false);
  flag("flow", flow ?? true);
  if (band !== undefined && typeof band !== "boolean") probability("band", band);
  if (typeof (stack ?? false) !== "boolean" && !isNames(stack))
    throw mustBe("stack", "true, false or an array of labels", stack);
  if (!["boolean", "string"].includes(typeof (ratio ?? false))) throw mustBe("ratio", "true, false or a label", ratio);
  if (typeof (facet ?? false) !== "boolean" && !isNames([facet].flat()))
    throw mustBe("facet", "true, false, or the names of dims or variables", facet);
}

function hasNegatives({ panels }: Figure): boolean {
  const values = panels.flatMap((panel) => (panel.kind === "chart" ? panel.layers : [panel]).map((own) => own.values));
  return extent(values)[0] < 0;
}

/** Checks the arguments of `owner`, which has some `more` options of its own, and says what is to be shown. */
export function describe(subject: unknown, options: FigureOptions, owner: string, more: readonly string[]): Figure {
  checkOptions(options, ["title", "log", "sel", ...more, ...Object.values(OWN_OPTIONS).flat()], owner);
  checkValues(options);
  const kind = isShapeFit(subject) ? "a shape fit" : isTemplateFit(subject) ? "a template fit" : "histograms";
  for (const [other, names] of Object.entries(OWN_OPTIONS)) {
    const stray = other === kind ? undefined : names.find((name) => (options[name] ?? false) !== false);
    if (stray)
      throw new XhistError("INVALID_ARGUMENT", `the option ${stray} is for ${other}, not ${kind}; leave it out`);
  }
  const figure = isShapeFit(subject)
    ? shapeFigure(subject, options)
    : isTemplateFit(subject)
      ? templateFigure(subject, options)
      : histogramFigure(subject, options);
  const log = (options.log ?? false) && figure.panels[0].kind !== "ranking";
  const notes = [...(figure.notes ?? []), ...(log && hasNegatives(figure) ? ["A log scale hides negative bins"] : [])];
  return { ...figure, title: options.title, log, notes };
}
