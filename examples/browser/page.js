// The controls. All work on the data is in worker.js, so the page answers however large the file is.
import exampleUrl from "../data/coads.nc";

const find = (selector) => document.querySelector(selector);
const [form, main] = [find("form"), find("main")];
const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });

let file;
let variables = [];
let result;
let busy = false;
let waiting;

/** An element around nodes or strings. Strings stay text, whatever a file has put in them. */
function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

/** Sends a request or, if the worker is busy, keeps it in place of any that was waiting. */
function ask(request) {
  main.ariaBusy = "true";
  find("#status").textContent = request.file ? `Reading ${file.name}…` : "Filling…";
  find("#problem").textContent = "";
  if (busy) waiting = request;
  else worker.postMessage(request);
  busy = true;
}

function open(chosen) {
  if (chosen === undefined) return;
  file = chosen;
  form.hidden = main.hidden = true;
  ask({ file });
}

function fill() {
  const choices = new FormData(form);
  ask({ ...Object.fromEntries(choices), dims: choices.getAll("dims") });
}

/** Offers the dims of the chosen variable. Of three or more, the first is kept: it is usually time. */
function offerDims() {
  const { dims } = variables[form.elements.variable.selectedIndex];
  const box = (value, k) =>
    element("input", { type: "checkbox", name: "dims", value, checked: k > 0 || dims.length < 3 });
  find("#dims").replaceChildren(...dims.map((dim, k) => element("label", {}, box(dim, k), dim)));
  form.elements.range.value = "";
}

function offerVariables(found) {
  variables = found;
  const options = (some) => some.map(({ name }) => new Option(name, name));
  const numeric = variables.filter(({ dtype }) => dtype !== "string" && dtype !== "datetime");
  form.elements.variable.replaceChildren(...options(variables));
  form.elements.variable.value = (numeric[0] ?? variables[0]).name;
  form.elements.weights.replaceChildren(new Option("none", ""), ...options(numeric));
  form.hidden = false;
  offerDims();
  fill();
}

function show(filled) {
  result = filled;
  const { svg = "", table, size, milliseconds, path } = filled;
  const row = (cell, texts) => element("tr", {}, ...texts.map((text) => element(cell, {}, text)));
  // `plot` escapes every label.
  find("#picture").innerHTML = svg;
  find("thead").replaceChildren(row("th", table.header));
  find("tbody").replaceChildren(...table.rows.map((texts) => row("td", texts)));
  find("caption").textContent =
    table.rows.length < table.total ? `The first ${table.rows.length} of ${table.total}` : "";
  find("#status").textContent =
    `${file.name}: ${size.toLocaleString("en")} values in ${milliseconds} ms on the ${path} path`;
  main.hidden = false;
}

function receive({ variables: found, filled, problem = "" }) {
  const next = waiting;
  [busy, waiting] = [false, undefined];
  if (next) return ask(next);
  main.ariaBusy = "false";
  main.hidden = true;
  find("#status").textContent = "";
  find("#problem").textContent = problem;
  if (found) offerVariables(found);
  if (filled) show(filled);
}

worker.onmessage = ({ data }) => receive(data);
worker.onerror = ({ message = "the worker did not start" }) => receive({ problem: message });

form.onsubmit = (event) => event.preventDefault();
form.onchange = ({ target }) => {
  if (target.name === "variable") offerDims();
  fill();
};
find("#file").onchange = ({ target }) => open(target.files[0]);
find("#example").onclick = async () => open(new File([await (await fetch(exampleUrl)).blob()], "coads.nc"));
find("#download").onclick = () => {
  const href = URL.createObjectURL(result.arrow);
  element("a", { href, download: `${result.name}.arrow` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
};
document.ondragover =
  document.ondragleave =
  document.ondrop =
    (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", event.type === "dragover");
      if (event.type === "drop") open(event.dataTransfer.files[0]);
    };
