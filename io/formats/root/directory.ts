import { XhistError } from "../../../src/base/index.js";
import { checkExpansion } from "../../codecs/index.js";
import { type FormatReader, heldReader, JoinedHistograms } from "../../conventions/index.js";
import { contentsOf, gridOf, readHistogram } from "./histogram.js";
import { type Key, type RootFile, readRecord } from "./records.js";

/** Reads histograms, of which one that xhist cannot hold leaves the others readable. */
export async function openHistograms(file: RootFile, keys: ReadonlyMap<string, Key>): Promise<FormatReader> {
  const [joined, unreadable] = [new JoinedHistograms(), new Map<string, string>()];
  let unpacked = 0;
  for (const [name, key] of keys) {
    const cursor = await readRecord(file, key);
    unpacked += cursor.bytes.length;
    checkExpansion(unpacked, file.source.size, file.limits);
    try {
      const stored = readHistogram(cursor, key.className);
      const grid = gridOf(stored);
      joined.add(name, { variables: new Map([[name, contentsOf(stored, grid)]]), coords: grid.coords, name }, true);
    } catch (error) {
      if (!(error instanceof XhistError) || error.code === "INVALID_FILE") throw error;
      unreadable.set(name, `is a ${key.className} that cannot be read: ${error.message}`);
    }
  }
  return { ...heldReader(joined.variables, joined.coords, {}), unreadable };
}
