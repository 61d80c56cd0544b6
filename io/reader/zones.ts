import type { Attrs, Variable } from "../../src/array/index.js";
import { show, warn } from "../../src/base/index.js";
import { isUtc } from "../../src/time/index.js";
import type { FormatReader, Piece, VariableInfo } from "../conventions/index.js";

/** A file whose dates are in the zone that the option `timezone` names. Without it, one with a zone of its own warns. */
export function inZone(file: FormatReader, timezone: string | undefined): FormatReader {
  const stored = new Map([...(file.zones ?? [])].filter(([, zone]) => !isUtc(zone)));
  if (stored.size === 0 && (timezone === undefined || timezone === "file")) return file;
  const attrsOf = (name: string, { dtype, attrs }: VariableInfo): Attrs => {
    const zone = timezone === "file" ? stored.get(name) : timezone;
    return dtype === "datetime" && zone !== undefined ? { ...attrs, timezone: zone } : attrs;
  };
  const described = (infos: FormatReader["coords"]): FormatReader["coords"] =>
    new Map([...infos].map(([name, info]) => [name, { ...info, attrs: attrsOf(name, info) }]));
  const zoned = (variables: ReadonlyMap<string, Variable>): Map<string, Variable> =>
    new Map([...variables].map(([name, variable]) => [name, variable.withAttrs(attrsOf(name, variable))]));
  return {
    ...file,
    variables: described(file.variables),
    coords: described(file.coords),
    scalars: file.scalars && new Map([...file.scalars].map(([name, own]) => [name, zoned(own)])),
    async read(names: readonly string[], piece: Piece): Promise<Map<string, Variable>> {
      for (const name of timezone === undefined ? names : []) {
        const zone = stored.get(name);
        if (!stored.delete(name)) continue;
        const fault = `${show(name)} is in the timezone ${show(zone)}, but its hours and days are taken in UTC`;
        warn("ASSUMED", `${fault}; set timezone: "file" to keep it, or "UTC"`);
      }
      return zoned(await file.read(names, piece));
    },
  };
}
