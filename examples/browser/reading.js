// The form for the options of the readers.
import { element, find, offer } from "./elements.js";

const items = (text) => text.split(",").map((item) => item.trim());
const lines = (text) => (text.includes(",") ? items(text).map(Number) : Number(text));
const oneOf = (...values) => ({
  choices: values.map((value) => [String(value), JSON.stringify(value)]),
  read: JSON.parse,
});
const typed = (placeholder, read = String) => ({ placeholder, read });

/** Each option that the page can ask for. */
const FIELDS = {
  group: { title: "Group or sheet", choices: [], read: String },
  delimiter: { title: "Between cells", ...oneOf(",", ";", "\t", "|", " "), names: { "\t": "tab", " ": "space" } },
  decimal: { title: "Decimal mark", ...oneOf(".", ",") },
  dateOrder: { title: "Order of dates", ...oneOf("dmy", "mdy", "ymd") },
  encoding: { title: "Encoding", ...typed("windows-1252") },
  header: { title: "Lines of the names", ...typed("1, 2; or false", (text) => text !== "false" && lines(text)) },
  firstRow: { title: "First line of data", ...typed("2", Number) },
  missing: { title: "Missing values", ...typed("-999, n.d.", items) },
  words: { title: "Words among numbers", ...oneOf("missing") },
  types: {
    title: "Types of columns",
    ...typed("price=float64", (text) => Object.fromEntries(items(text).map((pair) => pair.split(/\s*=\s*/)))),
  },
  ragged: { title: "Uneven rows", ...oneOf("skip", "pad") },
  totals: { title: "Rows of totals", ...oneOf("skip", "keep") },
  dims: { title: "Columns that are dims", ...typed("year, region", items) },
  timezone: { title: "Time zone", ...typed("file, or Europe/Paris") },
  validRange: { title: "Mask invalid values", ...oneOf(true, false) },
  format: { title: "Format", choices: [], read: String },
};

const details = find("#reading");
export const readingForm = details.querySelector("form");

for (const [name, { title, choices, names, placeholder }] of Object.entries(FIELDS)) {
  const input = element(choices ? "select" : "input", choices ? { name } : { name, type: "text", placeholder });
  if (choices) offer(input, [["as found", ""], ...choices.map(([text, value]) => [names?.[text] ?? text, value])]);
  readingForm.append(element("label", {}, `${title} (${name}) `, input));
}

export function readerOptions() {
  const given = [...new FormData(readingForm)].filter(([, text]) => text.trim() !== "");
  return Object.fromEntries(given.map(([name, text]) => [name, FIELDS[name].read(text.trim())]));
}

/** Shows the fields that a file's format has, with the options that it was read with. */
export function offerOptions(formats, { format, groups = [], group = "" }) {
  const own = formats.find(({ name }) => name === format)?.readOptions;
  const special = formats.flatMap(({ readOptions }) => readOptions);
  for (const { name, value, parentElement } of readingForm.elements)
    parentElement.hidden = value === "" && own !== undefined && special.includes(name) && !own.includes(name);
  offer(readingForm.elements.format, [["as found", ""], ...formats.map(({ name }) => [name, name])]);
  offer(readingForm.elements.group, [
    [format === "xlsx" ? "the first" : "the top", ""],
    ...groups.map((path) => [path, path]),
  ]);
  readingForm.elements.group.value = group;
  readingForm.elements.group.parentElement.hidden = groups.length === 0;
  details.hidden = false;
  if (groups.length > 1) details.open = true;
}

/** Marks the fields that these messages name as a remedy, and brings them into view. */
export function markNeeded(messages) {
  const text = messages.join(" ").replace(/"[^"]*"/g, "");
  for (const { name, parentElement } of readingForm.elements) {
    const needed = new RegExp(`\\b${name}:|\\b(set|options?)( \\w+ (or|and))? ${name}\\b`).test(text);
    parentElement.classList.toggle("needed", needed);
    if (needed) [parentElement.hidden, details.open] = [false, true];
  }
}
