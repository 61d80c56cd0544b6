import { broadcast, DataArray, XhistError } from "../../../core.js";
import { about, checkOptions, entriesOf, flag, list, mustBe, show, sizeOf } from "../../../src/base/index.js";
import { binsDims, inRangeCounts } from "../../inputs.js";
import { type Inner, innerOf, Lanes } from "../../steps.js";
import type { Effects } from "./effects.js";
import type { Channel } from "./options.js";

/** The bins of a channel, which all its histograms must share. */
export class ChannelBins {
  /** The dims and labels of a histogram in these bins. */
  readonly inner: Inner;
  readonly size: number;
  readonly #dims: readonly string[];
  readonly #reference: DataArray;

  constructor(histogram: DataArray) {
    this.#dims = binsDims(histogram);
    this.inner = innerOf(histogram, this.#dims);
    this.size = sizeOf(this.inner.shape ?? []);
    this.#reference = new DataArray(new Uint8Array(this.size), this.inner);
  }

  /** A histogram without flow, its bins in this order. */
  conform(histogram: unknown, subject: string): DataArray {
    const counts = inRangeCounts(histogram, subject);
    const dims = binsDims(counts);
    return about(`${subject} must have the same binning as the rest of its channel`, () => {
      if (dims.length === this.#dims.length && dims.every((dim) => this.#dims.includes(dim))) {
        return broadcast([this.#reference, counts])[1];
      }
      throw new XhistError("MISMATCH", `it has ${list(dims)}, and the channel has ${list(this.#dims)}`);
    });
  }

  lanes(conformed: DataArray): Lanes {
    return new Lanes(conformed, this.#dims);
  }

  /** The same for the contents of one histogram. */
  lanesOf(contents: Float64Array): Lanes {
    return this.lanes(new DataArray(contents, { dims: this.#dims, shape: this.inner.shape }));
  }

  /** The first few of some bins, by their position along each variable. */
  describe(bins: readonly number[]): string {
    const shape = this.inner.shape ?? [];
    const names = bins.map((bin) => {
      const position = shape.map((size, d) => Math.floor(bin / sizeOf(shape.slice(d + 1))) % size);
      return position.length === 1 ? String(bin) : `(${position.join(", ")})`;
    });
    return `${bins.length > 1 ? "bins" : "bin"} ${list(names)}`;
  }
}

/** The nominal histogram of one process in one channel. */
export interface Template {
  readonly process: string;
  readonly channel: ChannelInput;
  readonly nominal: Lanes;
  /** Absent where bin-by-bin uncertainties play no part. */
  readonly variances: Lanes | undefined;
  readonly effects: Effects;
}

/** A parameter that moves one bin by the error of some of its templates, as their factors scale it. */
export interface BinError {
  readonly parameter: string;
  readonly bin: number;
  /** Templates of one channel, with variances. */
  readonly templates: readonly Template[];
}

/** A channel whose histograms have been checked. */
export interface ChannelInput {
  readonly name: string;
  readonly masked: boolean;
  readonly binning: ChannelBins;
  /** The position of its first bin among those of all the channels. */
  readonly offset: number;
  readonly data: Lanes | undefined;
  /** The variances of the data, if they have any. */
  readonly dataVariances: Lanes | undefined;
  readonly templates: readonly Template[];
}

/** How messages speak of a template. */
export function nameOf({ process, channel }: Pick<Template, "process" | "channel">): string {
  return `process ${show(process)} in channel ${show(channel.name)}`;
}

function readChannel(name: string, given: Channel, offset: number, binByBin: boolean, effects: Effects): ChannelInput {
  const owner = `channel ${show(name)}`;
  checkOptions(given, ["data", "processes", "masked"], owner);
  const masked = flag(`masked of ${owner}`, given.masked ?? false);
  const processes = entriesOf(`the processes of ${owner}`, given.processes);
  if (processes.length === 0) throw mustBe(`the number of processes of ${owner}`, "1 or more", 0);
  const [first, subject] =
    given.data === undefined
      ? [processes[0][1], `process ${show(processes[0][0])} in ${owner}`]
      : [given.data, `the data of ${owner}`];
  const reference = inRangeCounts(first, subject);
  const binning = new ChannelBins(reference);
  const data = given.data && reference;
  const templates: Template[] = [];
  const dataVariances = data?.variances && binning.lanes(data.hist.variances());
  const channel = { name, masked, binning, offset, data: data && binning.lanes(data), dataVariances, templates };
  for (const [process, histogram] of processes) {
    const subject = nameOf({ process, channel });
    const counts = binning.conform(histogram, subject);
    const nominal = binning.lanes(counts);
    if (counts.astype("float64").values.some((value) => Math.abs(value) === Infinity))
      throw infiniteTemplate(subject, binning, nominal);
    const variances =
      binByBin && !masked
        ? about(`${subject} needs variances (zeros if it is exact), unless binByBin is false`, () =>
            // A missing bin fails its own step later, and says nothing of whether the others are counts.
            (counts.variances === undefined ? counts.fillna(0) : counts).hist.variances(),
          )
        : undefined;
    if (variances?.values.some((variance) => variance < 0 || variance === Infinity)) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        `${subject} has a negative or infinite variance; give the sums of squared weights`,
      );
    }
    templates.push({ process, channel, nominal, variances: variances && binning.lanes(variances), effects });
  }
  return channel;
}

/** The positions of the values that pass a test. */
export function binsWhere(values: Float64Array, test: (value: number, bin: number) => boolean): number[] {
  const bins: number[] = [];
  for (let bin = 0; bin < values.length; bin++) if (test(values[bin], bin)) bins.push(bin);
  return bins;
}

function infiniteTemplate(subject: string, binning: ChannelBins, nominal: Lanes): XhistError {
  const faults = Array.from(nominal.frame.values, (lane) =>
    binsWhere(nominal.at(lane), (value) => Math.abs(value) === Infinity),
  );
  return new XhistError(
    "INVALID_ARGUMENT",
    `${subject} is infinite in ${binning.describe(faults.find((bins) => bins.length > 0) ?? [])}; give finite numbers`,
  );
}

/** Refuses a model whose channels are all masked. */
export function checkFitted(channels: readonly ChannelInput[]): void {
  if (channels.every(({ masked }) => masked))
    throw mustBe("the number of channels that are not masked", "1 or more", 0);
}

/** Checks the channels, and lays their bins end to end. */
export function readChannels(
  given: Readonly<Record<string, Channel>>,
  binByBin: boolean,
  effects: Effects,
): ChannelInput[] {
  let offset = 0;
  const channels = entriesOf("channels", given).map(([name, options]) => {
    const channel = readChannel(name, options, offset, binByBin, effects);
    offset += channel.binning.size;
    return channel;
  });
  checkFitted(channels);
  return channels;
}
