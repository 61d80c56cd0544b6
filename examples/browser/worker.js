// Holds the open file, and answers each request of the page with one message.
import { tableToIPC } from "apache-arrow";
import { fillPath, histogram, toArrow } from "xhist";
import { openDataset } from "xhist/io";
import { plot } from "xhist/plot";

const MOST_ROWS = 200;

let dataset;

async function open(file) {
  // Frees the last file before the next one is read.
  dataset = undefined;
  dataset = await openDataset(file);
  const variables = Object.values(dataset.dataVars).map(({ name, dims, dtype }) => ({ name, dims, dtype }));
  return variables.length > 0 ? { variables } : { problem: `${file.name} has no variables` };
}

/** "50" is a count, "0, 1, 5" are edges, and any other word is a rule such as "fd". */
function binning(bins, range) {
  const numbers = (text) => text.split(",").map((part) => (part.trim() === "" ? null : Number(part)));
  return {
    bins: bins.includes(",") ? numbers(bins) : Number.isNaN(Number(bins)) ? bins : bins === "" ? "auto" : Number(bins),
    range: range === "" ? undefined : numbers(range),
  };
}

function format(value) {
  if (value instanceof Date) return value.toISOString();
  return typeof value === "number" && !Number.isInteger(value) ? String(Number(value.toPrecision(6))) : String(value);
}

/** A row of statistics for each combination of the kept labels. */
function summarise(h, numeric) {
  const { hist } = h;
  const columns = { count: hist.integral(), mode: hist.mode() };
  if (numeric) {
    const [low, median, high] = [0.05, 0.5, 0.95].map((q) => hist.quantile(q));
    Object.assign(columns, { mean: hist.mean(), std: hist.std(), "5%": low, median, "95%": high });
  }
  const { dims, shape, size } = columns.count;
  const rows = Array.from({ length: Math.min(size, MOST_ROWS) }, (_, row) => {
    const at = dims.map((dim, d) => [dim, Math.floor(row / shape.slice(d + 1).reduce((a, b) => a * b, 1)) % shape[d]]);
    const labels = at.map(([dim, i]) => (Object.hasOwn(h.coords, dim) ? h.coords[dim].isel({ [dim]: i }).item() : i));
    return [...labels, ...Object.values(columns).map((column) => column.isel(Object.fromEntries(at)).item())].map(
      format,
    );
  });
  return { header: [...dims, ...Object.keys(columns)], rows, total: size };
}

async function fill({ variable, dims, bins, range, weights, log }) {
  const values = dataset.get(variable);
  const numeric = values.dtype !== "string" && values.dtype !== "bool";
  const start = performance.now();
  const h = histogram(values, {
    dims,
    weights: weights === "" ? undefined : dataset.get(weights),
    ...(numeric && binning(bins.trim(), range.trim())),
  });
  const filled = {
    milliseconds: Math.round(performance.now() - start),
    name: h.name,
    size: values.size,
    path: fillPath(),
    table: summarise(h, numeric),
    arrow: new Blob([tableToIPC(toArrow(h), "file")], { type: "application/vnd.apache.arrow.file" }),
  };
  // A result with too many panels to draw can still be read and saved.
  return plot(h, { log: log !== undefined }).then(
    (svg) => ({ filled: { ...filled, svg } }),
    ({ message }) => ({ filled, problem: `No picture: ${message}` }),
  );
}

self.onmessage = async ({ data }) => {
  self.postMessage(await (data.file ? open(data.file) : fill(data)).catch(({ message }) => ({ problem: message })));
};
