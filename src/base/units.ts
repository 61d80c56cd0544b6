// Spellings of one unit, as CF's files have them: "m/s", "m s-1", "m s**-1" and "metres per second".

const SYNONYMS: Readonly<Record<string, string>> = {
  m: "met(er|re)s?",
  km: "kilomet(er|re)s?",
  cm: "centimet(er|re)s?",
  mm: "millimet(er|re)s?",
  kg: "kilograms?",
  g: "grams?",
  s: "sec(ond)?s?",
  min: "min(ute)?s?",
  h: "h(ou)?rs?",
  d: "days?",
  yr: "years?",
  K: "kelvins?|deg(rees?)?_?k",
  degC: "(deg(rees?)?_?|°)c(elsius)?|celsius",
  degF: "(deg(rees?)?_?|°)f(ahrenheit)?|fahrenheit",
  degree: "deg(rees)?|°",
  degree_north: "degrees?_?n(orth)?",
  degree_east: "degrees?_?e(ast)?",
  Pa: "pascals?",
  hPa: "mbar|millibars?",
  W: "watts?",
  "%": "percent",
};

/** A name and its power, after what joins it to the last. */
const FACTOR = /^(\s*(?:\/|per\s)\s*|\s*[.*·]\s*|\s*)([\p{L}_°%]+|1(?=\s*\/))(?:(?:\^|\*\*)?([+-]?\d+))?/u;

/** The names and their powers, in order. A text that is no plain product of powers stays as it is. */
function canonical(units: string): string {
  const powers = new Map<string, number>();
  let rest = units
    .normalize("NFKC")
    .replaceAll("−", "-")
    .replace(/(deg(?:rees?)?) (?=[a-z])/gi, "$1_")
    .trim();
  for (let divided = false; rest !== ""; ) {
    const [found, joint, given, power = "1"] = FACTOR.exec(rest) ?? [];
    const divides = /\/|per/.test(joint ?? "");
    // "W/m2 K" is read in two ways.
    if (found === undefined || (divided && !divides)) return units;
    const name = Object.keys(SYNONYMS).find((own) => new RegExp(`^(${SYNONYMS[own]})$`, "i").test(given)) ?? given;
    if (name !== "1") powers.set(name, (powers.get(name) ?? 0) + (divides ? -power : +power));
    [rest, divided] = [rest.slice(found.length), divides];
  }
  return [...powers].sort().join(" ");
}

/** Whether two `units` attrs are spellings of one unit. Nothing is converted: "km" is not "1000 m", nor "kg/kg" "m3/m3". */
export function sameUnits(a: unknown, b: unknown): boolean {
  return a === b || (typeof a === "string" && typeof b === "string" && canonical(a) === canonical(b));
}
