import { dirname, isAbsolute, join } from "node:path";
import type { DataArray } from "../../core.js";
import type { TemplateModelOptions } from "../../fit/index.js";
import { guarded } from "../../io/sources/index.js";
import { checkOptions, isRecord, mustBe, show, XhistError } from "../../src/base/index.js";
import type { PickFlags } from "../flags.js";
import { openHistogram, splitPart } from "../histograms.js";
import { nameOf } from "../input.js";
import { settingsIn } from "../json-file.js";

const KEYS: readonly string[] = ["channels", "signals", "systematics", "systematicType", "binByBin", "params"];

type Json = Readonly<Record<string, unknown>>;

/** The histograms that some texts name as `FILE` or `FILE:NAME`, each read once. */
export async function openNamed(texts: readonly string[], flags: PickFlags): Promise<Map<string, DataArray>> {
  const histograms = new Map<string, DataArray>();
  for (const text of new Set(texts)) {
    const [file, histogram] = splitPart(text);
    histograms.set(text, await openHistogram(file, { ...flags, histogram }, "FILE:NAME"));
  }
  return histograms;
}

function objectAt(place: string, value: unknown): Json {
  if (!isRecord(value)) throw mustBe(place, "an object", value);
  return value;
}

function mapValues(object: Json, change: (value: unknown, key: string) => unknown): Json {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

/** The model with `change` applied wherever it names a histogram. */
function mapHistograms(model: Json, change: (text: string) => unknown): Json {
  const at = (place: string, value: unknown): unknown => {
    if (typeof value !== "string")
      throw mustBe(place, 'a saved histogram, as "signal.arrow" or "all.nc:signal"', value);
    return change(value);
  };
  const channels = mapValues(objectAt('"channels"', model.channels), (channel, name) =>
    mapValues(objectAt(`channel ${show(name)}`, channel), (value, key) => {
      if (key === "data") return at(`the data of ${show(name)}`, value);
      if (key !== "processes") return value;
      return mapValues(objectAt(`the processes of ${show(name)}`, value), (own, process) =>
        at(`process ${show(process)}`, own),
      );
    }),
  );
  const { systematics: given = [] } = model;
  if (!Array.isArray(given)) throw mustBe('"systematics"', "an array", given);
  const systematics = given.map((entry) =>
    mapValues(objectAt("each systematic", entry), (value, key) =>
      key === "up" || key === "down" ? at(`${show(key)} of ${show(entry.name)}`, value) : value,
    ),
  );
  return { ...model, channels, systematics };
}

/** A file with the options of `templateModel`, in which histograms are paths from the file's own folder. */
export async function readModel(
  file: string,
  bytes: Uint8Array,
  flags: PickFlags,
): Promise<{ options: TemplateModelOptions; files: string[] }> {
  const model = await guarded("read", nameOf(file), async () => settingsIn(bytes, "a template model"));
  if (!Object.hasOwn(model, "channels")) {
    const message = `${nameOf(file)} has no "channels", so it is no template model; to fit a shape to it, give --pdf`;
    throw new XhistError("INVALID_ARGUMENT", message);
  }
  checkOptions(model, KEYS, nameOf(file));
  const located = (text: string): string =>
    isAbsolute(text) || text.includes("://") ? text : join(dirname(file), text);
  const texts: string[] = [];
  mapHistograms(model, (text) => texts.push(located(text)));
  const histograms = await openNamed(texts, flags);
  // `templateModel` checks all the rest, as it does for a program in JavaScript.
  const options = mapHistograms(model, (text) => histograms.get(located(text))) as unknown as TemplateModelOptions;
  return { options, files: texts.map((text) => splitPart(text)[0]) };
}
