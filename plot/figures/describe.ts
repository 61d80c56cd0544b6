import { binnedVariable, binsDim } from "../../core.js";
import type { ShapeFit, TemplateFit } from "../../fit/index.js";
import {
  checkOptions,
  flag,
  isRecord,
  mustBe,
  oneOf,
  probability,
  show,
  unknownName,
  XhistError,
} from "../../src/base/index.js";
import { extent, type Figure, type Layer } from "../model/figure.js";
import { changed, hasBins, keptDims, selector } from "../model/series.js";
import type { FigureOptions } from "../options.js";
import { arrayFigure } from "./arrays.js";
import { histogramFigure } from "./histograms.js";
import { shapeFigure } from "./shape-fit.js";
import { readSeries } from "./subject.js";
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

function checkValues({ title, log, errors, flow, band, stack, ratio, facet }: FigureOptions): void {
  const isNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === "string");
  if (title !== undefined && typeof title !== "string") throw mustBe("title", "a string", title);
  flag("log", log ?? false);
  flag("errors", errors ?? true);
  flag("flow", flow ?? true);
  if (band !== undefined && typeof band !== "boolean") probability("band", band);
  if (typeof (stack ?? false) !== "boolean" && !isNames(stack))
    throw mustBe("stack", "true, false or an array of labels", stack);
  if (!["boolean", "string"].includes(typeof (ratio ?? false))) throw mustBe("ratio", "true, false or a label", ratio);
  if (typeof (facet ?? false) !== "boolean" && !isNames([facet].flat()))
    throw mustBe("facet", "true, false, or the names of dims or variables", facet);
}

function checkControls({ x, y, color }: FigureOptions): void {
  for (const [name, control = {}] of Object.entries({ x, y, color })) {
    checkOptions(control, ["domain", "label", ...(name === "color" ? ["scheme"] : ["scale", "coord"])], name);
    for (const [key, value] of Object.entries(control)) {
      if (value === undefined) continue;
      if (key === "scale") oneOf(`${name}.scale`, value, ["linear", "log"]);
      else if (key !== "domain" && typeof value !== "string") throw mustBe(`${name}.${key}`, "a string", value);
      else if (key === "domain" && !(Array.isArray(value) && value.length === 2))
        throw mustBe(`${name}.domain`, "[from, to]", value);
    }
  }
}

/** The figure of arrays, with or without bins. */
function dataFigure(subject: unknown, options: FigureOptions): Figure {
  const given = readSeries(subject);
  const select = selector(options.sel, [...new Set(given.flatMap(({ array }) => keptDims(array)))]);
  const series = given.map((one) => changed(one, select));
  const hollow = series.flatMap(({ array }) => keptDims(array).filter((dim) => array.sizes[dim] === 0));
  if (hollow.length > 0)
    throw new XhistError("INVALID_ARGUMENT", `there is nothing to plot: ${show(hollow[0])} has no labels`);
  const dims = [...new Set(series.flatMap(({ array }) => array.dims))];
  const { facet = false } = options;
  const named = (typeof facet === "boolean" ? [] : [facet].flat()).map((name) => {
    const dim = [name, binsDim(name)].find((candidate) => dims.includes(candidate));
    if (dim !== undefined) return dim;
    const known = dims.map((each) => binnedVariable(each) ?? each);
    throw unknownName("facet", name, "what is plotted", known);
  });
  const [binned, plain] = [true, false].map((wanted) => series.find(({ array }) => hasBins(array) === wanted));
  if (binned && plain)
    throw new XhistError(
      "MISMATCH",
      `${show(binned.label)} has bins and ${show(plain.label)} has none; plot them apart`,
    );
  const kinds = new Set(series.map(({ kind }) => kind.time ?? kind.names));
  if (binned && kinds.size > 1)
    throw new XhistError("MISMATCH", "one scale cannot show dates or texts beside numbers; plot them apart");
  return (binned ? histogramFigure : arrayFigure)(series, [...new Set(named)], options);
}

/** The same figure without its errors. A band that is all there is to a series stays. */
function withoutErrors({ panels, ...figure }: Figure): Figure {
  const none = { variances: undefined, low: undefined, high: undefined };
  const bare = (layers: readonly Layer[]): Layer[] =>
    layers.flatMap((layer) => (layer.style !== "band" ? [{ ...layer, ...none }] : layer.variances ? [] : [layer]));
  return {
    ...figure,
    panels: panels.map((panel) => {
      if (panel.kind !== "chart") return panel.kind === "heatmap" ? { ...panel, ...none } : panel;
      const { layers, lower } = panel;
      return { ...panel, layers: bare(layers), lower: lower && { ...lower, layers: bare(lower.layers) } };
    }),
  };
}

function hasNegatives({ panels }: Figure): boolean {
  const values = panels.flatMap((panel) => (panel.kind === "chart" ? panel.layers : [panel]).map((own) => own.values));
  return extent(values)[0] < 0;
}

function hiddenPlaces({ panels }: Figure): string[] {
  const rulers = panels.flatMap((panel) =>
    panel.kind === "ranking" ? [] : "y" in panel ? [panel.x, panel.y] : [panel.x],
  );
  const remarks = rulers
    .filter(({ hides }) => hides)
    .map(({ label, type }) =>
      type === "log"
        ? `A log scale hides what starts at or below 0 in ${label}`
        : `Not shown where ${label} is missing`,
    );
  return [...new Set(remarks)];
}

/** Checks the arguments of `owner`, which has some `more` options of its own, and says what is to be shown. */
export function describe(subject: unknown, options: FigureOptions, owner: string, more: readonly string[]): Figure {
  checkOptions(
    options,
    ["title", "log", "sel", "errors", "x", "y", "color", ...more, ...Object.values(OWN_OPTIONS).flat()],
    owner,
  );
  checkValues(options);
  checkControls(options);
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
      : dataFigure(subject, options);
  const [first] = figure.panels;
  if (options.color !== undefined && first.kind !== "heatmap")
    throw new XhistError("INVALID_ARGUMENT", "color is the scale of a map; give colors for lines and bars");
  const scale = first.kind === "chart" ? options.y?.scale : undefined;
  const log = (scale === undefined ? (options.log ?? false) : scale === "log") && first.kind !== "ranking";
  const notes = [
    ...(figure.notes ?? []),
    ...(log && hasNegatives(figure) ? ["A log scale hides negative values"] : []),
    ...hiddenPlaces(figure),
  ];
  return { ...(options.errors === false ? withoutErrors(figure) : figure), title: options.title, log, notes };
}
