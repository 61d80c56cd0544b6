/** A read that starts no further than this past the last one goes on from it. */
const WIDEST_GAP = 1 << 16;
/** Longer reads are worth a request each. */
const LONGEST_MERGED = 1 << 20;
const MOST_AHEAD = 1 << 22;
const KEPT_BLOCKS = 8;

type Read = (offset: number, length: number) => Promise<Uint8Array>;

interface Block {
  readonly start: number;
  readonly end: number;
  readonly bytes: Promise<Uint8Array>;
  /** Where the run of reads began that it goes on from, and how far that has come. */
  readonly origin: number;
  reached: number;
}

/**
 * Merges short reads that follow each other, whether they come at once or one by one. A run fetches as much ahead as it
 * has behind it, so it takes few requests and at most twice its bytes.
 */
export function readingAhead(read: Read, size: number, head: Uint8Array): Read {
  const first: Block = { start: 0, end: head.length, bytes: Promise.resolve(head), origin: 0, reached: 0 };
  let blocks: Block[] = [];
  const blockFor = (start: number, end: number): Block => {
    const known = [first, ...blocks];
    const held = known.find((block) => block.start <= start && end <= block.end);
    if (held) return held;
    const last = known.findLast((block) => block.start <= start && start <= block.reached + WIDEST_GAP);
    const origin = last?.origin ?? start;
    const stop = Math.min(size, end + Math.min(MOST_AHEAD, start - origin));
    const block: Block = { start, end: stop, bytes: read(start, stop - start), origin, reached: start };
    blocks = [...blocks.filter((other) => other !== last), block].slice(-KEPT_BLOCKS);
    block.bytes.catch(() => {
      blocks = blocks.filter((other) => other !== block);
    });
    return block;
  };
  return async (offset, length) => {
    if (length >= LONGEST_MERGED && offset + length > head.length) return read(offset, length);
    const block = blockFor(offset, offset + length);
    block.reached = Math.max(block.reached, offset + length);
    return (await block.bytes).subarray(offset - block.start, offset - block.start + length);
  };
}
