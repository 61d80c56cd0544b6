import { mustBe } from "../../../src/base/index.js";
import type { RawAttrs } from "./raw.js";

/** The names along the path of a group. */
export function groupParts(group: string = ""): string[] {
  const parts = group.split("/").filter((part) => part !== "");
  if (parts.some((part) => part === "." || part === ".." || part.includes("\\"))) {
    throw mustBe("group", 'a path down from the root, such as "forecast/surface"', group);
  }
  return parts;
}

export function lastName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The names, or the paths, in the attribute `coordinates`. */
export function coordinatesIn(attrs: RawAttrs): string[] {
  const listed = attrs.get("coordinates");
  return typeof listed === "string" ? (listed.match(/\S+/g) ?? []) : [];
}

/** Where CF looks for what a variable in `group` refers to: along a path, or for a bare name in each group up to the root. */
export function placesOf(reference: string, group: readonly string[]): string[][] {
  const steps = reference.split("/");
  if (steps.length === 1) return Array.from(group, (_, up) => [...group.slice(0, group.length - 1 - up), reference]);
  const place = steps[0] === "" ? [] : [...group];
  for (const step of steps) {
    if (step !== "..") place.push(...(step === "" || step === "." ? [] : [step]));
    else if (place.pop() === undefined) return [];
  }
  return [place];
}

/**
 * Names dims that have no name as NetCDF does: one for each size, and more where a variable has a size twice. So arrays
 * of one length pair up, rather than cross.
 */
export function dimsBySize(): (size: number, used: readonly string[], newName: (count: number) => string) => string {
  const bySize = new Map<number, string[]>();
  let count = 0;
  return (size, used, newName) => {
    const names = bySize.get(size) ?? [];
    const name = names.find((known) => !used.includes(known)) ?? newName(count++);
    bySize.set(size, names.includes(name) ? names : [...names, name]);
    return name;
  };
}
