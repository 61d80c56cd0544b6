import type { Axis } from "../../core.js";
import type { Piece } from "../../io/conventions/index.js";
import type { PartOptions } from "../../io/index.js";
import { displayName } from "../../io/sources/index.js";
import type { Labelled } from "../../src/array/index.js";
import { plainAxis } from "../../src/axis/index.js";
import { sizeOf, warn, XhistError } from "../../src/base/index.js";
import { upTo } from "../../src/buffer/index.js";
import {
  addPart,
  type Extent,
  type Finding,
  mergeFindings,
  noFindings,
  type PlainPart,
  type Probe,
} from "../../src/histogram/filling/index.js";
import type { Placement } from "../../src/histogram/index.js";
import { scaleOf } from "../../src/time/index.js";
import { type InputFile, type Query, rowsOfPiece } from "../task/task.js";
import { checkAgreement, type Described, timesToConvert } from "./agreement.js";
import { binningsFor, likelyBins, type Request, surveyAxes } from "./axes.js";
import type { HeldArray } from "./joining/held.js";
import { Joining } from "./joining/joining.js";
import { holdingsOf } from "./joining/sources.js";
import { keyBinnings, withKeyDims } from "./keyed.js";
import { warnOfOverlaps } from "./overlaps.js";
import { type PassScope, pass, type Skipped } from "./pass.js";
import { addPiece, asPart, type HeldParts, holdPart } from "./piece-total.js";
import { askEach } from "./planning.js";
import { emptyTotal, fieldsOfTotal, framesOf, poolingOf } from "./result.js";
import type { Run } from "./run.js";

/** The options of `histogramFiles`, checked. */
export interface Settings {
  readonly query: Query;
  readonly requests: readonly Request[];
  readonly held: readonly HeldArray[];
  readonly part: PartOptions | undefined;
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
  #query: Query;
  #joining: Joining | undefined;

  constructor(run: Run, settings: Settings) {
    this.#run = run;
    this.#settings = settings;
    this.#maySkip = settings.skip;
    this.#query = settings.query;
  }

  /** Runs the job. It gives what its bins hold: the counts, Σw and Σw², or the fields of a profile. */
  async fields(files: readonly InputFile[]): Promise<Labelled[]> {
    await this.#plan(files);
    await this.#findEarliest();
    return this.#fill(await this.#chooseAxes());
  }

  /** All the files whose values are in the result. */
  get read(): InputFile[] {
    return [...this.files.map(({ file }) => file), ...(this.#joining?.companions ?? [])];
  }

  get #scope(): PassScope {
    return {
      run: this.#run,
      query: this.#query,
      files: this.files,
      skip: this.#maySkip,
      context: this.#run.runner.ledger && this.#joining?.context,
    };
  }

  get #pieces(): number {
    return this.files.reduce((sum, { pieces }) => sum + pieces.length, 0);
  }

