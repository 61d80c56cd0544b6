import { formatNumbers } from "xhist/plot/text";

const MOST_ROWS = 200;

/** The cells of a column, from arrays of one value each. */
function textsOf(cells) {
  if (cells.length > 0 && isTime(cells[0])) return cells.map((cell) => cell.dt.iso().item() ?? "");
  const values = cells.map((cell) => cell.item());
  return typeof values[0] === "number" ? formatNumbers(values) : values.map(String);
}

export function isTime({ dtype, attrs }) {
  return dtype === "datetime" || / since /.test(attrs.units);
}

function statisticsOf({ hist, coords }) {
  const count = hist.isNormalized() ? {} : { count: hist.integral() };
  if (hist.variables.length > 1) return count;
  if (["string", "bool"].includes(coords[`${hist.variables[0]}_bins`].dtype)) return { ...count, mode: hist.mode() };
  const [low, median, high] = [0.05, 0.5, 0.95].map((q) => hist.quantile(q));
  return { ...count, mode: hist.mode(), mean: hist.mean(), std: hist.std(), "5%": low, median, "95%": high };
}

/** A row of statistics for each combination of the kept labels. Bins that do not add up, such as means, have none. */
export function summarise(h) {
  const columns = h.dims && (h.attrs.bin_content ?? "sum") === "sum" ? statisticsOf(h) : {};
  const [{ dims, shape, size } = { dims: [], size: 0 }] = Object.values(columns);
  const places = Array.from({ length: Math.min(size, MOST_ROWS) }, (_, row) =>
    Object.fromEntries(
      dims.map((dim, d) => [dim, Math.floor(row / shape.slice(d + 1).reduce((a, b) => a * b, 1)) % shape[d]]),
    ),
  );
  const labels = dims.map((dim) =>
    Object.hasOwn(h.coords, dim)
      ? textsOf(places.map((at) => h.coords[dim].isel({ [dim]: at[dim] })))
      : places.map((at) => String(at[dim])),
  );
  const all = [...labels, ...Object.values(columns).map((column) => textsOf(places.map((at) => column.isel(at))))];
  return {
    header: [...dims, ...Object.keys(columns)],
    rows: places.map((_, row) => all.map((texts) => texts[row])),
    total: size,
  };
}
