// What a program or a script can name. `vitest -u` adds new names to the lists; none may leave them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT, run } from "./project.js";

const { exports, bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
// xhist/browser only gathers the names of the others.
const entries = Object.entries(exports).filter(([path, { types }]) => types && path !== "./browser");
const program = ts.createProgram(
  entries.map(([, { types }]) => join(ROOT, types)),
  { module: ts.ModuleKind.NodeNext, types: [], strict: true },
);
const checker = program.getTypeChecker();

const target = (alias) => (alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias);
const typeOf = (symbol) =>
  symbol.flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
const line = (name, words) => `  ${name}${words.length > 0 ? `: ${[...new Set(words)].sort().join(" ")}` : ""}`;

function membersOf(type) {
  const isOurs = (node) => node.getSourceFile().fileName.startsWith(join(ROOT, "dist"));
  return type
    .getProperties()
    .filter(({ name, declarations }) => !/^(#|__[#@])/.test(name) && declarations?.every(isOurs));
}

/** A list with a heading for each entry of the package, and under it the lines of its exports. */
function listed(linesOf) {
  const lines = entries.flatMap(([path, { types }]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, types))));
    return [join("xhist", path), ...exported.flatMap((alias) => linesOf(alias.name, target(alias))).sort()];
  });
  return `${lines.join("\n")}\n`;
}

/** Each export, and the members of the classes, interfaces and namespaces among them. */
const names = () =>
  listed((name, symbol) =>
    line(
      name,
      membersOf(typeOf(symbol)).map((member) => member.name),
    ),
  );

/** The texts that a type allows, and the options that it has, with theirs: `join=inner`. */
function choicesIn(given, prefix = "") {
  const type = checker.getBaseConstraintOfType(given) ?? given;
  if (type.isUnion()) return type.types.flatMap((one) => choicesIn(one, prefix));
  if (type.isStringLiteral()) return [`${prefix}=${type.value}`];
  const members = prefix.includes(".") ? [] : membersOf(type);
  const isData = members.some(({ name, flags }) => flags & ts.SymbolFlags.Method || ["stride", "hist"].includes(name));
  if (isData && !type.isIntersection()) return [];
  return members.flatMap((member) => {
    const name = prefix === "" ? member.name : `${prefix}.${member.name}`;
    return [name, ...choicesIn(checker.getTypeOfSymbol(member), name)];
  });
}

/** What each function, constructor and method takes by name. Static methods are here too. */
const options = () =>
  listed((name, symbol) => {
    if (symbol.flags & ts.SymbolFlags.TypeAlias) {
      const texts = (typeOf(symbol).types ?? []).filter((one) => one.isStringLiteral()).map(({ value }) => value);
      return texts.length > 0 ? line(name, texts) : [];
    }
    const value = checker.getTypeOfSymbol(symbol);
    const statics = symbol.flags & ts.SymbolFlags.Class ? membersOf(value) : [];
    const members = [...membersOf(typeOf(symbol)), ...statics];
    return [[name, value], ...members.map((one) => [`${name}.${one.name}`, checker.getTypeOfSymbol(one), one])].flatMap(
      ([title, type, member]) => {
        const words = [...type.getCallSignatures(), ...type.getConstructSignatures()]
          .flatMap((signature) => signature.getParameters())
          .flatMap((parameter) => choicesIn(checker.getTypeOfSymbol(parameter)));
        return words.length > 0 || statics.includes(member) ? line(title, words) : [];
      },
    );
  });

/** Each command and its flags, from the help. */
function flags() {
  const help = (...words) => run(ROOT, "node", bin.xhist, ...words, "--help");
  const commands = /Commands:\n(.*?)\n\n/s.exec(help())[1].match(/(?<=^ {2})(?!help)\w+/gm);
  const lines = commands.map((name) => line(name, help(name).match(/(?<=^ {2}(-\w, )?)--?\w[\w-]*/gm)));
  return `xhist\n${lines.join("\n")}\n`;
}

/** Every word of a list, with its heading and its line's name. */
function wordsOf(list) {
  return list.split(/\n(?=\S)/).flatMap((part) => {
    const [heading, ...lines] = part.trim().split("\n");
    return lines.flatMap((own) =>
      own
        .trim()
        .split(/:? /)
        .map((word, _, [name]) => `${heading} ${name} ${word}`),
    );
  });
}

test.each([
  ["surface.txt", names],
  ["options.txt", options],
  ["flags.txt", flags],
])(
  "%s lists what is public, and has lost nothing of the release",
  async (file, list) => {
    const today = list();
    const kept = new Set(wordsOf(today));
    const released = wordsOf(readFileSync(join(ROOT, "test/saved/0.1/programs", file), "utf8"));
    expect(released.filter((word) => !kept.has(word))).toEqual([]);
    await expect(today).toMatchFileSnapshot(file);
  },
  120_000,
);
