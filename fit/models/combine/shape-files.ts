import { type DataArray, XhistError } from "../../../core.js";
import type { Reader } from "../../../io/index.js";
import { nodeModule, pathOf, type Source } from "../../../io/sources/index.js";
import { isUrlObject, show, unknownName } from "../../../src/base/index.js";
import { inRangeCounts } from "../../inputs.js";

/** The files that hold a card's histograms. Each directory in them is opened once. */
export class ShapeFiles {
  /** Those that were opened. */
  readonly paths: string[] = [];
  readonly #card: Source;
  readonly #readers: Map<string, Reader> = new Map();

  constructor(card: Source) {
    this.#card = card;
  }

  /** A file's name is taken from the card's own folder. A card on a server may name only files on that server. */
  async #locate(file: string): Promise<string> {
    const card = this.#card;
    const located = typeof card === "string" || isUrlObject(card);
    const path = located ? await pathOf(card) : undefined;
    if (path !== undefined || (!located && !globalThis.location)) {
      const { dirname, resolve } = await nodeModule("path");
      return resolve(path === undefined ? "" : dirname(path), file);
    }
    const base = new URL(located ? card : "", globalThis.location?.href);
    const url = new URL(file, base);
    if (url.origin === base.origin) return url.href;
    throw new XhistError("UNSUPPORTED", `${show(file)} is not on the card's own server; put it beside the card`);
  }

  /**
   * The histogram at a path such as `channel/signal`, without its flow bins. Only one read `alone` is sure to have its
   * own names for its dims, since a directory renames those that clash.
   */
  async histogram(file: string, path: string, alone: boolean): Promise<DataArray> {
    if (path.includes(":"))
      throw new XhistError(
        "UNSUPPORTED",
        `${show(path)} lies in a RooWorkspace or a tree, and shapes must be histograms`,
      );
    const cut = path.lastIndexOf("/");
    const [group, name] = [path.slice(0, Math.max(cut, 0)), path.slice(cut + 1)];
    const key = `${file} ${group}`;
    const { openDataArray, openReader } = await import("../../../io/index.js");
    const [located, within] = [await this.#locate(file), group === "" ? {} : { group }];
    let reader = this.#readers.get(key);
    if (reader === undefined) {
      reader = await openReader(located, within);
      this.#readers.set(key, reader);
      this.paths.push(located);
    }
    if (!Object.hasOwn(reader.variables, name) && !Object.hasOwn(reader.unreadable, name))
      throw unknownName(
        "histogram",
        path,
        reader.name,
        Object.keys(reader.variables).map((own) => path.slice(0, cut + 1) + own),
      );
    const array = alone
      ? await openDataArray(located, { ...within, variable: name })
      : (await reader.readPart([name], {})).get(name);
    return inRangeCounts(array, show(path));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#readers.values()].map((reader) => reader.close()));
  }
}
