import { afterAll, beforeAll, describe } from "vitest";
import { fillPath } from "xhist";

/** Runs the same tests with the WebAssembly kernels and without them. */
export function onBothPaths(tests) {
  describe.each(["simd", "scalar"])("%s", (path) => {
    beforeAll(() => void fillPath(path));
    afterAll(() => void fillPath("simd"));
    tests(path);
  });
}

/** The first place where two lists differ; -1 if there is none. Matchers take seconds over long lists. */
export function firstDifference(got, wanted) {
  for (let i = 0; i < Math.max(got.length, wanted.length); i++) if (!Object.is(got[i], wanted[i])) return i;
  return -1;
}
