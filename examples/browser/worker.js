// Holds the open file, and answers each request of the page with one message.
import { DataArray, fillPath, histogram, onWarning } from "xhist";
import { evaluate, variablesUsed } from "xhist/expressions";
import { formats, toBytes } from "xhist/io";
import { plot } from "xhist/plot";
import { OpenFile } from "./file.js";
import { summarise } from "./statistics.js";

/** The variables of a saved efficiency, and of a profile. The first name stands for the whole. */
const WHOLES = [
  ["efficiency", "low", "high"],
  ["mean", "count", "variance"],
];

let opened;
let result;

/** What some work gives, and its warnings. */
async function watch(work) {
  const warnings = [];
  const restore = onWarning(({ message }) => warnings.push(message));
  return [await work().finally(restore), warnings];
}

async function open({ file, options }) {
  await opened?.close();
  opened = new OpenFile(file, opened);
  const problem = await opened.open(options).catch(({ message }) => message);
  return { answer: opened.describe(), problem };
}

/** "50" is a count, "0, 1, 5" are edges, and any other word is a rule such as "fd". Dates stay texts. */
function binning(bins, range) {
  const item = (text) => (text === "" ? null : Number.isNaN(Number(text)) ? text : Number(text));
  const items = (text) => text.split(",").map((part) => item(part.trim()));
  return {
    bins: bins.includes(",") ? items(bins) : (item(bins) ?? "auto"),
    range: range === "" ? undefined : items(range),
  };
}

async function saved(variable) {
  const { variables } = opened.reader;
  const whole = WHOLES.some((names) => names[0] === variable && names.every((name) => Object.hasOwn(variables, name)));
  const { dataset, warnings } = await opened.read(whole ? Object.keys(variables) : [variable], watch);
  return { h: whole ? dataset : dataset.get(variable), summary: "a saved histogram", warnings };
}

async function filled({ variable, dims, bins, range, by, weights = "", formula = "", where }) {
  const [name, part, period] = by ? JSON.parse(by) : [];
  const expressions = [formula, where].filter((text) => text.trim() !== "");
  const used = expressions.length > 0 ? variablesUsed(opened.reader, { variables: expressions }) : [];
  const { dataset, warnings } = await opened.read([variable, weights, name, ...used].filter(Boolean), watch);
  const computed = (text) => (expressions.includes(text) ? evaluate(text, dataset) : undefined);
  const [values, key] = [dataset.get(variable), name && dataset.get(name)];
  const start = performance.now();
  const h = histogram(values, {
    dims,
    by: part ? key.dt[part].rename(part) : period ? key.dt.floor(period).rename(period) : key,
    weights: weights === "" ? computed(formula) : dataset.get(weights),
    where: computed(where),
    ...(values.dtype !== "string" && values.dtype !== "bool" && binning(bins.trim(), range.trim())),
  });
  const milliseconds = Math.round(performance.now() - start);
  return {
    h,
    summary: `${values.size.toLocaleString("en")} values in ${milliseconds} ms on the ${fillPath()} path`,
    warnings,
  };
}

function subjectOf(h, view) {
  if (!(h instanceof DataArray)) return { dataset: h };
  if (view === "band") return { median: h.hist.median(), interval: h.hist.interval(0.9) };
  return { array: view === "histogram" ? h : h.hist[view]() };
}

async function fill(choices) {
  const isSaved = opened.describe().variables.find(({ name }) => name === choices.variable).saved;
  const { h, summary, warnings } = await (isSaved ? saved(choices.variable) : filled(choices));
  result = { h, name: h.name ?? choices.variable };
  const answer = { name: result.name, summary, table: summarise(h), options: { log: choices.log !== undefined } };
  try {
    const subject = subjectOf(h, choices.view);
    const { array, dataset, median, interval } = subject;
    const svg = await plot(array ?? dataset ?? { median, "central 90%": interval }, answer.options);
    return { answer: { ...answer, subject, svg }, warnings };
  } catch ({ message }) {
    // A result with too many panels to draw can still be read and saved.
    return { answer, warnings, problem: `No picture: ${message}` };
  }
}

async function save({ format }) {
  const [usual] = formats().find(({ name }) => name === format).extensions;
  const extension = { zarr: ".zarr.zip", netcdf3: ".nc" }[format] ?? usual ?? `.${format}`;
  return { answer: { name: result.name + extension, bytes: await toBytes(result.h, { format }) } };
}

self.onmessage = async ({ data: { task, request } }) => {
  const [reply, warnings] = await watch(() =>
    ({ open, fill, save })[task](request).catch(({ message }) => ({ problem: message })),
  );
  self.postMessage({ ...reply, task, warnings: [...new Set([...(reply.warnings ?? []), ...warnings])] });
};
self.postMessage({ task: "start", answer: formats() });
