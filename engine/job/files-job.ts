import type { Attrs, Axis, DataArray } from "../../core.js";
import { displayName } from "../../io/sources/index.js";
import { commonType } from "../../src/array/convert/index.js";
import { Labelled, Variable, wrap } from "../../src/array/index.js";
import { selectAlong } from "../../src/array/select/index.js";
import { LabelAxis, NO_FLOW } from "../../src/axis/index.js";
import { sizeOf, XhistError } from "../../src/base/index.js";
import { binnedFrame, type Frame, framed, histogramName } from "../../src/histogram/index.js";
import { addCounts, placesOf, rowsOfPiece, zeroCounts } from "../task/counts.js";
import { plainAxis } from "../task/plain.js";
import { type Finding, methodOf, type Probe } from "../task/probes.js";
import { CUT } from "../task/query.js";
import type { Counts, FileDescription, InputFile, Query } from "../task/task.js";
import { checkAgreement, type Described } from "./agreement.js";
import { chooseBins, likelyBins, type Request, together } from "./choose-bins.js";
import { type Joined, joinFiles, sharingCoords } from "./join.js";
import { type PassScope, pass, type Skipped } from "./pass.js";
import type { Run } from "./run.js";

/** The options of `histogramFiles`, checked. */
export interface Settings {
  readonly query: Query;
  readonly requests: readonly Omit<Request, "dtype">[];
  readonly cutLabels: readonly string[] | undefined;
  readonly flow: boolean;
  readonly skip: boolean;
  readonly pieceBytes: number | undefined;
}

/** The passes of one job: over the files to plan it, over the pieces to choose its bins if need be, and to fill them. */
export class FilesJob {
  /** The files that count. */
  files: readonly Described[] = [];
  readonly skipped: string[] = [];
  readonly #run: Run;
  readonly #settings: Settings;
  /** Once a file has had a say in the bins, it is too late to skip it. */
  #maySkip: boolean;

  constructor(run: Run, settings: Settings) {
    this.#run = run;
    this.#settings = settings;
    this.#maySkip = settings.skip;
  }

  async histogram(files: readonly InputFile[]): Promise<DataArray> {
    await this.#describe(files);
    const axes = await this.#chooseAxes();
    return wrap(await this.#fill(axes.map((axis) => (this.#settings.flow ? axis : axis.withFlow(NO_FLOW)))));
  }

  get #scope(): PassScope {
    return { run: this.#run, query: this.#settings.query, files: this.files, skip: this.#maySkip };
  }

  get #pieces(): number {
    return this.files.reduce((sum, { pieces }) => sum + pieces.length, 0);
  }

