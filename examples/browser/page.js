// The controls. All work on the data is in worker.js, so the page answers however large the file is.
import exampleUrl from "../data/coads.nc";
import { download, element, find, offer } from "./elements.js";
import { markNeeded, offerOptions, readerOptions, readingForm } from "./reading.js";

const FORMULA = "\n";
const PARTS = ["season", "month", "dayofweek", "hour"];
const PERIODS = ["year", "month", "day"];

const [form, main] = [find("#choices"), find("main")];
const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });

let file;
let formats = [];
let contents;
let result;
let busy = false;
/** What has been asked while the worker was busy. */
let waiting = [];

/** Sends a request or, if the worker is busy, keeps it in place of those that it makes pointless. */
function ask(task, request) {
  main.ariaBusy = "true";
  find("#status").textContent = { open: `Reading ${file.name}…`, fill: "Filling…", save: "Saving…" }[task];
  find("#problem").textContent = "";
  if (busy) waiting = [...waiting.filter(([other]) => task !== "open" && other !== task), [task, request]];
  else worker.postMessage({ task, request });
  busy = true;
}

function read() {
  form.hidden = main.hidden = true;
  ask("open", { file, options: readerOptions() });
}

function open(chosen) {
  if (chosen === undefined) return;
  file = chosen;
  readingForm.reset();
  find("#reading").open = false;
  form.elements.variable.replaceChildren();
  form.elements.where.value = form.elements.by.value = form.elements.weights.value = "";
  read();
}

function fill() {
  const choices = new FormData(form);
  const { formula, weights, ...others } = Object.fromEntries(choices);
  form.elements.formula.parentElement.hidden = weights !== FORMULA;
  ask("fill", { ...others, ...(weights === FORMULA ? { formula } : { weights }), dims: choices.getAll("dims") });
}

/** The ways to group by a variable or a coordinate, each as `[name, part, period]` in JSON. */
function groupings({ name, time }) {
  const keys = time
    ? [
        ...PARTS.map((part) => [`${name}: ${part}`, [name, part]]),
        ...PERIODS.map((period) => [`${name}: each ${period}`, [name, null, period]]),
      ]
    : [[name, [name]]];
  return keys.map(([text, key]) => [text, JSON.stringify(key)]);
}

/** Offers what goes with the chosen variable. Of three or more dims, the first is kept: it is usually time. */
function offerChoices() {
  const { name, dims, saved } = contents.variables[form.elements.variable.selectedIndex];
  const box = (value, k) =>
    element("input", { type: "checkbox", name: "dims", value, checked: k > 0 || dims.length < 3 });
  find("#dims").replaceChildren(...dims.map((dim, k) => element("label", {}, box(dim, k), dim)));
  find("#filling").hidden = saved;
  form.elements.range.value = "";
  const along = [...contents.variables, ...contents.coords].filter(
    (other) => other.dims.length > 0 && other.dims.every((dim) => dims.includes(dim)),
  );
  offer(form.elements.by, [["nothing", ""], ...along.filter((other) => other.name !== name).flatMap(groupings)]);
  const numbers = along.filter(({ numeric }) => numeric).map((other) => [other.name, other.name]);
  offer(form.elements.weights, [["none", ""], ...numbers, ["a formula…", FORMULA]]);
}

function offerVariables(opened) {
  contents = opened;
  const { variables } = opened;
  const chosen = form.elements.variable.value;
  // The last choice; then a saved profile or efficiency, any saved histogram, and the numbers with the most dims.
  const rank = ({ name, saved, numeric, dims }) =>
    name === chosen ? 99 : saved ? 97 + ["mean", "efficiency"].includes(name) : numeric ? 1 + dims.length : 0;
  offer(
    form.elements.variable,
    variables.map(({ name }) => [name, name]),
  );
  form.elements.variable.value = variables.reduce((best, each) => (rank(each) > rank(best) ? each : best)).name;
  form.hidden = false;
  offerChoices();
  fill();
}

function show(filled) {
  result = filled;
  const { svg = "", table } = filled;
  const row = (cell, texts) => element("tr", {}, ...texts.map((text) => element(cell, {}, text)));
  // `plot` escapes every label.
  find("#picture").innerHTML = svg;
  find("#pictures").hidden = svg === "";
  find("thead").replaceChildren(row("th", table.header));
  find("tbody").replaceChildren(...table.rows.map((texts) => row("td", texts)));
  find("caption").textContent =
    table.rows.length < table.total ? `The first ${table.rows.length} of ${table.total}` : "";
}

function offerFormats(all) {
  formats = all;
  const extensions = all.flatMap(({ extensions: [usual] }) => usual ?? []);
  find("#formats").textContent = extensions.join(", ");
  offer(
    find("#format"),
    all.filter(({ writable }) => writable).map(({ name }) => [name, name]),
  );
}

function receive({ task, answer, problem = "", warnings = [] }) {
  if (task === "start") return offerFormats(answer);
  if (task === "save" && answer) download(answer.name, answer.bytes);
  const next = waiting.shift();
  busy = false;
  if (next) return ask(...next);
  if (task === "open") offerOptions(formats, answer ?? {});
  if (task === "fill" && answer) show(answer);
  if (task !== "save") main.hidden = task === "open" || !answer;
  main.ariaBusy = "false";
  find("#status").textContent = main.hidden ? "" : `${file.name}: ${result.summary}`;
  find("#problem").textContent = problem;
  find("#warnings").replaceChildren(...warnings.map((message) => element("li", {}, message)));
  markNeeded([problem, ...warnings]);
  if (answer?.variables) offerVariables(answer);
}

/** A worker cannot paint an SVG, so the page draws the result again. */
async function png() {
  const { paint } = await import("./paint.js");
  download(`${result.name}.png`, await paint(result.subject, result.options));
}

worker.onmessage = ({ data }) => receive(data);
worker.onerror = ({ message = "the worker did not start" }) => receive({ problem: message });

form.onsubmit = readingForm.onsubmit = (event) => event.preventDefault();
readingForm.onchange = read;
form.onchange = ({ target }) => {
  if (target.name === "variable") offerChoices();
  fill();
};
find("#file").onchange = ({ target }) => open(target.files[0]);
find("#example").onclick = async () => open(new File([await (await fetch(exampleUrl)).blob()], "coads.nc"));
find("#download").onclick = () => ask("save", { format: find("#format").value });
find("#svg").onclick = () => download(`${result.name}.svg`, result.svg);
find("#png").onclick = () => png().catch(({ message }) => (find("#problem").textContent = message));
document.ondragover =
  document.ondragleave =
  document.ondrop =
    (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", event.type === "dragover");
      if (event.type === "drop") open(event.dataTransfer.files[0]);
    };
