// The parts of the workspace, as byte addresses. AssemblyScript compiles this file too, so it holds only constants.

/** The most values in a block. */
export const BLOCK = 8192;
/** Room after a buffer for vector loops to run on into. It also keeps buffers from aliasing in the cache. */
export const SLACK = 320;
/** Below this, a borrower may leave anything. From here on the memory is zero when it is lent, and when it comes back. */
export const ZEROED = 8781824;
/** Pages that no work has needed take no memory. */
export const END = 13303808;
