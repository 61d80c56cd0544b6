// Bytes from a path, a URL, a Blob or memory.

export { checkSignal, corrupt, fileError, guarded, pause, systemCode } from "./failure.js";
export { localFolder, unlessAbsent } from "./file.js";
export { inTurn, loading, withHandle } from "./handles.js";
export { checkRequestOptions, type JobRequestOptions, REQUEST_OPTIONS, type RequestOptions } from "./http/options.js";
export { isWithin } from "./http/prefix.js";
export { locate, type Place, pathOf, type Source } from "./locate.js";
export { blocksOf, collect, MemorySink, memorySource } from "./memory.js";
export { displayName, isUrl } from "./names.js";
/** Its types are Node's, which a user need not have. @internal */
export { HAS_NODE, nodeModule } from "./node.js";
export {
  type ByteSink,
  type ByteSource,
  checkRange,
  type FolderSource,
  MAX_BYTES,
} from "./source.js";
