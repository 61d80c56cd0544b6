import { isDeepStrictEqual } from "node:util";
import type { Axis, DataArray } from "../../core.js";
import type { Piece } from "../../io/conventions/index.js";
import { displayName } from "../../io/sources/index.js";
import { commonType, type PlainVariable, variableFrom } from "../../src/array/convert/index.js";
import { Labelled, Variable, wrap } from "../../src/array/index.js";
import { selectAlong } from "../../src/array/select/index.js";
import { EdgeAxis, LabelAxis, plainAxis, settled } from "../../src/axis/index.js";
import { sizeOf, warn, XhistError } from "../../src/base/index.js";
import { upTo } from "../../src/buffer/index.js";
import {
  addPart,
  type BinRequest,
  type Finding,
  grownOver,
  mergeFindings,
  noFindings,
  type PlainPart,
  type Probe,
  type Survey,
  startingAxis,
  together,
} from "../../src/histogram/filling/index.js";
import {
  type Binning,
  COUNTS,
  type Frame,
  framed,
  histogramName,
  newBinning,
  partFrame,
  relabel,
  Total,
  WEIGHTED_COUNTS,
} from "../../src/histogram/index.js";
import { scaleOf } from "../../src/time/index.js";
import { CUT } from "../task/query.js";
import { type FileDescription, type InputFile, type Query, rowsOfPiece } from "../task/task.js";
import { checkAgreement, type Described, timesToConvert } from "./agreement.js";
import { type PassScope, pass, type Skipped } from "./pass.js";
import { addPiece, asPart, type HeldParts, holdPart } from "./piece-total.js";
import type { Run } from "./run.js";

/** The options of `histogramFiles`, checked. */
export interface Settings {
  readonly query: Query;
  readonly requests: readonly Pick<BinRequest, "name" | "bins" | "range">[];
  readonly cutLabels: readonly string[] | undefined;
  readonly flow: boolean;
  readonly skip: boolean;
  readonly pieceBytes: number | undefined;
}

/** About how many bins there will be, before any data is seen. */
function likelyBins({ bins }: Pick<BinRequest, "bins">): number {
  if (typeof bins !== "object" || bins === null) return Number(bins) || 10;
  return ("size" in bins ? bins.size : bins.length) || 10;
}

/** Edges are settled before the fill. Categories need no pass of their own, since the total takes them by label. */
function* axisToFill(request: BinRequest): Survey<Axis> {
  const axis = yield* startingAxis(request);
  return axis instanceof EdgeAxis ? yield* grownOver(axis, request.variable) : axis;
}

