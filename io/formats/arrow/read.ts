import type { FormatReader } from "../../conventions/index.js";
import { readLater, tableReader } from "../../conventions/table/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { openIpc } from "./ipc.js";

export async function openArrow(
  source: ByteSource,
  { dims, wanted, maxUnpacked }: FormatOptions,
): Promise<FormatReader> {
  return tableReader(await readLater(openIpc(source, { maxUnpacked })), dims, wanted);
}
