// WebAssembly decoders for the chunks and pages of large files. The `xhist` entry does not load them.

export { decodeBlosc } from "./blosc.js";
export { decodeInKernel, unshuffle } from "./decoders.js";
