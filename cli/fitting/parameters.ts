import type { ParameterOptions } from "../../fit/index.js";
import { mustBe } from "../../src/base/index.js";
import { itemsIn, numberIn, pairsIn } from "../values.js";

/** What the command line says of a fit's parameters. */
export interface ParameterFlags {
  readonly param?: readonly string[];
  readonly fix?: readonly string[];
  readonly constrain?: readonly string[];
}

function numbersIn(
  flag: string,
  form: string,
  texts: readonly string[] | undefined,
  counts: readonly number[],
): [string, (number | undefined)[]][] {
  return [...pairsIn(flag, form, texts)].map(([name, text]) => {
    const items = itemsIn(text);
    if (!counts.includes(items.length)) throw mustBe(flag, form, `${name}=${text}`);
    return [
      name,
      items.map((item) => (item === "" && flag === "--param" ? undefined : numberIn(`${flag} ${name}`, item))),
    ];
  });
}

/** The values of `--fix`. */
export function fixedIn({ fix }: ParameterFlags): Record<string, number> {
  return Object.fromEntries(numbersIn("--fix", "NAME=VALUE", fix, [1]).map(([name, [value]]) => [name, Number(value)]));
}

/** Starts, limits and constraints, over those of a model's file. */
export function paramsIn(
  flags: ParameterFlags,
  base: Readonly<Record<string, number | ParameterOptions>> = {},
): Record<string, number | ParameterOptions> {
  const params = new Map(Object.entries(base));
  const add = (name: string, options: ParameterOptions): void => {
    const earlier = params.get(name);
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    params.set(name, { ...(typeof earlier === "number" ? { value: earlier } : earlier), ...Object.fromEntries(given) });
  };
  for (const [name, [value, min, max]] of numbersIn(
    "--param",
    "NAME=START or NAME=START,MIN,MAX",
    flags.param,
    [1, 3],
  )) {
    add(name, { value, min, max });
  }
  for (const [name, [mean, sigma]] of numbersIn("--constrain", "NAME=MEAN,SIGMA", flags.constrain, [2])) {
    add(name, { constraint: [Number(mean), Number(sigma)] });
  }
  return Object.fromEntries(params);
}
