/** The middle one of some numbers. */
export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * Warms every contender up, runs them in turn for some rounds, and returns each one's median time in milliseconds.
 * A contender that times itself, as one in another process must, returns `{ milliseconds }`.
 */
export async function race(contenders, { rounds = 7, warmups = 1 } = {}) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -warmups; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      const start = performance.now();
      const result = await run();
      const elapsed = result?.milliseconds ?? performance.now() - start;
      if (round >= 0) times[name].push(elapsed);
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, median(all)]));
}

/** Prints rows of objects as a Markdown table, with numbers to three digits. */
export function report(title, rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value) => (typeof value === "number" ? String(Number(value.toPrecision(3))) : (value ?? ""));
  const lines = [columns, columns.map(() => "---"), ...rows.map((row) => columns.map((name) => cell(row[name])))];
  console.log(`\n### ${title}\n\n${lines.map((line) => `| ${line.join(" | ")} |`).join("\n")}`);
}
