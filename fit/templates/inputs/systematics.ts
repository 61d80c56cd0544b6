import { XhistError } from "../../../core.js";
import { checkOptions, flag, list, mustBe, oneOf, show, unknownName } from "../../../src/base/index.js";
import type { Lanes } from "../../steps.js";
import { type ChannelInput, nameOf, type Template } from "./channels.js";
import type { Symmetrize, Systematic } from "./options.js";

const OPTIONS: readonly string[] = [
  "name",
  "process",
  "channel",
  "norm",
  "up",
  "down",
  "symmetrize",
  "constrained",
  "group",
];
const SYMMETRIZE: readonly Symmetrize[] = ["average", "conservative", "linear", "quadratic", false];

/** The group of the parameters that stand for the statistics of the templates. */
export const BIN_BY_BIN = "binByBinStat";

/** A factor on the nominal histogram, or a histogram of its own: one for each step, or the same in all. */
export type Side = number | Lanes | Float64Array;

/** What one entry does to one template. */
export interface Variation {
  readonly name: string;
  /** The parameter that it moves with, and the second one if it is split. */
  readonly parameters: readonly string[];
  readonly template: Template;
  readonly up: Side;
  readonly down: Side | undefined;
  readonly symmetrize: Symmetrize;
  /** Whether that was asked for, rather than the default. */
  readonly chosen: boolean;
}

/** The parameter of a systematic. */
export interface Nuisance {
  readonly name: string;
  readonly constrained: boolean;
  /** Its groups or, without any, the name of its systematic. */
  readonly groups: readonly string[];
}

function templatesFor(
  owner: string,
  process: unknown,
  channel: string | undefined,
  channels: readonly ChannelInput[],
): Template[] {
  const within = channels.filter(({ name }) => channel === undefined || name === channel);
  if (within.length === 0)
    throw unknownName(
      `channel of ${owner}:`,
      channel,
      "the model",
      channels.map(({ name }) => name),
    );
  const all = within.flatMap(({ templates }) => templates);
  const found = all.filter((template) => template.process === process);
  if (found.length > 0) return found;
  const known = [...new Set(all.map((template) => template.process))];
  throw unknownName(
    `process of ${owner}:`,
    process,
    channel === undefined ? "the model" : `channel ${show(channel)}`,
    known,
  );
}

type Sides = Pick<Variation, "template" | "up" | "down">;

function normSides(owner: string, { norm }: Systematic, templates: readonly Template[]): Sides[] {
  const factors = [norm].flat();
  const [up, down] = factors;
  if (
    up === undefined ||
    factors.length > 2 ||
    !factors.every((factor) => typeof factor === "number" && factor > 0 && factor < Infinity)
  ) {
    throw mustBe(`the norm of ${owner}`, "a factor above 0, such as 1.1, or a pair of them", norm);
  }
  return templates.map((template) => ({ template, up, down }));
}

function shapeSides(owner: string, { up, down }: Systematic, templates: readonly Template[]): Sides[] {
  const read = (template: Template, side: string, histogram: unknown): Lanes => {
    const { binning } = template.channel;
    return binning.lanes(binning.conform(histogram, `${side} of ${owner} for ${nameOf(template)}`));
  };
  const fitting: Sides[] = [];
  let mismatch: unknown;
  for (const template of templates) {
    try {
      fitting.push({
        template,
        up: read(template, "up", up),
        down: down === undefined ? undefined : read(template, "down", down),
      });
    } catch (error) {
      mismatch ??= error;
    }
  }
  if (fitting.length === 0) throw mismatch;
  if (fitting.length === 1) return fitting;
  throw new XhistError(
    "AMBIGUOUS",
    `${owner} varies one histogram, but could mean ${list(fitting.map(({ template }) => nameOf(template)))}; give one channel and process`,
  );
}

function variationsOf(entry: Systematic, channels: readonly ChannelInput[]): Variation[] {
  checkOptions(entry, OPTIONS, "a systematic");
  const { name, norm, up, down, group } = entry;
  if (typeof name !== "string" || name === "") throw mustBe("the name of a systematic", "a string", name);
  const owner = `systematic ${show(name)}`;
  if (group !== undefined && typeof group !== "string") throw mustBe(`the group of ${owner}`, "a string", group);
  flag(`constrained of ${owner}`, entry.constrained ?? true);
  const symmetrize = oneOf(`symmetrize of ${owner}`, entry.symmetrize ?? "average", SYMMETRIZE);
  if (norm === undefined ? up === undefined : up !== undefined || down !== undefined) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${owner} needs either norm, or up with an optional down; for both, give two entries`,
    );
  }
  const templates = [...new Set([entry.process].flat())].flatMap((process) =>
    templatesFor(owner, process, entry.channel, channels),
  );
  if (templates.length === 0) throw mustBe(`the process of ${owner}`, "one or more names", entry.process);
  return (norm === undefined ? shapeSides : normSides)(owner, entry, templates).map((sides) => {
    const split = symmetrize === "linear" || symmetrize === "quadratic";
    const chosen = entry.symmetrize !== undefined;
    return { ...sides, name, symmetrize, chosen, parameters: split ? [`${name}SymAvg`, `${name}SymDiff`] : [name] };
  });
}

function agreed<T>(name: string, option: string, values: readonly (T | undefined)[]): T | undefined {
  const given = [...new Set(values)].filter((value) => value !== undefined);
  if (given.length < 2) return given[0];
  throw new XhistError(
    "MISMATCH",
    `the entries of systematic ${show(name)} disagree on ${option} (${show(given)}); give it one value`,
  );
}

/** Checks the systematics, and finds what each moves. */
export function readSystematics(
  entries: readonly Systematic[],
  channels: readonly ChannelInput[],
): { variations: Variation[]; nuisances: Nuisance[] } {
  if (!Array.isArray(entries)) throw mustBe("systematics", "an array", entries);
  const sharing = new Map<string, Systematic[]>();
  const variations = entries.flatMap((entry: Systematic) => {
    const own = variationsOf(entry, channels);
    for (const parameter of own[0].parameters) sharing.set(parameter, [...(sharing.get(parameter) ?? []), entry]);
    return own;
  });
  const nuisances = [...sharing].map(([name, shared]) => ({
    name,
    constrained:
      agreed(
        name,
        "constrained",
        shared.map(({ constrained }) => constrained),
      ) ?? true,
    groups: [
      agreed(
        name,
        "group",
        shared.map(({ group }) => group),
      ) ?? shared[0].name,
    ],
  }));
  return { variations, nuisances };
}
