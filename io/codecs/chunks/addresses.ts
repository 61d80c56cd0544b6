// Where the decoders work. AssemblyScript compiles this file too, so it holds only constants.

/** Zstandard's three kinds of codes have a row each: their default counts, then their numbers of extra bits. */
export const ROW_BYTES = 64;
export const CODE_ROWS = 0;
export const COUNTS = 1024;
export const WEIGHTS = 2048;
export const HUFFMAN = 4096;
/** A table of up to 512 states for each kind of codes, and one for Huffman weights. */
export const STATE_BYTES = 4096;
export const STATES = 8192;
export const LITERALS = 32768;
/** A corrupt Huffman stream is read backwards for up to 44 KiB before that shows, so there is memory below it. */
export const INPUT = 196608;
