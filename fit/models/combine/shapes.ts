import type { DataArray } from "../../../core.js";
import { show } from "../../../src/base/index.js";
import { exponential } from "../../templates/expectation/responses.js";
import type { Morphing, Rate } from "../../templates/inputs/effects.js";
import type { Morph } from "../description.js";
import type { Card, Uncertainty } from "./card.js";
import { blame, faultIn, type Line } from "./lines.js";
import type { ShapeFiles } from "./shape-files.js";

/** Combine leaves out the rate of a shape whose integrals are both within this of the nominal one. */
const SAME_INTEGRAL = 1e-3;

/** A histogram that a card names. */
export interface Shape {
  readonly histogram: DataArray;
  readonly values: Float64Array;
  readonly integral: number;
}

/** Finds the histograms of one channel by its card's `shapes` lines. All must have as many bins as the first. */
export class ChannelShapes {
  readonly #card: Card;
  readonly #channel: string;
  readonly #files: ShapeFiles;
  readonly #mass: string | undefined;
  first: Shape | undefined;

  constructor(card: Card, channel: string, files: ShapeFiles, mass: string | undefined) {
    this.#card = card;
    this.#channel = channel;
    this.#files = files;
    this.#mass = mass;
  }

  /** The line that says where a process's histograms are; none for a counting channel. */
  lineFor(process: string): Line | undefined {
    const keys = [this.#channel, "*"].flatMap((channel) => [`${process} ${channel}`, `* ${channel}`]);
    const line = keys.map((key) => this.#card.shapes.get(key)).find(Boolean);
    return line?.words[3] === "FAKE" ? undefined : line;
  }

  /** A histogram by the patterns of `line`: the nominal one, or that of a variation such as `scaleUp`. */
  async read(line: Line, process: string, variation?: string, blamed: Line = line): Promise<Shape> {
    const words = { CHANNEL: this.#channel, PROCESS: process, SYSTEMATIC: variation ?? "", MASS: this.#mass };
    const patterns = [line.words[3], line.words.at(variation === undefined ? 4 : 5)];
    const [file, path] = patterns.map((pattern) => {
      if (pattern === undefined)
        throw faultIn(line, `shapes has no pattern for variations, which line ${blamed.number} needs`);
      return pattern.replace(/\$(CHANNEL|PROCESS|SYSTEMATIC|MASS)/g, (_, word: keyof typeof words) => {
        if (words[word] === undefined)
          throw faultIn(line, "shapes has $MASS; give the option mass", "INVALID_ARGUMENT");
        return words[word];
      });
    });
    const histogram = await this.#files
      .histogram(file, path, this.first === undefined)
      .catch((cause) => Promise.reject(blame(blamed, cause)));
    const values = Float64Array.from(histogram.astype("float64").values);
    const shape = { histogram, values, integral: values.reduce((sum, value) => sum + value, 0) };
    this.first ??= shape;
    if (histogram.dims.some((dim) => !dim.endsWith("_bins")) || !Number.isFinite(shape.integral))
      throw faultIn(blamed, `${show(path)} must be one histogram of finite numbers`);
    if (String(histogram.shape) === String(this.first.histogram.shape)) return shape;
    const sizes = `${histogram.shape.join(" × ")} bins, and the rest of ${show(this.#channel)} ${this.first.histogram.shape.join(" × ")}`;
    throw faultIn(blamed, `${show(path)} has ${sizes}`, "MISMATCH");
  }
}

/** A `shape` or `shapeN` line's number for one column, and the histograms that it names. */
export interface Varied {
  readonly uncertainty: Uncertainty;
  readonly scale: number;
  readonly up: Shape;
  readonly down: Shape;
}

/** A template of `total` events and its morphs, all normalized alike. The changes of the integral become rates. */
export function morphed(
  shape: Shape,
  total: number,
  varied: readonly Varied[],
): { nominal: Float64Array; morphs: Morph[]; morphing: Morphing; rates: Rate[] } {
  const logarithmic = varied.at(0)?.uncertainty.kind === "shapeN";
  const normalized = ({ values, integral }: Shape): Float64Array => values.map((y) => (y * total) / integral);
  const given = normalized(shape);
  const positive = given.reduce((sum, y) => sum + Math.max(y, 0), 0);
  const nominal = logarithmic ? given.map((y) => (Math.max(y, 0) * total) / positive) : given;
  // A number s in the column makes θ act as s·θ does, and the least of them is where all the sides meet.
  const region = varied.reduce((least, { scale }) => Math.min(least, scale), 1);
  const [morphs, rates]: [Morph[], Rate[]] = [[], []];
  for (const { uncertainty, scale, ...sides } of varied) {
    const { line, name: parameter, kind } = uncertainty;
    if ((kind === "shapeN") !== logarithmic)
      throw faultIn(line, "one template cannot have both shape and shapeN", "UNSUPPORTED");
    const ratios = [sides.up, sides.down].map(({ integral }) => integral / shape.integral);
    if (!ratios.every((ratio) => ratio > 0))
      throw faultIn(line, `a histogram of ${show(parameter)} has no positive integral`);
    const [up, down] = [sides.up, sides.down].map((side) =>
      normalized(side).map((y, bin) => {
        if (!logarithmic) return nominal[bin] + scale * (y - nominal[bin]);
        return y > 0 && given[bin] > 0 ? nominal[bin] * (y / given[bin]) ** scale : nominal[bin];
      }),
    );
    if (nominal.some((y, bin) => y !== up[bin] || y !== down[bin])) morphs.push({ parameter, up, down });
    if (ratios.some((ratio) => Math.abs(ratio - 1) >= SAME_INTEGRAL))
      rates.push({ parameter, response: exponential(ratios[0] ** scale, ratios[1] ** scale, 0.5) });
  }
  const widths = new Map(
    varied.filter(({ scale }) => scale !== 1).map(({ uncertainty, scale }) => [uncertainty.name, region / scale]),
  );
  const morphing = {
    logarithmic,
    literal: true,
    width: region,
    widths,
    clipped: !logarithmic,
    renormalized: logarithmic,
  };
  return { nominal, morphs, morphing, rates };
}
