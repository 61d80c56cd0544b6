import { list, warn, XhistError } from "../../src/base/index.js";
import { destinationOf } from "../destination.js";
import type { OutputFlags, ReadFlags } from "../flags.js";
import { selectionIn } from "../histograms.js";
import { inspect, load, readerOptions } from "../input.js";
import { deliver } from "../output.js";
import { itemsIn } from "../values.js";

export interface ConvertFlags extends ReadFlags, OutputFlags {
  readonly var?: readonly string[];
  readonly dims?: readonly string[];
  readonly sel?: readonly string[];
  readonly layout?: "table" | "tensor";
}

export async function convert(from: string, out: string | undefined, flags: ConvertFlags): Promise<void> {
  if (out !== undefined && flags.output !== undefined) {
    throw new XhistError("INVALID_ARGUMENT", "the new file is named twice; give OUT or -o, not both");
  }
  const destination = await destinationOf({ ...flags, output: out ?? flags.output }, [from]);
  if (flags.layout !== undefined && destination.form !== "arrow") {
    throw new XhistError("INVALID_ARGUMENT", `--layout is for arrow, not for ${destination.form}`);
  }
  const options = { ...readerOptions(flags), dims: flags.dims && itemsIn(flags.dims) };
  const sel = flags.sel && (await inspect(from, options, ({ coords }) => selectionIn(flags.sel, coords)));
  const data = await load(from, { ...options, variables: flags.var, sel });
  const mayHaveLists = flags.var === undefined && data.attrs.unread_columns !== undefined;
  const lists = mayHaveLists ? await inspect(from, options, (reader) => Object.keys(reader.lists)) : [];
  if (lists.length > 0) warn("LEFT_OUT", `lists are converted only when --var names them; left out: ${list(lists)}`);
  await deliver({ data }, destination, flags.layout);
}
