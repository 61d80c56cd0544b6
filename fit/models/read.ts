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

/** Whether a file is meant as a workspace or a card, sound or not. */
export async function isModelFile(source: Source): Promise<boolean> {
  const place = await locate(source, {});
  const text = await guarded("read", place.name, async () => textOf(await bytesAt(place)) ?? "");
  return (isJson(text) ? /"(channels|measurements|patches)"\s*:\s*\[/ : /^[ \t]*(imax|bin|shapes|rate)[ \t]/m).test(
    text,
  );
}

async function describe(bytes: Uint8Array, files: ShapeFiles, options: OpenModelOptions): Promise<Description> {
  const text = textOf(bytes);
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
export async function readModelFile(
  source: Source,
  options: OpenModelOptions,
): Promise<{ model: TemplateModel; files: readonly string[] }> {
  checkOptions(options, OPTIONS, "openModel");
  const { masked = [], params = {} } = options;
  if (!Array.isArray(masked)) throw mustBe("masked", "an array of channel names", masked);
  const place = await locate(source, {});
  const files = new ShapeFiles(source);
  const description = await guarded("read", place.name, async () => describe(await bytesAt(place), files, options));
  return { model: new TemplateModel(new Blueprint(designFrom(description, masked, params))), files: files.paths };
}
