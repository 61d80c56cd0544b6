import { isDeepStrictEqual } from "node:util";
import { giveBack } from "../../io/codecs/index.js";
import type { Reader } from "../../io/index.js";
import { checkReaderOptions, openChecked } from "../../io/reader/index.js";
import { checkSignal, displayName, isUrl } from "../../io/sources/index.js";
import { variableFrom } from "../../src/array/convert/index.js";
import { blank, type DataArray, Labelled, NO_COORDS, type Variable, wrap } from "../../src/array/index.js";
import { type Axis, axisFrom, plainAxis } from "../../src/axis/index.js";
import { isFromHandler, onceEach, onWarning, printable, type Warning, XhistError } from "../../src/base/index.js";
import { useArrayKernels } from "../../src/buffer/simd/index.js";
import { useSpecialLocators } from "../../src/fill/special/index.js";
import {
  fillPart,
  type Inputs,
  measure,
  type PlainPart,
  readInputs,
  withGroups,
} from "../../src/histogram/filling/index.js";
import { useZones } from "../../src/time/index.js";
import { describe, inventory } from "./describe.js";
import { readExcerpt } from "./excerpt.js";
import { axisOfLabels } from "./keys.js";
import { type Operands, readOperands } from "./query.js";
import { confine } from "./root.js";
import type { Answers, Excerpt, Fault, FilePiece, HeldPiece, InputFile, Outcome, Task } from "./task.js";

// A thread loads no entry.
useArrayKernels();
useSpecialLocators();
useZones();

/** Pieces come in file order, so one open file serves a job; the second is for another job beside it. Each companion adds as many. */
const OPEN_FILES = 2;

function inputsOf({ variables, sample, weights, where, dims, nan }: Operands): Inputs {
  const array = (variable: Variable, name?: string): DataArray => wrap(new Labelled(variable, NO_COORDS, name));
  return readInputs(
    variables.map((variable, k) => array(variable, `variable ${k}`)),
    { weights: weights && array(weights), where: where && array(where), dims, nan },
    sample ? [array(sample, "sample")] : [],
  );
}

/** The keys of a file's piece bring their labels, and so count as further axes of its part rather than as kept dims. */
function filled(operands: Operands, axes: readonly Axis[], labelled: boolean): PlainPart {
  const { keys } = operands;
  const part = fillPart(keys.length > 0 ? withGroups(inputsOf(operands), keys) : inputsOf(operands), axes);
  if (keys.length === 0 || !labelled) return part;
  const grown = [...keys.map(({ labels }) => plainAxis(axisOfLabels(labels))), ...part.grown];
  return { ...part, dims: part.dims.slice(0, -keys.length), shape: part.shape.slice(0, -keys.length), grown };
}

function heldOperands({ variables, weights, where, groups = [], dims, nan }: HeldPiece): Operands {
  return {
    variables: variables.map(variableFrom),
    keys: groups.map(([dim, codes, count]) => ({ dim, codes: variableFrom(codes), labels: blank([dim], [count]) })),
    weights: weights && variableFrom(weights),
    where: where && variableFrom(where),
    dims,
    nan,
  };
}

/** A reader blames its file for whatever goes wrong in it, so any other error lies with the task. */
function faultOf(error: unknown, { source }: Task): Fault {
  const { code, message } =
    error instanceof XhistError ? error : new XhistError("INVALID_ARGUMENT", printable(String(error)));
  const name = "file" in source ? displayName(source.file.path) : "";
  return { code, message: message.includes(name) ? message : `in ${name}: ${message}` };
}

/** Does tasks, one at a time. It is the same on every thread and machine. */
export class Performer {
  readonly #readers: Map<string, Reader> = new Map();
  /** The latest part of each companion. One without a time, such as the cells' volumes, serves piece after piece. */
  readonly #excerpts: Map<string, readonly [unknown, Variable]> = new Map();
  #last: Promise<unknown> = Promise.resolve();
  /** Ends the requests of all open readers, when the job of the task at hand is over. */
  #stop: AbortController = new AbortController();
  /** The version of each URL that is open, and of those that the task at hand has read. */
  readonly #versionOf: WeakMap<Reader, string> = new WeakMap();
  #versions: [string, string][] = [];

