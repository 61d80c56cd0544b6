import type { AnyArray, DataArray } from "../../core.js";
import { show, XhistError } from "../../src/base/index.js";
import { scaleOf } from "../../src/time/index.js";
import { type Control, controlled, controlOf, typeOf } from "../model/controls.js";
import { extent, type Heatmap, type Mesh, type Ruler } from "../model/figure.js";
import { coordinateOf, numbersOf, placeLabels } from "../model/labels.js";
import { eachQuad } from "../model/mesh.js";
import type { Facet, Series } from "../model/series.js";
import { caption } from "../model/wording.js";
import type { FigureOptions } from "../options.js";
import { cellsOn } from "./heatmaps.js";

const [TURN, POLE] = [360, 90];
const LONGITUDE = { name: /^(nav_|x|t|u|v|geo)?lon(g|gitude)?(_\w+)?$/i, units: /^degrees?_?e(ast)?$/i };
const LATITUDE = { name: /^(nav_|x|t|u|v|geo)?lat(itude)?(_\w+)?$/i, units: /^degrees?_?n(orth)?$/i };

function is(kind: typeof LONGITUDE, name: string, { attrs }: Pick<AnyArray, "attrs">): boolean {
  return [name, attrs.standard_name].some((own) => kind.name.test(String(own))) || kind.units.test(String(attrs.units));
}

/** The latitude and the longitude among some dims, if both are there. */
export function mapDims(array: DataArray, dims: readonly string[]): string[] {
  const found = [LATITUDE, LONGITUDE].flatMap(
    (kind) => dims.find((dim) => is(kind, dim, coordinateOf(array, dim) ?? { attrs: {} })) ?? [],
  );
  return found.length === 2 ? found : [];
}

/** The coordinates along x and y: those asked for, or a 2-D longitude and latitude, or else the dims, the last across. */
function axesOf(array: DataArray, { x, y }: FigureOptions): [string, string] {
  const dimsOf = (name: string | undefined): readonly string[] =>
    coordinateOf(array, name)?.dims ?? array.dims.filter((dim) => dim === name);
  const [across, up] = [x?.coord, y?.coord].map((name) => (dimsOf(name).length > 0 ? name : undefined));
  const flat = Object.entries(array.coords).filter(([, own]) => own.dims.length === 2 && own.dtype !== "string");
  const [lon, lat] = [LONGITUDE, LATITUDE].map((kind) => flat.find(([name, own]) => is(kind, name, own))?.[0]);
  if (lon && lat && (across ?? lon) === lon && (up ?? lat) === lat) return [lon, lat];
  // Where the dims have no labels, a pair of 2-D coordinates is all that places the cells.
  if (!across && !up && flat.length === 2 && array.dims.every((dim) => !coordinateOf(array, dim)))
    return flat[0][0] < flat[1][0] ? [flat[0][0], flat[1][0]] : [flat[1][0], flat[0][0]];
  const besides = (name: string | undefined, usual: number): string =>
    array.dims[String(dimsOf(name)) === array.dims[usual] ? 1 - usual : usual];
  const names: [string, string] = [across ?? besides(up, 1), up ?? besides(across, 0)];
  if (new Set(names.flatMap(dimsOf)).size < 2)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${show(names[0])} and ${show(names[1])} lie along one dim; a map needs two`,
    );
  return names;
}

/** Longitudes in the turn that keeps a region in one piece, if it lies across the end of theirs. */
function joined(longitudes: Float64Array): Float64Array {
  const spread = (values: Float64Array): number => extent([values]).reduce((least, most) => most - least);
  const turned = (start: number): Float64Array =>
    longitudes.map((value) => value - TURN * Math.floor((value - start) / TURN));
  return [turned(-TURN / 2), turned(0)].find((own) => spread(own) < 0.9 * spread(longitudes)) ?? longitudes;
}

function meshMap({ array, contents, kind }: Series, names: readonly string[], controls: readonly Control[]): Heatmap {
  const [height, width] = array.shape;
  const order = array.dims.toReversed();
  const coordinates = names.map((name) => coordinateOf(array, name));
  const [xs, ys] = coordinates.map((own, k) => {
    if (own?.dtype === "string" || own?.dtype === "bool")
      throw new XhistError("INVALID_ARGUMENT", `${show(names[k])} holds no numbers, so it cannot place cells`);
    if (own?.dims.length === 2) return numbersOf(own.transpose(...order));
    const labels = own && numbersOf(own);
    const isAcross = (own?.dims[0] ?? names[k]) === order[0];
    return new Float64Array(width * height).map((_, cell) => {
      const i = isAcross ? Math.floor(cell / height) : cell % height;
      return labels?.[i] ?? i;
    });
  });
  const round = coordinates[0] !== undefined && is(LONGITUDE, names[0], coordinates[0]);
  const mesh: Mesh = { xs: round ? joined(xs) : xs, ys, height, turn: round ? TURN : 0, closed: false };
  const unit: Ruler = { label: "", type: "linear", domain: [0, 1] };
  const ends = [0, 1].map(() => [Infinity, -Infinity]);
  const types = controls.map((control, k) =>
    typeOf(control, "linear", { time: coordinates[k] && scaleOf(coordinates[k]) }),
  );
  eachQuad(mesh, { x: unit, y: unit, width: 1, height: 1 }, (_, ...corners) => {
    for (let k = 0; k < 2; k++) ends[k] = extent([ends[k], corners[k]], types[k] === "log" ? 0 : -Infinity);
  });
  // Around a pole, a cell spans many degrees of longitude, and half a step reaches past 90°.
  const [[west, east], [south, north]] = [extent([mesh.xs]), extent([ys])];
  const closed = round && ends[0][1] - ends[0][0] >= TURN;
  if (closed) ends[0] = [-TURN / 2, TURN / 2].map((half) => (west + east) / 2 + half);
  if (coordinates[1] && is(LATITUDE, names[1], coordinates[1]) && south >= -POLE && north <= POLE)
    ends[1] = ends[1].map((end) => Math.min(Math.max(end, -POLE), POLE));
  const [x, y] = ends.map(([from, to], k) => {
    if (!(from < to))
      throw new XhistError(
        "INVALID_ARGUMENT",
        `${show(names[k])} gives the cells no extent; name a dim as ${controls[k].name}.coord`,
      );
    const time = coordinates[k] && scaleOf(coordinates[k]);
    const label = caption(names[k], coordinates[k]?.attrs ?? {}, time !== undefined);
    return controlled({ label, type: types[k], time, domain: [from, to] }, controls[k]);
  });
  const none = { left: new Float64Array(), right: new Float64Array(), name: String };
  const values = numbersOf(array.transpose(...order));
  return {
    kind: "heatmap",
    label: contents,
    holds: kind,
    x,
    y,
    columns: none,
    rows: none,
    values,
    mesh: { ...mesh, closed },
    amounts: false,
  };
}

/** A map of the one series of each facet, which has two dims left. */
export function maps(facets: readonly Facet[], options: FigureOptions): Heatmap[] {
  return facets.map(({ title, series: [series] }) => {
    const { array } = series;
    const names = axesOf(array, options);
    const controls = (["x", "y"] as const).map((axis, k) => controlOf(axis, { ...options[axis], coord: names[k] }));
    const dims = names.map((name) => coordinateOf(array, name)?.dims ?? [name]);
    if (dims.some((own) => own.length > 1)) return { ...meshMap(series, names, controls), title };
    const [across, up] = dims.map(([dim], k) => placeLabels([[array, dim]], controls[k], "cells"));
    return { ...cellsOn(series, dims.flat(), across, up), title };
  });
}
