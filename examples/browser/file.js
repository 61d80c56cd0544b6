// The open file. Only the variables that a choice needs are read.
import { formatOf, openDataset, openReader } from "xhist/io";
import { isTime } from "./statistics.js";

const isBins = (name) => name.endsWith("_bins");

function described(infos) {
  return infos.map(([name, info]) => ({
    name,
    dims: info.dims,
    time: isTime(info),
    numeric: !isTime(info) && info.dtype !== "string",
    saved: info.dims.some(isBins),
  }));
}

export class OpenFile {
  #file;
  #last = {};
  options;
  reader;
  /** The groups that have been come across. */
  groups = new Set();

  constructor(file, earlier) {
    this.#file = file;
    const same = ["name", "size", "lastModified"].every((key) => earlier?.#file[key] === file[key]);
    if (same) this.groups = earlier.groups;
  }

  /** Opens it. Where the top has only groups it goes into the first, and a histogram's table gets its dims back. */
  async open(options) {
    this.options = options;
    await this.close();
    this.reader = await openReader(this.#file, options);
    const { lists, groups, unreadable } = this.reader;
    for (const path of groups) this.groups.add(path);
    const names = [...this.reader.names, ...Object.keys(lists)];
    if (names.length === 0 && groups.length > 0 && groups[0] !== options.group)
      return this.open({ ...options, group: groups[0] });
    const reasons = Object.entries(unreadable).map(([name, reason]) => `; ${name} ${reason}`);
    if (names.length === 0)
      throw new Error(`${this.#file.name} has no variables to read${reasons.slice(0, 3).join("")}`);
    const dims = names.slice(0, names.findLastIndex(isBins) + 1);
    if (dims.length > 0 && dims.length < names.length && !options.dims) return this.open({ ...options, dims });
  }

  async close() {
    await this.reader?.close();
    this.reader = undefined;
  }

  /** What is known of it, even if it did not open. */
  describe() {
    const { format = formatOf(this.#file.name), names = [], variables, lists = {}, coords = {} } = this.reader ?? {};
    const all = described([...names.map((name) => [name, variables[name]]), ...Object.entries(lists)]);
    const found = all.length > 0 ? { variables: all, coords: described(Object.entries(coords)) } : {};
    return { format, groups: [...this.groups], group: this.options.group, ...found };
  }

  /** A Dataset with these variables. The last one is kept, with the warnings of its reading. */
  async read(names, watch) {
    const variables = [...new Set(names)].filter((name) => !Object.hasOwn(this.reader.coords, name)).sort();
    if (this.#last.key !== JSON.stringify(variables)) {
      // Frees the last values before the next are read.
      this.#last = {};
      const [dataset, warnings] = await watch(() => openDataset(this.#file, { ...this.options, variables }));
      this.#last = { key: JSON.stringify(variables), dataset, warnings };
    }
    return this.#last;
  }
}
