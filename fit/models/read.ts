import { XhistError } from "../../core.js";
import {
  decodeText,
  decodeUnicode,
  gunzip,
  isGzip,
  MAX_JSON,
  markedEncoding,
  parseJson,
} from "../../io/codecs/index.js";
import { guarded, locate, type Place, type Source } from "../../io/sources/index.js";
import { checkLimit, checkOptions, mustBe } from "../../src/base/index.js";
import { Blueprint } from "../templates/blueprint.js";
import { TemplateModel } from "../templates/model.js";
import { parseCard } from "./combine/card.js";
import { describeCard } from "./combine/model.js";
import { ShapeFiles } from "./combine/shape-files.js";
import { type Description, designFrom } from "./description.js";
import type { OpenModelOptions } from "./options.js";
import { describeWorkspace } from "./pyhf/model.js";

const OPTIONS: readonly string[] = ["measurement", "interpolation", "mass", "signals", "masked", "params"];

function refuse(options: OpenModelOptions, names: readonly (keyof OpenModelOptions)[], kind: string): void {
  const stray = names.find((name) => options[name] !== undefined);
  if (stray !== undefined) throw new XhistError("INVALID_ARGUMENT", `it is ${kind}, which takes no ${stray}`);
}

/** The bytes of a model's file, unpacked if they are gzipped. */
async function bytesAt(place: Place): Promise<Uint8Array> {
  const file = await place.file();
  if (file === undefined) throw new XhistError("NOT_FOUND", "it is a folder, or there is no such file");
  try {
    const plain = isGzip(await file.read(0, Math.min(file.size, 4))) ? await gunzip(file, {}) : file;
    checkLimit(plain.size, MAX_JSON, "bytes", "a model is a pyhf workspace or a Combine datacard");
    return await plain.read(0, plain.size);
  } finally {
    await file.close();
  }
}

/** Undefined for bytes that are no text. */
function textOf(bytes: Uint8Array): string | undefined {
  if (markedEncoding(bytes) !== undefined) return decodeUnicode(bytes);
  return bytes.includes(0) ? undefined : decodeText(bytes);
}

function isJson(text: string): boolean {
  return /^\s*[{[]/.test(text);
}

/** A file that may hold a model. */
export interface ModelFile {
  readonly source: Source;
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Undefined if it is binary. */
  readonly text: string | undefined;
}

export async function readModelFile(source: Source): Promise<ModelFile> {
  const place = await locate(source, {});
  return guarded("read", place.name, async () => {
    const bytes = await bytesAt(place);
    return { source, name: place.name, bytes, text: textOf(bytes) };
  });
}

/** Whether a file is meant as a workspace or a card, sound or not. */
export function holdsModel({ text = "" }: ModelFile): boolean {
  const sign = isJson(text) ? /"(channels|measurements|patches)"\s*:\s*\[/ : /^[ \t]*(imax|bin|shapes|rate)[ \t]/m;
  return sign.test(text);
}

async function describe(
  { bytes, text }: ModelFile,
  files: ShapeFiles,
  options: OpenModelOptions,
): Promise<Description> {
  if (text === undefined)
    throw new XhistError(
      "INVALID_FILE",
      "it is binary; a model is a pyhf workspace in JSON, or a Combine datacard in text",
    );
  if (isJson(text)) {
    refuse(options, ["mass", "signals"], "a pyhf workspace");
    return describeWorkspace(parseJson(bytes, "the workspace"), options);
  }
  refuse(options, ["measurement", "interpolation"], "a Combine datacard");
  return describeCard(parseCard(text), files, options).finally(() => files.close());
}

/** The model in a workspace or a card, and the further files that it was read from. */
export async function modelOf(
  file: ModelFile,
  options: OpenModelOptions,
): Promise<{ model: TemplateModel; files: readonly string[] }> {
  checkOptions(options, OPTIONS, "openModel");
  const { masked = [], params = {} } = options;
  if (!Array.isArray(masked)) throw mustBe("masked", "an array of channel names", masked);
  const files = new ShapeFiles(file.source);
  const description = await guarded("read", file.name, () => describe(file, files, options));
  return { model: new TemplateModel(new Blueprint(designFrom(description, masked, params))), files: files.paths };
}