  #without<T extends { readonly file: InputFile }>(files: readonly T[], skipped: Skipped): T[] {
    const lost = new Map(skipped);
    if (lost.size === files.length)
      throw new XhistError(skipped[0][1].code, `no file could be read: ${skipped[0][1].message}`);
    for (const k of lost.keys()) this.skipped.push(displayName(files[k].file.path));
    return files.filter((_, k) => !lost.has(k));
  }

  async #describe(given: readonly InputFile[]): Promise<void> {
    const { pieceBytes, requests } = this.#settings;
    const bins = sizeOf(requests.map(likelyBins));
    const files = given.map((file) => ({ file, pieces: [{}] }));
    const { total, skipped } = await pass<"describe", FileDescription, FileDescription[]>(
      { ...this.#scope, files },
      {
        task: (source) => ({ kind: "describe", source, pieceBytes, bins }),
        answerBytes: 2 ** 20,
        empty: [],
        add: (_, description) => description,
        commit(all, description) {
          all.push(sharingCoords(description, all.at(-1)));
          return all;
        },
      },
      () => undefined,
    );
    const described = this.#without(files, skipped).map(({ file }, k) => ({ ...total[k], file }));
    const filled = described.filter(({ pieces }) => pieces.length > 0);
    this.files = filled.length > 0 ? filled : described;
    checkAgreement(
      this.files,
      requests.map(({ name }) => name),
    );
  }

  async #survey(asked: readonly Probe[]): Promise<Finding[]> {
    const keys = asked.map((probe) => JSON.stringify(probe));
    const distinct = [...new Set(keys)];
    const probes = distinct.map((key) => asked[keys.indexOf(key)]);
    const combine = (first: Finding[], second: Finding[]): Finding[] =>
      probes.map((probe, k) => methodOf(probe).combine(first[k], second[k]));
    this.#run.expect(2 * this.#pieces);
    const { total, skipped } = await pass<"survey", Finding[], Finding[]>(this.#scope, {
      task: (source) => ({ kind: "survey", source, probes }),
      answerBytes: 2 ** 16 * probes.length,
      empty: probes.map((probe) => methodOf(probe).empty()),
      add: (own, findings) => (own ? combine(own, findings) : findings),
      commit: combine,
    });
    this.files = this.#without(this.files, skipped);
    this.#maySkip = false;
    return keys.map((key) => total[distinct.indexOf(key)]);
  }

  async #chooseAxes(): Promise<Axis[]> {
    const surveys = this.#settings.requests.map((request, k) => {
      // Files with a header alone have no types, so the bins say what the values would be.
      const untyped = this.files.every(({ names }) => names.length === 0);
      if (untyped && request.bins instanceof LabelAxis && request.bins.binType === "StrCategory")
        return chooseBins({ ...request, dtype: "string" }, k);
      const dtype = commonType(
        this.files.map(({ variables }) => variables[k].dtype),
        "bin",
      );
      return chooseBins({ ...request, dtype }, k);
    });
    const survey = together(surveys);
    let step = survey.next();
    while (!step.done) step = survey.next(await this.#survey(step.value));
    return step.value;
  }

  #withCuts<Grid extends Pick<Frame, "dims" | "shape">>(grid: Grid): Grid {
    const { cutLabels } = this.#settings;
    return cutLabels ? { ...grid, dims: [CUT, ...grid.dims], shape: [cutLabels.length, ...grid.shape] } : grid;
  }

  #frame(joined: Joined, axes: readonly Axis[]): Frame {
    const { cutLabels, requests } = this.#settings;
    const coords = new Map(joined.coords);
    if (cutLabels) coords.set(CUT, Variable.along(CUT, [...cutLabels], "string"));
    const attrs = requests.map(
      (_, k): Attrs =>
        Object.assign(
          {},
          ...[this.files.find(({ variables }) => variables[k].attrs.units !== undefined), this.files[0]].map(
            (file) => file?.variables[k].attrs,
          ),
        ),
    );
    return binnedFrame(
      { ...this.#withCuts(joined), coords },
      requests.map(({ name }) => name),
      axes,
      attrs,
    );
  }

  async #fill(axes: readonly Axis[]): Promise<Labelled> {
    const { files } = this;
    const { query, requests } = this.#settings;
    const joined = joinFiles(files);
    const frame = this.#frame(joined, axes);
    const [bins, plain] = [sizeOf(axes.map(({ extent }) => extent)), axes.map(plainAxis)];
    const zero = (grid: FileDescription | Joined): Counts =>
      zeroCounts(this.#withCuts(grid), bins, query.weights !== undefined);
    this.#run.expect(this.#pieces);
    const { total, skipped } = await pass<"fill", Counts, Counts>(this.#scope, {
      task: (source) => ({ kind: "fill", source, axes: plain }),
      answerBytes:
        16 * bins * files.reduce((most, file) => Math.max(most, rowsOfPiece(this.#withCuts(file), file.pieces[0])), 1),
      empty: zero(joined),
      add: (own, counts, k, piece) =>
        files[k].pieces.length === 1
          ? counts
          : addCounts(own ?? zero(files[k]), counts, placesOf(piece, counts.dims), bins),
      commit: (all, own, k) => addCounts(all, own, joined.places[k], bins),
    });
    const name = histogramName(
      requests.map((request) => request.name),
      false,
    );
    const whole = framed(frame, name, total.sums, total.squares ?? total.sums);
    this.files = this.#without(files, skipped);
    if (skipped.length === 0) return whole;

    // The labels that only skipped files had must go again.
    const [left, lost] = [joinFiles(this.files), new Map(skipped)];
    const before = joined.places.filter((_, k) => !lost.has(k));
    const { variable } = left.dims.reduce((array, dim, d) => {
      const picks = new Int32Array(left.shape[d]);
      left.places.forEach((places, k) => {
        for (const [i, place] of places.get(dim)?.entries() ?? []) picks[place] = before[k].get(dim)?.[i] ?? 0;
      });
      return selectAlong(array, dim, picks);
    }, whole);
    const { dims, coords } = this.#frame(left, axes);
    return new Labelled(variable.broadcast(dims), coords, name);
  }
}
