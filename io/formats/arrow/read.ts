import type { FormatReader } from "../../conventions/index.js";
import { readLater, tableReader } from "../../conventions/table/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { ReaderOptions } from "../options.js";
import { openIpc } from "./ipc.js";

export async function openArrow(source: ByteSource, { dims }: ReaderOptions): Promise<FormatReader> {
  return tableReader(await readLater(openIpc(source)), dims);
}
