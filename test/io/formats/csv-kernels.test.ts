import { expect, test } from "vitest";
import { fillPath } from "xhist";
import { openDataset } from "xhist/io";
import { generator } from "../../fuzz/mutate.js";
import { snapshot } from "../fixtures.js";
import { firstDifference, onBothPaths } from "./both-paths.js";
import { quietly } from "./tables.js";

const warnings = quietly();
const open = (text, options) => openDataset(new TextEncoder().encode(text), { format: "csv", ...options });

function numeral(random) {
  const digits = (count) => Array.from({ length: count }, () => random(10)).join("");
  const kind = random(4);
  if (kind === 0) return String((random(2 ** 30) / random(2 ** 30)) * 10 ** (random(20) - 10));
  // At and next to the ties between two floats.
  if (kind === 1) return `${2n ** 52n + BigInt(random(2 ** 30))}.${["5", "50", "49", "51"][random(4)]}`;
  const exponent = kind === 2 ? "" : `${"eE"[random(2)]}${["", "+", "-"][random(3)]}${random(30)}`;
  return `${["", "-", "+"][random(3)]}${digits(1 + random(12))}${random(4) ? `.${digits(random(14))}` : ""}${exponent}`;
}

onBothPaths(() => {
  test.each([
    [",", "."],
    [";", ","],
  ])("numbers between '%s' are the nearest floats", async (delimiter, decimal) => {
    const random = generator(1);
    const rows = Array.from({ length: 40_000 }, () => [numeral(random), numeral(random)]);
    const lines = rows.map((row) => row.map((cell) => cell.replace(".", decimal)).join(delimiter));
    const read = await open([`a${delimiter}b`, ...lines].join("\n"), {
      delimiter,
      decimal,
      types: { a: "float64", b: "float64" },
    });
    for (const [k, name] of ["a", "b"].entries())
      expect(
        firstDifference(
          read.get(name).values,
          rows.map((row) => Number(row[k])),
        ),
      ).toBe(-1);
  });
});

test("untidy rows give the same values or the same fault on both paths", async () => {
  const odd = [
    "",
    " ",
    '""',
    '"1.5"',
    " 2 ",
    '"3" ',
    "NA",
    "-",
    "1e",
    "#x",
    'a"b',
    '"a""b"',
    '"a\nb"',
    '"a"b',
    '"',
    "é😀",
    "\t7",
    "1,2",
    "02134",
    '"01"',
    "12E3",
    "9007199254740993",
    "see note",
    "1e5",
    "0e5",
  ];
  const cases = Array.from({ length: 300 }, (_, k) => {
    const random = generator(k + 1);
    const [delimiter, end] = [",;\t |"[random(5)], ["\n", "\r\n", "\r"][random(3)]];
    const cell = (usual) => (random(25) ? usual : odd[random(odd.length)]);
    const row = () => [cell(random(99) / 4), cell(`w${random(9)}`), cell(`2020-01-1${random(9)}`), cell(-random(9))];
    const rows = Array.from({ length: 12 }, () => row().slice(0, random(40) ? 4 : random(4)));
    const text = [[..."abcd"], ...rows].map((cells) => cells.join(delimiter)).join(end) + end.repeat(random(3));
    const options = {
      delimiter,
      ragged: [undefined, "skip", "pad"][random(3)],
      variables: [undefined, ["d", "b"]][random(2)],
    };
    return [text, options];
  });
  const results = { scalar: [], simd: [] };
  for (const path of ["scalar", "simd"]) {
    fillPath(path);
    for (const [text, options] of cases)
      results[path].push([
        text,
        await open(text, options).then(snapshot, (error) => error.message),
        warnings.splice(0),
      ]);
  }
  expect(results.simd).toEqual(results.scalar);
  expect(results.simd.filter(([, result]) => typeof result === "object").length).toBeGreaterThan(100);
});
