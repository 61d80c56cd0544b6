import { show } from "../../../src/base/index.js";
import { counted, freeParameter, type Parameter } from "../../parameters.js";
import { unitParameter } from "../../templates/design.js";
import type { Card, Uncertainty } from "./card.js";
import { faultIn, type Line } from "./lines.js";

/** Whether a line moves a column. One that moves none has no parameter. */
export function moves({ kind, entries }: Uncertainty, column: number): boolean {
  return entries.get(column)?.some((factor) => kind !== "lnN" || factor !== 1) ?? false;
}

function parameterOf({ name, kind, count }: Uncertainty): Parameter {
  if (kind === "lnU") return { ...freeParameter(name), value: 0, min: -1, max: 1 };
  if (kind === "gmN") return { ...freeParameter(name), value: count, min: 0, ...counted(count, 1) };
  return unitParameter(name, kind === "shape" ? 4 : 7);
}

/** The strengths, and the parameters of the lines that act on any of the columns `used`. */
export function parametersOf(card: Card, strengths: readonly string[], used: readonly number[]): Parameter[] {
  const found = new Map<string, { sort: string; parameter: Parameter }>(
    strengths.map((name) => [
      name,
      { sort: "a strength", parameter: { ...freeParameter(name), value: 1, min: 0, max: 20 } },
    ]),
  );
  const declare = (line: Line, sort: string, parameter: Parameter): void => {
    const earlier = found.get(parameter.name) ?? { sort, parameter };
    if (earlier.sort !== sort)
      throw faultIn(line, `${show(parameter.name)} is already ${earlier.sort}; rename one`, "MISMATCH");
    found.set(parameter.name, earlier);
  };
  for (const uncertainty of card.uncertainties) {
    const { line, kind, count } = uncertainty;
    const sort = kind === "gmN" ? `a gmN of ${count}` : kind === "lnU" ? "a lnU" : "a lnN or a shape";
    if (used.some((column) => moves(uncertainty, column))) declare(line, sort, parameterOf(uncertainty));
  }
  for (const {
    line,
    name,
    value,
    range: [min, max],
    columns,
  } of card.rateParams)
    if (used.some((column) => columns.has(column)))
      declare(line, "a rateParam", { name, value, min, max, fixed: min === max });
  return [...found.values()].map(({ parameter }) => parameter);
}
