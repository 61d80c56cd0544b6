import { spawnSync } from "node:child_process";
import { describe } from "vitest";

/** Whether a command runs and succeeds. */
export function runs(command, ...args) {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** A `describe` for tests that need more than Node. Without it they skip and say why, or with XHIST_TEST_ALL, fail. */
export function needs(what, available) {
  if (available) return describe;
  if (process.env.XHIST_TEST_ALL) throw new Error(`XHIST_TEST_ALL is set, but ${what} is missing`);
  return (name, body) => describe.skip(`${name} (skipped: needs ${what})`, body);
}
