import type { Dataset } from "../../core.js";
import { openDataset, type Reader, type ReaderOptions } from "../../io/index.js";
import { readDataset } from "../../io/reader/index.js";
import { list, warn, XhistError } from "../../src/base/index.js";
import { destinationOf } from "../destination.js";
import type { OutputFlags, ReadFlags } from "../flags.js";
import { expand, inspect, readerOptions, withFile } from "../input.js";
import { deliver } from "../output.js";
import { selectionIn } from "../selection.js";
import { itemsIn } from "../values.js";

export interface ConvertFlags extends ReadFlags, OutputFlags {
  readonly var?: readonly string[];
  readonly dims?: readonly string[];
  readonly sel?: readonly string[];
  readonly layout?: "table" | "tensor";
}

function warnOfLists(lists: Reader["lists"], flags: ConvertFlags): void {
  const names = flags.var ? [] : Object.keys(lists);
  if (names.length > 0) warn("LEFT_OUT", `lists are converted only when --var names them; left out: ${list(names)}`);
}

function readOne(file: string, options: ReaderOptions, flags: ConvertFlags): Promise<Dataset> {
  return withFile(file, options, flags.var, async (reader) => {
    const data = await readDataset(reader, flags.var, { sel: flags.sel && selectionIn(flags.sel, reader.coords) });
    warnOfLists(reader.lists, flags);
    return data;
  });
}

/** The files of a pattern are combined by their labels, which the first one shows the kind of. */
async function readSeveral(files: readonly string[], options: ReaderOptions, flags: ConvertFlags): Promise<Dataset> {
  const { coords, lists } = await inspect(files[0], options, ({ coords, lists }) => ({ coords, lists }));
  warnOfLists(lists, flags);
  return openDataset(files, { ...options, variables: flags.var, sel: flags.sel && selectionIn(flags.sel, coords) });
}

export async function convert(from: string, out: string | undefined, flags: ConvertFlags): Promise<void> {
  if (out !== undefined && flags.output !== undefined) {
    throw new XhistError("INVALID_ARGUMENT", "the new file is named twice; give OUT or -o, not both");
  }
  const files = await expand([from]);
  const destination = await destinationOf({ ...flags, output: out ?? flags.output }, files);
  if (flags.layout !== undefined && destination.form !== "arrow") {
    throw new XhistError("INVALID_ARGUMENT", `--layout is for arrow, not for ${destination.form}`);
  }
  const options = { ...readerOptions(flags), dims: flags.dims && itemsIn(flags.dims) };
  const data = await (files.length > 1 ? readSeveral(files, options, flags) : readOne(files[0], options, flags));
  await deliver({ data }, destination, flags.layout);
}
