const sum = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => sum(values) / values.length;
const variance = (values) => ((middle) => mean(values.map((value) => (value - middle) ** 2)))(mean(values));
const sorted = (values) => values.toSorted((a, b) => a - b);

/** Each reduction, from its definition, on a plain list. */
export const NAIVE = {
  sum,
  mean,
  var: variance,
  std: (values) => Math.sqrt(variance(values)),
  min: (values) => sorted(values)[0] ?? Number.NaN,
  max: (values) => sorted(values).at(-1) ?? Number.NaN,
  count: (values) => values.length,
  median: (values) => (sorted(values)[(values.length - 1) >> 1] + sorted(values)[values.length >> 1]) / 2,
};

export const present = (values) => values.filter((value) => !Number.isNaN(value));
