// The parts of the workspace, as byte addresses. AssemblyScript compiles this file too, so it holds only constants.

/** The most values in a block. */
export const BLOCK = 8192;
/** Room after a buffer for vector loops to run on into. It also keeps buffers from aliasing in the cache. */
export const SLACK = 320;
/** Below this, a borrower may leave anything. From here on the memory is zero when it is lent, and when it comes back. */
export const ZEROED = 8781824;
/** Pages that no work has needed take no memory. */
export const END = 13303808;

/** The most values of a reduction that are in the workspace at once, and the most results that they go into. */
export const PANEL_SIZE = 65536;
export const PANEL_LINES = 8192;
/** For each line of a panel: what its distances are taken from, what it comes to, and how many values it has. */
export const CENTRES = 0;
export const PARTIALS = CENTRES + 8 * PANEL_LINES + SLACK;
export const PRESENT = PARTIALS + 8 * PANEL_LINES + SLACK;
export const PANEL = PRESENT + 4 * PANEL_LINES + SLACK;
export const SECOND_PANEL = PANEL + 8 * PANEL_SIZE + SLACK;
/** Rows of lanes that lie side by side, as float64. */
export const STRIP = SECOND_PANEL + 8 * PANEL_SIZE + SLACK;
export const STRIP_SIZE = 98304;
/** For two lanes, what each tail of a block of rows comes to. These lie in the second panel. */
export const TAIL_BYTES = 48;

/**
 * Elementwise work has a buffer for its result, and then one for each operand. A large array starts 16 bytes into a page,
 * and some processors copy to it ten times slower from the start of one.
 */
export const RESULT = SLACK;
export const OPERAND_BYTES = 8 * BLOCK + SLACK;

/** What a reduction makes of values. */
export const SUM = 0;
export const SQUARES = 1;
export const LARGEST = 2;
export const LEAST = 3;
