import { lanesOf, mapLanes } from "../../src/array/compute/index.js";
import {
  blank,
  type DataArray,
  type Dataset,
  Labelled,
  unwrap,
  type Variable,
  wrapDataset,
} from "../../src/array/index.js";
import { match } from "../../src/array/select/index.js";
import { EdgeAxis } from "../../src/axis/index.js";
import { chiSquareTail, list, XhistError } from "../../src/base/index.js";
import {
  type Binning,
  binningsOf,
  checkAddsUp,
  knownErrors,
  massesOf,
  relabel,
  withoutFlow,
} from "../../src/histogram/index.js";
import { writeShares } from "./shares.js";

const MEASURES: readonly string[] = ["ks", "wasserstein", "overlap", "hellinger", "jensen_shannon", "chi2", "ndf", "p"];

/** One histogram's shares, and its effective number of entries; NaN where its errors are unknown. */
interface Sample {
  readonly shares: Float64Array;
  entries: number;
}

/** The masses in range, with their variances if those are known. */
function inRange(histogram: unknown, role: string): Labelled {
  const array = unwrap(histogram, `${role} of compare`);
  const binnings = binningsOf(array);
  checkAddsUp(array, "compare");
  const masses = massesOf(array.variable.withVariances(knownErrors(array)), binnings);
  const plain = binnings.map((binning) => ({ ...binning, normalized: false }));
  return withoutFlow(relabel(array, masses, plain, role), binnings);
}

/** Reads the histograms of an array in turn. The function says whether the next is a distribution at all. */
function sampleReader(masses: Variable, dims: readonly string[]): [Sample, () => boolean] {
  const [[values], errors] = [lanesOf(masses, dims), masses.variances && lanesOf(masses.variances, dims)[0]];
  const sample: Sample = { shares: new Float64Array(values.length), entries: 0 };
  let lane = 0;
  const next = (): boolean => {
    const [total, from] = [writeShares(values.data, values.load(lane), sample.shares), errors?.load(lane) ?? 0];
    let squares = 0;
    for (let i = 0; i < values.length; i++) squares += errors?.data[from + i] ?? Number.NaN;
    sample.entries = (total / squares) * total;
    lane++;
    return total > 0;
  };
  return [sample, next];
}

/** The largest gap between two cdfs, and the area between them. Integer bins are exact values, so their cdfs are steps. */
function alongLine({ widths, binType }: EdgeAxis, p: Float64Array, q: Float64Array): [ks: number, wasserstein: number] {
  let [gap, largest, area] = [0, 0, 0];
  for (let i = 0; i < p.length; i++) {
    const next = gap + p[i] - q[i];
    const [left, right] = [Math.abs(gap), Math.abs(next)];
    const mean = gap * next < 0 ? (left * left + right * right) / (2 * (left + right)) : (left + right) / 2;
    // A bin without end adds nothing while the two agree across it, but for rounding.
    if (binType === "Integer") area += i < p.length - 1 ? right : 0;
    else if (widths[i] < Infinity || mean > 1e-14) area += mean * widths[i];
    [gap, largest] = [next, Math.max(largest, right)];
  }
  return [largest, area];
}

function measures(
  { shares: p, entries: m }: Sample,
  { shares: q, entries: n }: Sample,
  line: EdgeAxis | undefined,
): number[] {
  let [overlap, roots, divergence, chi2, used] = [0, 0, 0, 0, 0];
  for (let i = 0; i < p.length; i++) {
    if (p[i] === 0 && q[i] === 0) continue;
    const middle = (p[i] + q[i]) / 2;
    overlap += Math.min(p[i], q[i]);
    // Half of this sum is 1 − Σ√(pq), without the cancellation.
    roots += (Math.sqrt(p[i]) - Math.sqrt(q[i])) ** 2;
    divergence += (p[i] && p[i] * Math.log(p[i] / middle)) + (q[i] && q[i] * Math.log(q[i] / middle));
    chi2 += (m * n * (p[i] - q[i]) ** 2) / (m * p[i] + n * q[i]);
    used++;
  }
  const tail = used === 1 && chi2 === 0 ? 1 : chiSquareTail(chi2, used - 1);
  const ordered = line ? alongLine(line, p, q) : [Number.NaN, Number.NaN];
  return [...ordered, overlap, Math.sqrt(roots / 2), Math.sqrt(Math.max(0, divergence) / 2), chi2, used - 1, tail];
}

/** The axis, where the bins lie along one line. */
function lineOf([{ axis }, ...others]: readonly Binning[]): EdgeAxis | undefined {
  return others.length === 0 && axis instanceof EdgeAxis && !axis.circular ? axis : undefined;
}

/**
 * How two histograms with the same bins differ, for every place along their other dims, which broadcast. With p and q
 * their shares in range: `ks`, `wasserstein`, `overlap`, `hellinger`, `jensen_shannon`, and `chi2`, `ndf` and `p` of the
 * test of homogeneity. The first two need bins along one line, and the test needs known errors; without, they are NaN.
 *
 * @example
 * const [model, observed] = [sst.add(1), sst].map((x) => histogram(x, { bins: 40, range: [-5, 35], dims: "month" }));
 * compare(model, observed).get("wasserstein").dims; // → ["lat", "lon"]
 */
export function compare(a: DataArray, b: DataArray): Dataset {
  const given = [inRange(a, "a"), inRange(b, "b")];
  const [binnings, others] = given.map(binningsOf);
  const [names, otherNames] = [binnings, others].map((own) => list(own.map(({ variable }) => variable).sort()));
  if (names !== otherNames)
    throw new XhistError(
      "MISMATCH",
      `compare needs the same variables, but one has ${names} and the other ${otherNames}; rename the bins dim of one`,
    );
  const { arrays, dims, shape, coords } = match(given);
  const along = binnings.map(({ dim }) => dim);
  const masses = arrays.map(({ variable }) => variable.broadcast(dims, shape));
  const [[first, nextFirst], [second, nextSecond]] = masses.map((own) => sampleReader(own, along));
  const line = lineOf(binnings);
  const all = mapLanes(
    blank(dims, shape).range(along[0], 0, 0),
    along,
    (_, __, result, at) => {
      if (![nextFirst(), nextSecond()].includes(false)) result.set(measures(first, second, line), at);
      else result.fill(Number.NaN, at, at + MEASURES.length);
    },
    { dim: along[0], size: MEASURES.length },
  );
  const frame = new Labelled(all, coords);
  const { units } = binnings[0].attrs;
  return wrapDataset(
    MEASURES.map((name, k) => {
      const attrs = name === "wasserstein" && line && !line.time && units !== undefined ? { units } : {};
      return [name, frame.with(all.pick(along[0], k).copy().withAttrs(attrs))];
    }),
  );
}
