import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { linkedProject, ROOT, run, tool } from "./project.js";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const project = linkedProject();
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const stem = (page) => page.replace(/\W/g, "-");

/** A page's ts blocks as one module. A line `expression; // → value` asserts that value. */
function examples(page, withAll) {
  const blocks = [...textOf(page).matchAll(/^```ts( no-run)?\n(.*?)^```/gms)].filter(
    ([, skipped]) => withAll || !skipped,
  );
  const code = blocks.map(([, , block]) => block.replace(/^(.+); +\/\/ → (.+)$/gm, "assertShown($1, $2);")).join("\n");
  return `import { deepStrictEqual as assertShown } from "node:assert";\n${code}`;
}

beforeAll(() => {
  for (const page of pages) {
    writeFileSync(join(project, `${stem(page)}.ts`), examples(page, false));
    writeFileSync(join(project, `${stem(page)}-all.ts`), examples(page, true));
  }
  tool(project, "tsc");
}, 300_000);

test.each(pages.filter((page) => textOf(page).includes("```ts\n")))(
  "the examples of %s compile and run",
  (page) => {
    expect(() => run(project, "node", `${stem(page)}.js`)).not.toThrow();
  },
  120_000,
);

test.each(pages)("the links of %s lead somewhere", (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});
