import { type Attrs, Variable } from "../../src/array/index.js";
import { show, warn } from "../../src/base/index.js";
import { isUtc, zoneNamed } from "../../src/time/index.js";
import type { FormatReader, VariableInfo } from "./format-reader.js";

/** What the option `timezone` does to the dates of a file. */
export interface Zoning {
  attrsOf(name: string, info: VariableInfo): Attrs;
  /** Without the option, it warns once of a column that has a zone of its own. */
  apply(name: string, variable: Variable): Variable;
}

/** Dates that a file says are in no zone are read on the clocks of the one named. Undefined if there is nothing to do. */
export function zoning(zones: FormatReader["zones"] = new Map(), timezone: string | undefined): Zoning | undefined {
  const stored = new Map([...zones].flatMap(([name, zone]) => (zone === null || isUtc(zone) ? [] : [[name, zone]])));
  if (stored.size === 0 && (timezone === undefined || timezone === "file")) return undefined;
  const clocks = timezone === "file" ? undefined : zoneNamed(timezone);
  const attrsOf = (name: string, { dtype, attrs }: VariableInfo): Attrs => {
    const zone = timezone === "file" ? stored.get(name) : timezone;
    return dtype === "datetime" && zone !== undefined ? { ...attrs, timezone: zone } : attrs;
  };
  return {
    attrsOf,
    apply(name: string, variable: Variable): Variable {
      const [zone, attrs] = [stored.get(name), attrsOf(name, variable)];
      if (timezone === undefined && stored.delete(name)) {
        const fault = `${show(name)} is in the timezone ${show(zone)}, but its hours and days are taken in UTC`;
        warn("ASSUMED", `${fault}; set timezone: "file" to keep it, or "UTC"`);
      }
      if (!clocks || zones.get(name) !== null || variable.dtype !== "datetime") return variable.withAttrs(attrs);
      const instants = variable.floats().map((time) => clocks.instantOf(time));
      return Variable.packed(variable.dims, variable.shape, instants, "datetime", attrs);
    },
  };
}
