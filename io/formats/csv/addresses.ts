// Where the scanner works. AssemblyScript compiles this file too, so it holds only constants.

/** The most cells in a row, and in the result of one scan. */
export const MOST_CELLS = 16384;

/** The powers of ten that float64 holds exactly, and those that uint64 holds. */
export const POWERS = 0;
export const WHOLE_POWERS = 192;
/** Two int32 that a scan leaves: where it has stopped, and the number of cells that are pending. */
export const STOPPED = 384;
export const PENDING_COUNT = 388;
/** The first 16 bytes of a header that may come again. Zeros stand for any byte. */
export const HEADER = 400;
/** Two int32 for each column that is wanted: its place in a row, and its decimal mark or else NOT_NUMBERS. */
export const COLUMNS = 512;
export const NOT_NUMBERS = -2;
/** The start and the end of each cell in the current row. */
export const BOUNDS = COLUMNS + 8 * MOST_CELLS;
/** A float64 for each wanted cell, row by row. */
export const NUMBERS = BOUNDS + 8 * MOST_CELLS;
/** Three int32 for each cell that is left to JavaScript: its place among the NUMBERS, its start and its end. */
export const PENDING = NUMBERS + 8 * MOST_CELLS;
export const TEXT = PENDING + 12 * MOST_CELLS;
