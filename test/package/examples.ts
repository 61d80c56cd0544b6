import { writeFileSync } from "node:fs";
import { join } from "node:path";

/** The ts blocks of some Markdown as one program. A line `expression; // → value` asserts that value. */
export function program(markdown, withAll) {
  const blocks = [...markdown.matchAll(/^```ts( no-run)?\n(.*?)^```/gms)].filter(([, skipped]) => withAll || !skipped);
  return blocks.map(([, , block]) => block.replace(/^(.+); +\/\/ → (.+)$/gm, "assertShown($1, $2);")).join("\n");
}

/** Writes a module that runs, and one that also has the blocks which only compile. */
export function writeModules(project, name, markdown, wrap = (code) => code) {
  const header = 'import { deepStrictEqual as assertShown } from "node:assert";\n';
  writeFileSync(join(project, `${name}.ts`), header + wrap(program(markdown, false)));
  if (markdown.includes("```ts no-run"))
    writeFileSync(join(project, `${name}-all.ts`), header + wrap(program(markdown, true)));
}