  #noteSkipped(files: readonly InputFile[], skipped: Skipped): void {
    if (skipped.length === files.length)
      throw new XhistError(skipped[0][1].code, `no file could be read: ${skipped[0][1].message}`);
    for (const [k, { message }] of skipped) {
      this.skipped.push(displayName(files[k].path));
      warn("LEFT_OUT", `left out 1 file that could not be read: ${message}`);
    }
  }

  #leaveOut(skipped: Skipped): void {
    const lost = new Map(skipped);
    this.#noteSkipped(
      this.files.map(({ file }) => file),
      skipped,
    );
    this.files = this.files.filter((_, k) => !lost.has(k));
  }

  /** Most jobs find all their names in each file, and need only one look at it. */
  async #plan(given: readonly InputFile[]): Promise<void> {
    const { held, part } = this.#settings;
    if (held.length === 0 && part === undefined) {
      try {
        return await this.#describe(given);
      } catch (error) {
        if (given.length === 1 || !(error instanceof XhistError) || error.code !== "UNKNOWN_NAME") throw error;
      }
    }
    const [inventories, skipped] = await askEach(this.#scope, given, (source) => ({ kind: "inventory", source }));
    this.#noteSkipped(given, skipped);
    this.#joining = new Joining(holdingsOf(inventories), this.#query, held, part ?? {}, skipped.length === 0);
    this.#query = this.#joining.query;
    await this.#describe(this.#joining.files);
  }

  async #describe(given: readonly InputFile[]): Promise<void> {
    const { pieceBytes, requests } = this.#settings;
    const bins = sizeOf(requests.map(likelyBins));
    const [found, skipped] = await askEach(this.#scope, given, (source) => ({
      kind: "describe",
      source,
      pieceBytes,
      bins,
      several: given.length > 1,
    }));
    this.#noteSkipped(given, skipped);
    const described = found.map((own) => this.#joining?.adjusted(own) ?? own);
    const filled = described.filter(({ pieces }) => pieces.length > 0);
    this.files = filled.length > 0 ? filled : described;
    checkAgreement(
      this.files,
      [...requests.map(({ name }) => name), "the sample"],
      this.#query.reader.timezone === "file",
    );
    warnOfOverlaps(this.files);
    this.#query = { ...this.#query, times: timesToConvert(this.files) };
  }

  async #survey(probes: readonly Probe[], query: Query = { ...this.#query, keys: undefined }): Promise<Finding[]> {
    let all = noFindings(probes);
    this.#run.expect(2 * this.#pieces);
    const skipped = await pass<"survey", Finding[], Finding[]>(
      { ...this.#scope, query },
      {
        task: (source) => ({ kind: "survey", source, probes }),
        answerBytes: 2 ** 16 * probes.length,
        add: (own, findings) => (own ? mergeFindings(probes, own, findings) : findings),
        commit(own) {
          all = mergeFindings(probes, all, own);
        },
        save: () => all,
        restore(saved) {
          all = saved;
        },
      },
    );
    this.#leaveOut(skipped);
    this.#maySkip = false;
    return all;
  }

  /** Multiples of a period count from the earliest time of all the data, whatever the conditions. */
  async #findEarliest(): Promise<void> {
    const { keys = [], lookups = [] } = this.#query;
    const periods = [...keys, ...lookups.flatMap(([, own]) => own)].flatMap((key) =>
      "named" in key && typeof key.named !== "string" ? Object.entries(key.named) : [],
    );
    const earliest: [string, number][] = [];
    for (const name of new Set(periods.flatMap(([own, period]) => (/\d/.test(period) ? own : [])))) {
      const info = new Map([...(this.#query.foreign ?? []), ...this.files[0].names]).get(name);
      const none = {
        sample: undefined,
        keys: undefined,
        weights: undefined,
        where: undefined,
        cuts: undefined,
        dims: undefined,
      };
      const probe: Probe = { kind: "extent", variable: 0, low: -Number.MAX_VALUE, high: Number.MAX_VALUE };
      const [{ least }] = (await this.#survey([probe], { ...this.#query, ...none, variables: [name] })) as Extent[];
      if (info && least < Infinity) earliest.push([name, scaleOf(info)?.instant(least) ?? least]);
    }
    if (earliest.length > 0) this.#query = { ...this.#query, earliest };
  }

  async #chooseAxes(): Promise<Axis[]> {
    const { requests, flow } = this.#settings;
    const survey = surveyAxes(requests, this.#query.variables, this.files, flow);
    let step = survey.next();
    while (!step.done) step = survey.next(await this.#survey(step.value));
    return step.value;
  }

  async #fill(axes: readonly Axis[]): Promise<Labelled[]> {
    const [query, { cutLabels, requests }] = [this.#query, this.#settings];
    const [frames, binned] = [framesOf(this.files, cutLabels), binningsFor(requests, axes, this.files)];
    const binnings = [...keyBinnings(query), ...binned];
    const total = emptyTotal(frames, binnings, poolingOf(query));
    const plain = binned.map(({ axis }) => plainAxis(axis));
    const bins = sizeOf(binnings.map(({ axis }) => axis.extent || 10));
    const rows = this.files.reduce((most, { pieces }, k) => Math.max(most, rowsOfPiece(frames[k], pieces[0])), 1);
    // A file's labels are found once for all its pieces, which come in order.
    let last: { k: number; slots: Placement } | undefined;
    const add = (part: PlainPart, k: number, piece: Piece): void => {
      if (last?.k !== k) last = { k, slots: total.findKept(frames[k]) };
      addPiece(total, part, last.slots, piece, binnings);
    };
    this.#run.expect(this.#pieces);
    const skipped = await pass<"fill", HeldParts, PlainPart>(this.#scope, {
      task: (source) => ({ kind: "fill", source, axes: plain }),
      answerBytes: 8 * Math.max(2, total.pooling.empty.length) * bins * rows,
      add: (held = { parts: [], bytes: 0 }, part, k, piece) => {
        if (this.#maySkip) return holdPart(held, piece, part, frames[k], binnings, total.pooling);
        add(part, k, piece);
        return held;
      },
      commit({ parts }, k) {
        for (const [piece, part] of parts) add(part, k, piece);
      },
      save: () => asPart(total),
      restore: (saved) =>
        addPart(total, saved, new Map(saved.dims.map((dim, d) => [dim, upTo(saved.shape[d])])), binnings),
    });
    this.#leaveOut(skipped);
    const left = skipped.length > 0 ? framesOf(this.files, cutLabels) : undefined;
    return fieldsOfTotal(total, axes, left).map((field, k) =>
      withKeyDims(this.#joining?.selection.arranged(field) ?? field, query, this.files, total.pooling.empty[k]),
    );
  }
}
