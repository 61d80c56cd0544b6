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
import { guarded, locate, type Source } from "../../io/sources/index.js";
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

async function describe(bytes: Uint8Array, files: ShapeFiles, options: OpenModelOptions): Promise<Description> {
  const marked = markedEncoding(bytes) !== undefined;
  if (!marked && bytes.includes(0))
    throw new XhistError(
      "INVALID_FILE",
      "it is binary; a model is a pyhf workspace in JSON, or a Combine datacard in text",
    );
  const text = marked ? decodeUnicode(bytes) : decodeText(bytes);
  if (/^\s*[{[]/.test(text)) {
    refuse(options, ["mass", "signals"], "a pyhf workspace");
    return describeWorkspace(parseJson(bytes, "the workspace"), options);
  }
  refuse(options, ["measurement", "interpolation"], "a Combine datacard");
  return describeCard(parseCard(text), files, options);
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
  const description = await guarded("read", place.name, async () => {
    const file = await place.file();
    if (file === undefined) throw new XhistError("NOT_FOUND", "there is no such file");
    try {
      const plain = isGzip(await file.read(0, Math.min(file.size, 4))) ? await gunzip(file) : file;
      checkLimit(plain.size, MAX_JSON, "bytes", "a model is a pyhf workspace or a Combine datacard");
      return await describe(await plain.read(0, plain.size), files, options);
    } finally {
      await Promise.all([file.close(), files.close()]);
    }
  });
  return { model: new TemplateModel(new Blueprint(designFrom(description, masked, params))), files: files.paths };
}