  /** With a `root`, files outside it are refused. It rejects only with what a function of the user's throws. */
  perform(task: Task, root?: string, signal?: AbortSignal): Promise<Outcome> {
    return this.#inTurn(async () => {
      const stop = (): void => this.#stop.abort();
      signal?.addEventListener("abort", stop);
      this.#versions = [];
      try {
        checkSignal(signal);
        return { answer: await this.#answer(task, root), versions: this.#versions };
      } catch (error) {
        const custom = task.kind === "fill" && task.axes.some((axis) => "custom" in axis);
        if (isFromHandler(error) || (custom && !(error instanceof XhistError))) throw error;
        return { fault: faultOf(error, task) };
      } finally {
        signal?.removeEventListener("abort", stop);
        if (this.#stop.signal.aborted) await this.#keepOpen(0).then(() => (this.#stop = new AbortController()));
      }
    });
  }

  /** The same on a thread of its own, where no user's handler is: the warnings go into the outcome. */
  performApart(task: Task, root?: string, signal?: AbortSignal): Promise<Outcome> {
    const warnings: Warning[] = [];
    const listening = this.#inTurn(async () => onWarning(onceEach((warning) => warnings.push(warning))));
    const outcome = this.perform(task, root, signal);
    return this.#inTurn(async () => {
      (await listening)();
      return { ...(await outcome), warnings };
    });
  }

  /** Closes the files that are open, once the tasks given so far are done. More tasks may follow. */
  release(): Promise<void> {
    return this.#inTurn(() => this.#keepOpen(0));
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => undefined);
    return result;
  }

  async #keepOpen(most: number): Promise<void> {
    if (most === 0) this.#excerpts.clear();
    for (const [key, reader] of this.#readers) {
      if (this.#readers.size <= most) return;
      this.#readers.delete(key);
      await reader.close().catch(() => undefined);
    }
  }

  async #open({ query, supply }: FilePiece, file: InputFile, root: string | undefined): Promise<Reader> {
    const key = JSON.stringify([file, query.reader, query.wanted, root]);
    let reader = this.#readers.get(key);
    this.#readers.delete(key);
    if (reader === undefined) {
      await this.#keepOpen(OPEN_FILES * (1 + (supply?.excerpts.length ?? 0)) - 1);
      if (root !== undefined) await confine(file.path, query.reader.group, root);
      checkReaderOptions(query.reader, [], "reader");
      let version: string | undefined;
      const onVersion = (seen: string): string => (version = seen);
      const within = root !== undefined && isUrl(root) ? root : undefined;
      reader = await openChecked(file.path, {
        ...query.reader,
        wanted: query.wanted,
        tentative: true,
        signal: this.#stop.signal,
        within,
        onVersion,
      });
      if (version !== undefined) this.#versionOf.set(reader, version);
    }
    const version = this.#versionOf.get(reader);
    if (version !== undefined) this.#versions.push([file.path, version]);
    this.#readers.set(key, reader);
    return reader;
  }

  async #read(source: FilePiece, root: string | undefined): Promise<Operands> {
    const open = (file: InputFile): Promise<Reader> => this.#open(source, file, root);
    const fetch = async (name: string, excerpt: Excerpt): Promise<Variable> => {
      const [identity, last] = [[excerpt, source.query.reader, root], this.#excerpts.get(name)];
      const values = last && isDeepStrictEqual(last[0], identity) ? last[1] : await readExcerpt(name, excerpt, open);
      this.#excerpts.set(name, [identity, values]);
      return values;
    };
    for (const name of this.#excerpts.keys())
      if (!source.supply?.excerpts.some(([own]) => own === name)) this.#excerpts.delete(name);
    return readOperands(source, await open(source.file), fetch);
  }

  async #answer(task: Task, root: string | undefined): Promise<Answers[Task["kind"]]> {
    if (task.kind === "inventory" || task.kind === "describe") {
      const reader = await this.#open(task.source, task.source.file, root);
      return task.kind === "describe" ? describe(task, reader) : inventory(reader);
    }
    const { source } = task;
    const operands = "file" in source ? await this.#read(source, root) : heldOperands(source);
    const answer =
      task.kind === "survey"
        ? measure(inputsOf(operands).samples, task.probes)
        : filled(operands, task.axes.map(axisFrom), "file" in source);
    operands.own?.forEach(giveBack);
    return answer;
  }
}
