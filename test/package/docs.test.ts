import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { program, writeModules } from "./examples.js";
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

/** Each TSDoc comment with code in it, as Markdown. An `@example` without a fence is all code. */
function commentsOf(file) {
  const text = textOf(file);
  return [...text.matchAll(/^ *\/\*\*.*?\*\//gms)].flatMap(({ 0: comment, index }) => {
    const [prose, ...examples] = comment.replace(/^ *\*(\/| ?)/gm, "").split(/^@example\n/m);
    const markdown =
      prose + examples.map((code) => (code.includes("```") ? code : `\`\`\`ts\n${code}\`\`\`\n`)).join("");
    const name = stem(`${file}-${text.slice(0, index).split("\n").length}`);
    return /@example|```/.test(comment) ? [{ name, markdown }] : [];
  });
}

const comments = JSON.parse(textOf("tsconfig.json"))
  .include.flatMap((top) =>
    top.endsWith(".ts") ? top : readdirSync(join(ROOT, top), { recursive: true }).map((name) => join(top, name)),
  )
  .filter((file) => file.endsWith(".ts"))
  .flatMap(commentsOf);

/** An example in a comment has no imports. It may use every public name, and those of given.ts. */
async function commentImports() {
  const imports = (names, from) => `import { ${names.join(", ")} } from "${from}";\n`;
  const given = [...textOf("test/package/given.ts").matchAll(/^export (?:const|\* as) (\w+)/gm)].map(
    ([, name]) => name,
  );
  const entries = ["xhist", "xhist/io", "xhist/plot", "xhist/fit", "xhist/engine"];
  const lines = await Promise.all(entries.map(async (entry) => imports(Object.keys(await import(entry)), entry)));
  return lines.join("") + imports(given, "./given.js");
}

beforeAll(async () => {
  for (const page of pages) writeModules(project, stem(page), textOf(page));
  const imports = await commentImports();
  for (const { name, markdown } of comments)
    writeModules(project, name, markdown, (code) => imports + (code.startsWith("declare") ? code : `{\n${code}}\n`));
  writeFileSync(join(project, "given.ts"), textOf("test/package/given.ts"));
  writeFileSync(join(project, "comments.ts"), comments.map(({ name }) => `await import("./${name}.js");\n`).join(""));
  tool(project, "tsc");
}, 300_000);

test.each(pages.filter((page) => textOf(page).includes("```ts\n")))(
  "the examples of %s compile and run",
  (page) => {
    expect(() => run(project, "node", `${stem(page)}.js`)).not.toThrow();
  },
  120_000,
);

test("the examples in the source's comments compile and run", () => {
  expect(comments.length).toBeGreaterThan(70);
  expect(comments.filter(({ markdown }) => program(markdown, true) === "")).toEqual([]);
  expect(() => run(project, "node", "comments.js")).not.toThrow();
}, 120_000);

test.each(pages)("the links of %s lead somewhere", (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});
