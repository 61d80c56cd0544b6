import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./project.js";

const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
// xhist/browser only gathers the names of the others.
const entries = Object.entries(exports).filter(([path, { types }]) => types && path !== "./browser");

/** Every name that a program can use: each export, and the members of the classes, interfaces and namespaces among them. */
function surface() {
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(ROOT, types)),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  return entries.flatMap(([path, { types }]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, types))));
    const lines = exported.map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const type =
        symbol.flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
      const own = type.getProperties().filter(({ name, declarations }) => {
        return (
          !/^(#|__[#@])/.test(name) &&
          declarations?.every((node) => node.getSourceFile().fileName.startsWith(join(ROOT, "dist")))
        );
      });
      return `  ${alias.name}${
        own.length > 0
          ? `: ${own
              .map(({ name }) => name)
              .sort()
              .join(" ")}`
          : ""
      }`;
    });
    return [join("xhist", path), ...lines.sort()];
  });
}

test("the public names are those that were promised", async () => {
  await expect(`${surface().join("\n")}\n`).toMatchFileSnapshot("surface.txt");
}, 120_000);
