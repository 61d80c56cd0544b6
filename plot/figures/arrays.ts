// Pictures of arrays without bins: lines and maps.

import type { DataArray } from "../../core.js";
import { list, show, unknownName, XhistError } from "../../src/base/index.js";
import type { Figure } from "../model/figure.js";
import { coordinateOf } from "../model/labels.js";
import {
  checkPanels,
  type Facet,
  joinTitles,
  MAX_PANELS,
  overlay,
  type Series,
  separate,
  splitFacets,
} from "../model/series.js";
import { labelTitle } from "../model/wording.js";
import type { FigureOptions } from "../options.js";
import { charts } from "./charts.js";
import { mapDims, maps } from "./maps.js";

/** The dims of the coordinate that the option `x` or `y` names. */
function dimsAlong(all: readonly Series[], axis: string, coord: string | undefined): readonly string[] {
  if (coord === undefined) return [];
  for (const { array } of all) {
    const dims = array.dims.includes(coord) ? [coord] : coordinateOf(array, coord)?.dims;
    if (dims?.length === 1 || dims?.length === 2) return dims;
  }
  const known = all.flatMap(({ array }) => [
    ...array.dims,
    ...Object.keys(array.coords).filter((name) => [1, 2].includes(array.coords[name].dims.length)),
  ]);
  throw unknownName(`${axis}.coord`, coord, "what is plotted", [...new Set(known)]);
}

/** The dims of an array that lie within a panel, with the one that goes across last. */
function drawnDims(array: DataArray, named: readonly string[], wanted: readonly string[]): string[] {
  const { dims, sizes } = array;
  const free = dims.filter((dim) => !named.includes(dim));
  const long = free.filter((dim) => sizes[dim] > 1 || wanted.includes(dim));
  const onMap = mapDims(array, long);
  const rank = (dim: string): number =>
    4 * Number(wanted.includes(dim)) + 2 * Number(onMap.includes(dim)) - Number(dim === "quantile");
  const ranked = (long.length > 0 ? long : free.slice(-1)).toSorted((a, b) => rank(a) - rank(b));
  return ranked.slice(-2);
}

/** The labels that a selection has left on all the arrays, such as `month = 7`. */
function scalarLabels(all: readonly Series[]): string[] {
  const each = all.map(({ array }) =>
    Object.entries(array.coords).flatMap(([name, own]) =>
      own.dims.length === 0 ? [labelTitle(name, own, true)(0)] : [],
    ),
  );
  return each[0].filter((text) => each.every((own) => own.includes(text)));
}

/** Series that can share a scale have the same number. One without units goes with the first that holds the like. */
function scaleNumbers(all: readonly Series[]): Series[] {
  const kindOf = ({ kind }: Series): string => (kind.time ? "dates" : kind.names ? "names" : "numbers");
  const unitsFor = (one: Series): string | undefined =>
    one.units ?? all.find((other) => kindOf(other) === kindOf(one) && other.units !== undefined)?.units;
  const keys = all.map((one) => `${kindOf(one)} ${kindOf(one) === "numbers" ? unitsFor(one) : ""}`);
  return all.map((one, k) => ({ ...one, scale: keys.indexOf(keys[k]) }));
}

/** A map cannot show a band, so each of its ends gets one. */
function endsApart(one: Series): Series[] {
  if (!one.band || !one.interval) return [one];
  return one.interval.map((array, k) => ({
    ...one,
    array,
    label: joinTitles(one.label, k === 0 ? "low" : "high"),
    interval: undefined,
  }));
}

export function arrayFigure(given: readonly Series[], named: readonly string[], options: FigureOptions): Figure {
  const { x, y, facet, stack = false, ratio = false, band = false } = options;
  if (stack !== false || band !== false)
    throw new XhistError(
      "INVALID_ARGUMENT",
      stack
        ? "only histograms pile up; leave stack out"
        : "band is for histograms; plot { median, interval } for a band",
    );
  const [across, up] = [dimsAlong(given, "x", x?.coord), dimsAlong(given, "y", y?.coord)];
  const drawn = given.map(({ array }) => drawnDims(array, named, [...across, ...up]));
  const isFan = (dims: readonly string[], k: number): boolean =>
    dims.length === 2 &&
    dims[0] === "quantile" &&
    !up.includes("quantile") &&
    given[k].array.sizes.quantile <= MAX_PANELS;
  const ranks = drawn.map((dims, k) => (isFan(dims, k) ? 1 : dims.length));
  const odd = ranks.findIndex((rank) => rank !== ranks[0]);
  if (odd >= 0) {
    const [a, b] = [0, odd].map((k) => `${show(given[k].label)} has ${list(given[k].array.dims)}`);
    throw new XhistError(
      "MISMATCH",
      `arrays in one plot need as many dims, but ${a} and ${b}; pick some, or plot them apart`,
    );
  }
  const stray = [...across, ...up].find((dim) => !drawn.some((dims) => dims.includes(dim)));
  if (stray !== undefined || (ranks[0] < 2 && up.length > 0))
    throw new XhistError(
      "INVALID_ARGUMENT",
      stray
        ? `${show(stray)} cannot be both on an axis and over panels`
        : "a line has its values along y; give x.coord",
    );
  const spread = given.flatMap(({ array }, k) => array.dims.filter((dim) => !drawn[k].includes(dim)));
  const series = scaleNumbers(given);
  const notes = options.title === undefined ? scalarLabels(given) : [];
  if (ranks[0] === 2) {
    if (ratio !== false) throw new XhistError("INVALID_ARGUMENT", "ratio compares lines; for maps, plot a.div(b)");
    const facets = separate(splitFacets(series.flatMap(endsApart), [...new Set([...named, ...spread])], true));
    return { notes, panels: maps(facets, options), scaleGroups: facets.map(({ series: [one] }) => one.scale ?? 0) };
  }
  let facets = splitFacets(series, [...new Set([...named, ...spread])], true);
  if (facet === true) facets = separate(facets);
  if (drawn.some(isFan)) facets = overlay(facets, "quantile");
  const scales = [...new Set(series.map(({ scale }) => scale))];
  const groups = scales.map((scale) =>
    facets
      .map(({ title, series: own }): Facet => ({ title, series: own.filter((one) => one.scale === scale) }))
      .filter(({ series: own }) => own.length > 0),
  );
  checkPanels(groups.flat().length);
  return {
    notes,
    panels: charts(groups.flat(), options),
    scaleGroups: groups.flatMap((own, k) => own.map(() => k)),
  };
}