/** A description that shares the coordinates which it has in common with `other`, so that a thousand files hold one grid. */
function sharingCoords(description: FileDescription, other: FileDescription | undefined): FileDescription {
  const known = new Map(other?.coords);
  const coords = description.coords.map(
    ([name, own]) => [name, isDeepStrictEqual(known.get(name), own) ? (known.get(name) ?? own) : own] as const,
  );
  return { ...description, coords };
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

  constructor(run: Run, settings: Settings) {
    this.#run = run;
    this.#settings = settings;
    this.#maySkip = settings.skip;
    this.#query = settings.query;
  }

  async histogram(files: readonly InputFile[]): Promise<DataArray> {
    await this.#describe(files);
    return wrap(await this.#fill(await this.#chooseAxes()));
  }

  get #scope(): PassScope {
    return { run: this.#run, query: this.#query, files: this.files, skip: this.#maySkip };
  }

  get #pieces(): number {
    return this.files.reduce((sum, { pieces }) => sum + pieces.length, 0);
  }

  #without<T extends { readonly file: InputFile }>(files: readonly T[], skipped: Skipped): T[] {
    const lost = new Map(skipped);
    if (lost.size === files.length)
      throw new XhistError(skipped[0][1].code, `no file could be read: ${skipped[0][1].message}`);
    for (const [k, { message }] of lost) {
      this.skipped.push(displayName(files[k].file.path));
      warn("LEFT_OUT", `left out 1 file that could not be read: ${message}`);
    }
    return files.filter((_, k) => !lost.has(k));
  }

  async #describe(given: readonly InputFile[]): Promise<void> {
    const { pieceBytes, requests } = this.#settings;
    const bins = sizeOf(requests.map(likelyBins));
    const files = given.map((file) => ({ file, pieces: [{}] }));
    let all: FileDescription[] = [];
    const skipped = await pass<"describe", FileDescription, FileDescription[]>(
      { ...this.#scope, files },
      {
        task: (source) => ({ kind: "describe", source, pieceBytes, bins }),
        answerBytes: 2 ** 20,
        add: (_, description) => description,
        commit: (description) => all.push(sharingCoords(description, all.at(-1))),
        save: () => all,
        restore(saved) {
          all = saved;
        },
      },
      () => undefined,
    );
    const described = this.#without(files, skipped).map(({ file }, k) => ({ ...all[k], file }));
    const filled = described.filter(({ pieces }) => pieces.length > 0);
    this.files = filled.length > 0 ? filled : described;
    checkAgreement(
      this.files,
      requests.map(({ name }) => name),
      this.#query.reader.timezone === "file",
    );
    this.#query = { ...this.#query, times: timesToConvert(this.files) };
  }

  async #survey(probes: readonly Probe[]): Promise<Finding[]> {
    let all = noFindings(probes);
    this.#run.expect(2 * this.#pieces);
    const skipped = await pass<"survey", Finding[], Finding[]>(this.#scope, {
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
    });
    this.files = this.#without(this.files, skipped);
    this.#maySkip = false;
    return all;
  }

  async #chooseAxes(): Promise<Axis[]> {
    const { requests, flow } = this.#settings;
    const surveys = requests.map((request, k) => {
      // Files with a header alone have no types, so the bins say what the values would be.
      const untyped = this.files.every(({ names }) => names.length === 0);
      if (untyped && request.bins instanceof LabelAxis && request.bins.binType === "StrCategory")
        return axisToFill({ ...request, variable: k, flow, dtype: "string", scale: undefined });
      const infos = this.files.map(({ variables }) => variables[k]);
      const scale = scaleOf(infos[0]);
      const dtypes = infos.map(({ dtype }) =>
        scale?.dates ? "datetime" : dtype === "datetime" && scale ? "float64" : dtype,
      );
      return axisToFill({ ...request, variable: k, flow, dtype: commonType(dtypes, "bin"), scale });
    });
    const survey = together(surveys);
    let step = survey.next();
    while (!step.done) step = survey.next(await this.#survey(step.value));
    return step.value;
  }

  /** The kept dims of each file, after that of the cuts. Files that share a coordinate share its Variable. */
  #frames(): Frame[] {
    const { cutLabels } = this.#settings;
    const cuts = cutLabels ? [[CUT, Variable.along(CUT, [...cutLabels], "string")] as const] : [];
    const revived = new Map<PlainVariable, Variable>();
    return this.files.map(({ dims, shape, coords }) => {
      const own = coords.map(([name, plain]) => {
        const coordinate = revived.get(plain) ?? variableFrom(plain);
        revived.set(plain, coordinate);
        return [name, coordinate] as const;
      });
      return {
        dims: cutLabels ? [CUT, ...dims] : dims,
        shape: cutLabels ? [cutLabels.length, ...shape] : shape,
        coords: new Map([...own, ...cuts]),
      };
    });
  }

  #binnings(axes: readonly Axis[]): Binning[] {
    return this.#settings.requests.map(({ name }, k) => {
      const measured = this.files.find(
        ({ variables }) => variables[k].attrs.units !== undefined || scaleOf(variables[k]),
      );
      const axis = axes[k] instanceof EdgeAxis ? settled(axes[k]) : axes[k];
      return newBinning(name, axis, { ...measured?.variables[k].attrs, ...this.files[0].variables[k].attrs });
    });
  }

  /** An empty total with the labels of all these files, in order. */
  #totalOf(frames: readonly Frame[], binnings: readonly Binning[]): Total {
    const pooling = this.#settings.query.weights === undefined ? COUNTS : WEIGHTED_COUNTS;
    const total = new Total(partFrame(frames[0], binnings), pooling, "files");
    for (const frame of frames.slice(1)) total.place(partFrame(frame, binnings));
    total.settle();
    return total;
  }

  async #fill(axes: readonly Axis[]): Promise<Labelled> {
    const [files, frames, binnings] = [this.files, this.#frames(), this.#binnings(axes)];
    const total = this.#totalOf(frames, binnings);
    const plain = binnings.map(({ axis }) => plainAxis(axis));
    const bins = sizeOf(axes.map(({ extent }) => extent || 10));
    const rows = files.reduce((most, { pieces }, k) => Math.max(most, rowsOfPiece(frames[k], pieces[0])), 1);
    const add = (part: PlainPart, k: number, piece: Piece): void =>
      addPiece(total, part, total.findKept(frames[k]), piece, binnings);
    this.#run.expect(this.#pieces);
    const skipped = await pass<"fill", HeldParts, PlainPart>(this.#scope, {
      task: (source) => ({ kind: "fill", source, axes: plain }),
      answerBytes: 16 * bins * rows,
      add: (held = { parts: [], bytes: 0 }, part, k, piece) => {
        if (this.#maySkip) return holdPart(held, piece, part, frames[k], binnings);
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
    this.files = this.#without(files, skipped);
    total.settle();
    const [sums, squares = sums] = total.fields;
    const name = histogramName(
      binnings.map(({ variable }) => variable),
      false,
    );
    const grown = total.binnings.map((own, k) => (axes[k] instanceof EdgeAxis ? { ...own, axis: axes[k] } : own));
    const counts = framed(total.frame(), name, sums, squares);
    const whole = relabel(counts, counts.variable, grown);
    if (skipped.length === 0) return whole;

    // The labels that only skipped files had must go again.
    const { dims, coords } = this.#totalOf(this.#frames(), grown).frame();
    const kept = dims.slice(0, -axes.length);
    const slots = total.findKept({ dims: kept, shape: kept.map((dim) => whole.variable.sizeAlong(dim)), coords });
    const { variable } = [...slots].reduce((array, [dim, picks]) => selectAlong(array, dim, picks), whole);
    return new Labelled(variable.broadcast(dims), coords, name);
  }
}
