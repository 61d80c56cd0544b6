import { spawnSync } from "node:child_process";
import { describe } from "vitest";

const ALL = Boolean(process.env.XHIST_TEST_ALL);

/** Whether a command runs and succeeds. */
export function runs(command, ...args) {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** A `describe` for tests that need more than Node. Without it they skip and say why, or with XHIST_TEST_ALL, fail. */
export function needs(what, available) {
  if (available) return describe;
  if (ALL) throw new Error(`XHIST_TEST_ALL is set, but ${what} is missing`);
  return (name, body) => describe.skip(`${name} (skipped: needs ${what})`, body);
}

/**
 * The same for slow tests, which install packages or start a browser or Redis. They run only with XHIST_TEST_ALL, and
 * only then is `isAvailable` called.
 */
export function fullRunNeeds(what, isAvailable) {
  return ALL ? needs(what, isAvailable()) : needs(`XHIST_TEST_ALL=1 and ${what}`, false);
}

/** The number of cases for a slow property: all with XHIST_TEST_ALL, and otherwise the first third. */
export function trials(count) {
  return ALL ? count : Math.ceil(count / 3);
}
