import { XhistError } from "../../../core.js";
import { checkOptions, isRecord, show, unknownName } from "../../../src/base/index.js";

type Json = Readonly<Record<string, unknown>>;

export interface Modifier {
  readonly name: string;
  readonly type: string;
  readonly data: unknown;
  /** How messages speak of it. */
  readonly place: string;
}

export interface WorkspaceSample {
  readonly name: string;
  readonly nominal: Float64Array;
  readonly modifiers: readonly Modifier[];
}

export interface WorkspaceChannel {
  readonly name: string;
  readonly data: Float64Array | undefined;
  readonly samples: readonly WorkspaceSample[];
}

/** A workspace whose structure has been checked, with one measurement chosen. */
export interface Workspace {
  /** In the order of their names, as pyhf numbers their bins. */
  readonly channels: readonly WorkspaceChannel[];
  readonly poi: string;
  /** What the measurement says of each set of parameters. */
  readonly settings: ReadonlyMap<string, Json>;
}

/** The error for a part of the workspace that is not what the schema asks for. */
export function malformed(place: string, expected: string, got: unknown): XhistError {
  const found = got === undefined ? "but is missing" : `not ${show(got)}`;
  return new XhistError("INVALID_FILE", `${place} must be ${expected}, ${found}`);
}

export function objectAt(place: string, value: unknown): Json {
  if (isRecord(value)) return value;
  throw malformed(place, "an object", value);
}

export function numbersAt(place: string, value: unknown, count?: number): Float64Array {
  const valid = Array.isArray(value) && value.length > 0 && value.every(Number.isFinite);
  if (valid && value.length === (count ?? value.length)) return Float64Array.from(value);
  throw malformed(place, `a list of ${count ?? "one or more"} finite number${count === 1 ? "" : "s"}`, value);
}

function listAt(place: string, value: unknown, least: number): [name: string, item: Json][] {
  if (!Array.isArray(value) || value.length < least)
    throw malformed(place, least > 0 ? "a list of one or more" : "a list", value);
  return value.map((entry) => {
    const item = objectAt(`each of ${place}`, entry);
    if (typeof item.name !== "string" || item.name === "")
      throw malformed(`each name in ${place}`, "a text", item.name);
    return [item.name, item];
  });
}

function byName<T>(place: string, entries: readonly (readonly [string, T])[]): Map<string, T> {
  const found = new Map<string, T>();
  for (const [name, item] of entries) {
    if (found.has(name)) throw new XhistError("AMBIGUOUS", `${show(name)} occurs twice in ${place}; keep one`);
    found.set(name, item);
  }
  return found;
}

function namedAt(place: string, value: unknown, least: number): Map<string, Json> {
  return byName(place, listAt(place, value, least));
}

function sampleOf(name: string, sample: Json, channel: string, bins: number | undefined): WorkspaceSample {
  const owner = `sample ${show(name)} in channel ${show(channel)}`;
  const modifiers = listAt(`the modifiers of ${owner}`, sample.modifiers, 0).map(([own, { type, data }]) => {
    const place = `modifier ${show(own)} of ${owner}`;
    if (typeof type !== "string") throw malformed(`the type of ${place}`, "a text", type);
    return { name: own, type, data, place };
  });
  byName(
    `the modifiers of ${owner}`,
    modifiers.map((modifier) => [`${modifier.type} ${modifier.name}`, modifier]),
  );
  return { name, nominal: numbersAt(`the data of ${owner}`, sample.data, bins), modifiers };
}

function channelOf(name: string, channel: Json, observation: Json | undefined): WorkspaceChannel {
  const samples: WorkspaceSample[] = [];
  for (const [own, sample] of namedAt(`the samples of channel ${show(name)}`, channel.samples, 1))
    samples.push(sampleOf(own, sample, name, samples.at(0)?.nominal.length));
  const data =
    observation && numbersAt(`the observation of channel ${show(name)}`, observation.data, samples[0].nominal.length);
  return { name, data, samples };
}

/** Checks a workspace against pyhf's schema, and picks the measurement named, or the first. */
export function readWorkspace(json: unknown, measurement: string | undefined): Workspace {
  if (Array.isArray(json) || (isRecord(json) && Object.hasOwn(json, "patches")))
    throw new XhistError(
      "UNSUPPORTED",
      "it holds patches, and no workspace; apply one to its workspace first, with pyhf",
    );
  const workspace = objectAt("a workspace", json);
  const channels = namedAt('"channels" of a pyhf workspace', workspace.channels, 1);
  const observations = namedAt('"observations"', workspace.observations, 0);
  const measurements = namedAt('"measurements"', workspace.measurements, 1);
  const stray = [...observations.keys()].find((name) => !channels.has(name));
  if (stray !== undefined)
    throw unknownName("channel in the observations:", stray, "the workspace", [...channels.keys()]);
  const [first] = measurements.keys();
  const chosen = measurements.get(measurement ?? first);
  if (chosen === undefined) throw unknownName("measurement", measurement, "the workspace", [...measurements.keys()]);
  const owner = `measurement ${show(measurement ?? first)}`;
  const { poi, parameters = [] } = objectAt(`the config of ${owner}`, chosen.config);
  if (typeof poi !== "string") throw malformed(`the poi of ${owner}`, "a text", poi);
  const settings = namedAt(`the parameters of ${owner}`, parameters, 0);
  for (const [name, setting] of settings)
    checkOptions(
      setting,
      ["name", "inits", "bounds", "auxdata", "factors", "sigmas", "fixed"],
      `parameter ${show(name)} of ${owner}`,
    );
  return {
    channels: [...channels]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, channel]) => channelOf(name, channel, observations.get(name))),
    poi,
    settings,
  };
}
