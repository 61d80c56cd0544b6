import { blank, contentsOf, Labelled } from "../../src/array/index.js";
import type { Reader } from "./reader.js";

/** An array without values that has a file's dims, their labels, and its scalar coordinates. */
export async function frameOf(reader: Reader): Promise<Labelled> {
  const { sizes, coords } = reader;
  const names = Object.keys(coords).filter(
    (name) => coords[name].dims.length === 0 || String(coords[name].dims) === name,
  );
  const read = names.length > 0 ? contentsOf(await reader.read(names, {}, [])).arrays : [];
  const labels = Array.from(read, ([name, { variable }]) => [name, variable.withVariances(undefined)] as const);
  return new Labelled(blank(Object.keys(sizes), Object.values(sizes)), new Map(labels));
}
