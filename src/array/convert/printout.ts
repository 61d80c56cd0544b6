import { printable, show } from "../../base/index.js";
import type { Stored } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import type { Coords, Labelled } from "../labelled.js";
import { edgePositions, GAP, showLabel } from "../labels.js";
import type { Attrs, Variable } from "../variable.js";

const WIDTH = 100;
/** An array with more elements than this shows only its edges. */
const SHOWN_WHOLE = 200;
export const MOST_SHOWN = 4 * SHOWN_WHOLE;

/** A bundle of `histogram` alone keeps to six digits. */
let roundingOf: (variable: Variable) => (value: number) => number = () => (value) => Number(value.toPrecision(6));

export function setRounding(rounding: typeof roundingOf): void {
  roundingOf = rounding;
}

function formatterOf(like: Variable): (value: Stored) => string {
  const round = roundingOf(like);
  return (value) =>
    typeof value === "number" && !Number.isInteger(value) && !scaleOf(like)
      ? String(round(value))
      : showLabel(value, like);
}

/** How many positions are shown at each end of a dim. */
export function edgeOf({ dims, size }: Variable): number {
  return size <= SHOWN_WHOLE ? Infinity : dims.length <= 2 ? 3 : dims.length === 3 ? 2 : 1;
}

function formatValues(variable: Variable): string {
  const { dims, size } = variable;
  if (size === 0) return "[]";
  const format = formatterOf(variable);
  let budget = MOST_SHOWN;
  const level = (part: Variable, depth: number): string => {
    if (budget-- < 0) return "…";
    if (depth === dims.length) return format(part.at(0));
    const items = edgePositions(part.shape[0], edgeOf(variable)).map((i) =>
      i === GAP ? "…" : level(part.pick(dims[depth], i), depth + 1),
    );
    const indent = `\n${" ".repeat(depth + 1)}`;
    if (depth < dims.length - 1) return `[${items.join(`,${indent}`)}]`;
    const lines = [""];
    for (const item of items) {
      if (lines[lines.length - 1].length + item.length > WIDTH - depth - 4) lines.push("");
      lines[lines.length - 1] += `${item}, `;
    }
    return `[${lines
      .map((line) => line.trimEnd())
      .join(indent)
      .slice(0, -1)}]`;
  };
  return level(variable, 0);
}

/** The first and last few values, on one line. */
function glimpse(variable: Variable): string {
  const format = formatterOf(variable);
  const element = (flat: number): string => {
    const { data, shape, stride, offset } = variable.view;
    let [rest, at] = [flat, offset];
    for (let d = shape.length - 1; d >= 0; rest = Math.floor(rest / shape[d--])) at += (rest % shape[d]) * stride[d];
    return format(data[at]);
  };
  return edgePositions(variable.size, scaleOf(variable) ? 1 : 3)
    .map((i) => (i === GAP ? "…" : element(i)))
    .join(" ");
}

function variableLines(title: string, variables: Coords): string[] {
  const rows = [...variables].map(([name, variable]) => ({
    name: printable(name),
    variable,
    isIndex: variable.dims[0] === name,
  }));
  const width = rows.reduce((most, { name }) => Math.max(most, name.length), 0);
  const lines = rows.map(({ name, variable, isIndex }) => {
    const dims = variable.dims.length > 0 ? `(${printable(variable.dims.join(", "))}) ` : "";
    const scale = scaleOf(variable);
    const calendar = scale && !scale.dates ? ` (${scale.calendar.name})` : "";
    return `  ${isIndex ? "*" : " "} ${name.padEnd(width)}  ${dims}${variable.dtype}${calendar} ${glimpse(variable)}`;
  });
  return lines.length > 0 ? [`${title}:`, ...lines] : [];
}

function labelLines(dims: readonly string[], coords: Coords): string[] {
  const bare = dims.filter((dim) => !coords.has(dim));
  return [
    ...variableLines("Coordinates", coords),
    ...(bare.length > 0 ? [`Dimensions without coordinates: ${printable(bare.join(", "))}`] : []),
  ];
}

function attrLines(attrs: Attrs): string[] {
  const lines = Object.entries(attrs).map(([key, value]) => {
    const shown =
      ArrayBuffer.isView(value) && "subarray" in value ? Array.from((value as Uint8Array).subarray(0, 9)) : value;
    return `    ${printable(key)}: ${show(shown)}`;
  });
  return lines.length > 0 ? ["Attributes:", ...lines] : [];
}

function formatSizes(sizes: Iterable<readonly [string, number]>): string {
  return `(${[...sizes].map(([dim, size]) => `${printable(dim)}: ${size}`).join(", ")})`;
}

export function printArray({ variable, coords, name }: Labelled): string {
  const { dims, shape, dtype, variances } = variable;
  const title = `<xhist.DataArray ${name === undefined ? "" : `${show(name)} `}${formatSizes(dims.map((dim, d) => [dim, shape[d]]))}>`;
  const uncertain = variances && variable.varianceView !== variable.view ? [`Variances: ${glimpse(variances)}`] : [];
  return [
    `${title} ${dtype}`,
    formatValues(variable),
    ...uncertain,
    ...labelLines(dims, coords),
    ...attrLines(variable.attrs),
  ].join("\n");
}

export function printDataset(
  sizes: ReadonlyMap<string, number>,
  variables: Coords,
  coords: Coords,
  attrs: Attrs,
): string {
  const labels = labelLines([...sizes.keys()], coords);
  return [
    `<xhist.Dataset ${formatSizes(sizes)}>`,
    ...labels,
    ...variableLines("Data variables", variables),
    ...attrLines(attrs),
  ].join("\n");
}
