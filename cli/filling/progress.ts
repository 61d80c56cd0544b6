/** Work that is over sooner needs no bar. */
const QUIET_MS = 400;
const REDRAW_MS = 100;
const LONGEST_BAR = 40;
const CLEAR_LINE = "\r\x1b[K";

interface Progress {
  readonly done: number;
  readonly total: number;
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} min ${seconds % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function line(share: number, words: string): string {
  const width = (process.stderr.columns || 80) - 1;
  const cells = Math.min(LONGEST_BAR, width - 24);
  const filled = Math.round(share * cells);
  const bar = cells < 5 ? "" : `${"█".repeat(filled)}${"░".repeat(cells - filled)} `;
  return `${bar}${String(Math.floor(share * 100)).padStart(3)}%  ${words}`.slice(0, width);
}

/** Runs `work` under a bar with the time left, if standard error is a terminal. The bar is wiped afterwards. */
export async function withProgress<T>(work: (onProgress: (progress: Progress) => void) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return work(() => {});
  const start = performance.now();
  // The rate is taken from the first piece on: before it lie planning, and pieces that an earlier run finished.
  let [first, latest]: (({ time: number } & Progress) | undefined)[] = [];
  let drawn = 0;
  const draw = (): void => {
    const now = performance.now();
    if (now - start < QUIET_MS || now - drawn < REDRAW_MS) return;
    drawn = now;
    let words = latest?.done ? "" : "starting";
    if (first && latest && latest.done > first.done) {
      const rate = (latest.done - first.done) / (latest.time - first.time);
      words = `${duration((latest.total - latest.done) / rate)} left`;
    }
    process.stderr.write(CLEAR_LINE + line(latest?.total ? latest.done / latest.total : 0, words));
  };
  const timer = setInterval(draw, REDRAW_MS);
  try {
    return await work(({ done, total }) => {
      latest = { done, total, time: performance.now() };
      if (done > 0) first ??= latest;
      draw();
    });
  } finally {
    clearInterval(timer);
    if (drawn > 0) process.stderr.write(CLEAR_LINE);
  }
}
