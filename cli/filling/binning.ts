import { axis } from "../../core.js";
import type { Step } from "../../engine/job/steps.js";
import { isRecord, list, mustBe, nearestName, show, unknownName, XhistError } from "../../src/base/index.js";
import { BIN_RULES, type Bins, type Range } from "../../src/histogram/filling/index.js";
import { isLikelyYear, isPeriod, PERIOD_UNITS, parseDate } from "../../src/time/index.js";
import type { FillFlags, Placed } from "../flags.js";
import { nameOf } from "../input.js";
import { readJson } from "../json-file.js";
import { itemsIn, numberIn, positionIn, rangeIn, toNumber } from "../values.js";

/** The edges of each variable, by its name. */
export type Binning = ReadonlyMap<string, readonly (number | string)[]>;

/** How one variable is binned. */
export interface Spec {
  readonly bins: Bins | Step | undefined;
  readonly range: Range | undefined;
}

function edgesIn(given: unknown, owner: string): (number | string)[] {
  if (!Array.isArray(given) || given.length < 2) throw mustBe(owner, "an array of two or more edges", given);
  const edges = given.map((edge) => {
    if (typeof edge === "string") return positionIn(`each edge of ${owner}`, edge);
    if (typeof edge !== "number") throw mustBe(`each edge of ${owner}`, "a number", edge);
    return edge;
  });
  // A day that only a model calendar has is left for the axis to check.
  const places = edges.map((edge) => (typeof edge === "string" ? parseDate(edge)?.start : edge));
  const at = places.findIndex(
    (place, i) => place !== undefined && !(place > (places[i - 1] ?? -Infinity)) && places[i - 1] !== undefined,
  );
  if (at < 0) return edges;
  const fault = `${show(edges[at - 1])} is followed by ${show(edges[at])}`;
  throw new XhistError("INVALID_BINS", `the edges of ${owner} must rise, but ${fault}`);
}

/** Reads `--binning`: edges by variable, at the top of the file or under a particle, whose own ones go first. */
export async function readBinning({ binning: file, particle }: FillFlags): Promise<Binning | undefined> {
  if (file === undefined) {
    if (particle === undefined) return undefined;
    throw new XhistError("INVALID_ARGUMENT", "--particle chooses edges in a binning file; give --binning too");
  }
  const entries = Object.entries(await readJson(file, "a binning"));
  const sets = new Map(entries.flatMap(([name, set]) => (isRecord(set) ? [[name, set] as const] : [])));
  const particles = [...sets.keys()];
  if (particle !== undefined && !sets.has(particle)) throw unknownName("particle", particle, nameOf(file), particles);
  if (particle === undefined && sets.size > 1) {
    throw new XhistError("AMBIGUOUS", `${nameOf(file)} has edges for ${list(particles)}; name one with --particle`);
  }
  const own = Object.entries(sets.get(particle ?? particles[0]) ?? {});
  const all = [...entries.filter(([name]) => !sets.has(name)), ...own];
  return new Map(all.map(([name, edges]) => [name, edgesIn(edges, `${show(name)} in ${nameOf(file)}`)]));
}

/** One value for each variable in order; or each for the `--var` before it; or, apart from them, one for all but `texts`. */
function perVariable(
  flag: string,
  given: readonly Placed[] = [],
  texts: readonly boolean[],
  listed: boolean,
): (string | undefined)[] {
  const count = texts.length;
  if (given.length === count) return given.map(({ text }) => text);
  const [first] = given;
  if (given.length === 1 && (first.after === 0 || (listed && first.after === count))) {
    return texts.map((text) => (text && texts.includes(false) ? undefined : first.text));
  }
  if (given.some(({ after }, k) => after <= (given[k - 1]?.after ?? 0))) {
    const found = `${given.length} ${flag} for ${count} --var`;
    throw new XhistError("INVALID_ARGUMENT", `there are ${found}; give one for all, or each after its own --var`);
  }
  return Array.from({ length: count }, (_, k) => given.find(({ after }) => after === k + 1)?.text);
}

function specIn(text: string, range: Range | undefined): Spec {
  if (text.includes(",")) return { bins: edgesIn(itemsIn(text), "--bins"), range };
  if (text.startsWith("log:")) {
    const [low, high] = range ?? [];
    if (!(typeof low === "number" && typeof high === "number" && low > 0)) {
      throw new XhistError("INVALID_ARGUMENT", `--bins ${text} needs a --range with both ends above 0`);
    }
    const count = numberIn("the count in --bins log:COUNT", text.slice(4));
    return { bins: axis.regular(count, low, high, { transform: "log", includeLast: true }), range: undefined };
  }
  if (text === "integer") return { bins: text, range };
  if (isPeriod(text)) {
    const dates = range?.map((end) => (isLikelyYear(end) && end >= 1000 ? String(end) : end));
    if (dates?.some((end) => typeof end === "number")) {
      throw new XhistError("INVALID_ARGUMENT", `--bins ${text} needs a --range of dates, such as 2020-01,2021-01`);
    }
    return { bins: text, range: dates };
  }
  const bins = toNumber(text) ?? BIN_RULES.find((rule) => rule === text);
  if (bins !== undefined) return { bins, range };
  const nearest = nearestName(text, ["integer", ...BIN_RULES, ...PERIOD_UNITS]);
  const { message } = mustBe(
    "--bins",
    `a count, log:COUNT, edges such as 0,1,5, integer, a period such as month, or a rule (${list(BIN_RULES)})`,
    text,
  );
  throw new XhistError("INVALID_BINS", nearest ? `${message} (did you mean ${show(nearest)}?)` : message);
}

/** The bins and range of each variable, from the flags or else from the binning file. */
export function specsOf(
  names: readonly string[],
  texts: readonly boolean[],
  flags: FillFlags,
  binning: Binning | undefined,
): Spec[] {
  const listed = [...(flags.bins ?? []), ...(flags.range ?? [])].every(({ after }) => after % names.length === 0);
  const bins = perVariable("--bins", flags.bins, texts, listed && binning === undefined);
  const ranges = perVariable("--range", flags.range, texts, listed && binning === undefined);
  return names.map((name, k) => {
    const [text, range] = [bins[k], ranges[k] === undefined ? undefined : rangeIn(ranges[k])];
    if (text !== undefined) return specIn(text, range);
    if (binning === undefined || range !== undefined) return { bins: undefined, range };
    if (!binning.has(name)) throw unknownName("variable", name, nameOf(flags.binning ?? ""), [...binning.keys()]);
    return { bins: binning.get(name), range };
  });
}
