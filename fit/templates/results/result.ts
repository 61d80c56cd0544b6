import { type DataArray, type Dataset, XhistError } from "../../../core.js";
import { list, printable, unknownName } from "../../../src/base/index.js";
import { FitResult } from "../../result.js";
import { type ImpactOptions, impactsOn } from "./impacts.js";
import { type Mapped, type Mapping, mapExpectation } from "./map.js";
import { type FitRecord, type Prediction, postfitOf, predictAfter, predictBefore } from "./postfit.js";

/** What a channel expects, as histograms. */
export interface ChannelExpectation {
  /** The sum of the processes. Its `variances` give the uncertainty band. */
  readonly total: DataArray;
  readonly processes: Readonly<Record<string, DataArray>>;
}

/** One channel of a template fit. */
export interface FittedChannel {
  readonly masked: boolean;
  /** The counts that were fitted, which may be Asimov data or a toy. A masked channel may have none. */
  readonly data: DataArray | undefined;
  /** The expectation at the nominal parameters, with the variance that the constraints allow. */
  readonly prefit: ChannelExpectation;
  /** The expectation at the minimum, with the variance that the fit leaves. */
  readonly postfit: ChannelExpectation;
}

/** The result of {@link TemplateModel.fit}. */
export class TemplateFit extends FitResult {
  /** The parameters that scale processes: the usual subjects of `impacts`. */
  readonly strengths: readonly string[];
  /** What looks wrong in the model's inputs. */
  readonly warnings: readonly string[];
  readonly #record: FitRecord;
  #pulls: Dataset | undefined;
  #channels: Readonly<Record<string, FittedChannel>> | undefined;

  /** @internal */
  constructor(record: FitRecord, { strengths, warnings }: Pick<TemplateFit, "strengths" | "warnings">) {
    super(record.fitted);
    this.strengths = strengths;
    this.warnings = warnings;
    this.#record = record;
  }

  /**
   * How far each constrained parameter has moved from the centre of its constraint, in units of that constraint.
   * The `variances` are what the fit leaves, in the same units.
   */
  get pulls(): Dataset {
    if (this.#pulls !== undefined) return this.#pulls;
    const { blueprint, fitted, measurements, parameters } = this.#record;
    const rows = fitted.solutions.map(({ estimate, atLimit }, step) => {
      if (estimate === undefined) return undefined;
      const { x, covariance } = estimate;
      const { constraints } = measurements[step];
      return {
        pulls: constraints.map(({ index, mean, sigma }) => (x[index] - mean) / sigma),
        variances: constraints.map(({ index, sigma }) =>
          atLimit?.[index] ? Number.NaN : covariance[index * x.length + index] / sigma ** 2,
        ),
      };
    });
    const names = parameters.filter(({ constraint }) => constraint !== undefined).map(({ name }) => name);
    this.#pulls = blueprint.steps.dataset(
      names,
      rows.map((row) => row?.pulls),
      rows.map((row) => row?.variances),
    );
    return this.#pulls;
  }

  /**
   * What each other parameter adds to the error of `poi`, with `stat` for the data and `binByBinStat` for the
   * templates. Single impacts have the sign of the correlation; the others are positive.
   */
  impacts(poi: string, options: ImpactOptions = {}): Dataset {
    return impactsOn(this.#record, poi, options);
  }

  /**
   * The values and covariance of any function of the expected histograms, those of masked channels too.
   *
   * @example
   * model.fit().map(({ sr }) => sr.hist.normalize());
   */
  map(mapping: Mapping): Mapped {
    return mapExpectation(this.#record, mapping);
  }

  /** Each channel's data, and its expectation before and after the fit. */
  get channels(): Readonly<Record<string, FittedChannel>> {
    if (this.#channels !== undefined) return this.#channels;
    const record = this.#record;
    const { measurements, blueprint } = record;
    const { steps } = blueprint;
    const before: Prediction[] = [];
    const after = measurements.map((_, step) => {
      before.push(predictBefore(record, step));
      const postfit = postfitOf(record, step);
      return postfit && predictAfter(postfit);
    });
    const channels = blueprint.channels.map(
      ({ name, masked, offset, binning: { inner, size }, templates, data }, c) => {
        const own = (all: Float64Array | undefined): Float64Array | undefined => all?.subarray(offset, offset + size);
        const label = (predictions: readonly (Prediction | undefined)[]): ChannelExpectation => ({
          total: steps.stack(
            predictions.map((each) => own(each?.total)),
            inner,
            predictions.map((each) => own(each?.variances)),
          ),
          processes: Object.fromEntries(
            templates.map(({ process }, p) => [
              process,
              steps.stack(
                predictions.map((each) => each?.yields[c][p]),
                inner,
              ),
            ]),
          ),
        });
        const counts = steps.stack(
          measurements.map(({ counts }) => own(counts)),
          inner,
          measurements.map(({ counts, variances }) => own(variances ?? counts)),
        );
        const channel: FittedChannel = {
          masked,
          data: masked && data === undefined ? undefined : counts,
          prefit: label(before),
          postfit: label(after),
        };
        return [name, channel] as const;
      },
    );
    this.#channels = Object.fromEntries(channels);
    return this.#channels;
  }

  /** The fitted histogram of the channel named, or of the only one, with its `variances`. */
  expected(channel?: string): DataArray {
    const names = Object.keys(this.channels);
    if (channel === undefined && names.length > 1)
      throw new XhistError("AMBIGUOUS", `expected needs the name of a channel: ${list(names)}`);
    if (channel !== undefined && !names.includes(channel)) throw unknownName("channel", channel, "the model", names);
    return this.channels[channel ?? names[0]].postfit.total;
  }

  override toString(): string {
    const more = this.warnings.length > 10 ? [`… and ${this.warnings.length - 10} more in warnings`] : [];
    return [
      super.toString(),
      ...this.warnings.slice(0, 10).map((warning) => `Warning: ${printable(warning)}`),
      ...more,
    ].join("\n");
  }
}
