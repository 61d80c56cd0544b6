import type { Variable } from "../../src/array/index.js";
import { type FormatReader, zoning } from "../conventions/index.js";

/** A file whose dates are in the zone that the option `timezone` names. */
export function inZone(file: FormatReader, timezone: string | undefined): FormatReader {
  const zones = zoning(file.zones, timezone);
  if (zones === undefined) return file;
  const described = (infos: FormatReader["coords"]): FormatReader["coords"] =>
    new Map([...infos].map(([name, info]) => [name, { ...info, attrs: zones.attrsOf(name, info) }]));
  const zoned = (variables: ReadonlyMap<string, Variable>): Map<string, Variable> =>
    new Map([...variables].map(([name, variable]) => [name, zones.apply(name, variable)]));
  return {
    ...file,
    variables: described(file.variables),
    coords: described(file.coords),
    lists: file.lists && described(file.lists),
    scalars: file.scalars && new Map([...file.scalars].map(([name, own]) => [name, zoned(own)])),
    read: async (names, piece) => zoned(await file.read(names, piece)),
  };
}
