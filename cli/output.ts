import { createReadStream } from "node:fs";
import { join } from "node:path";
import type { AnyArray, DataArray, Dataset } from "../core.js";
import { type SaveOptions, save, saveText, toCsv } from "../io/index.js";
import type { Plottable, PngOptions } from "../plot/index.js";
import { printable, XhistError } from "../src/base/index.js";
import { type Destination, isPicture, type Picture } from "./destination.js";
import { interruptible, withScratch } from "./interrupt.js";
import { textTable } from "./table.js";

/** A result, and the ways to show it beside the table of its data. */
export interface Result {
  readonly data: AnyArray | Dataset;
  /** What a terminal this wide shows. Default: the table. */
  text?(width: number): string | Promise<string>;
  picture?(format: Picture): Promise<string | Uint8Array>;
}

/** The columns of the terminal, or a usual number of them. */
export function terminalWidth(): number {
  const columns = process.stdout.columns || Math.floor(Number(process.env.COLUMNS)) || 80;
  return Math.min(Math.max(columns, 20), 1000);
}

/** Writes to standard output as fast as it is read, and stops if the reader has gone. */
export async function print(
  blocks: Iterable<string | Uint8Array> | AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  for await (const block of blocks) {
    const safe = typeof block === "string" && process.stdout.isTTY ? block.replace(/[^\t\n]+/g, printable) : block;
    const stopped = await new Promise((resume) => {
      signal?.addEventListener("abort", resume, { once: true });
      process.stdout.write(safe, (error) => {
        signal?.removeEventListener("abort", resume);
        resume(error);
      });
    });
    if (stopped || signal?.aborted) return;
  }
}

/** A remark for the person, which stays out of a pipe. */
export function note(text: string): void {
  process.stderr.write(`xhist: ${printable(text)}\n`);
}

/** Text as whole lines, or the bytes of a picture. */
export async function deliverText(text: string | Uint8Array, path: string | undefined): Promise<void> {
  const lines = typeof text !== "string" || text.endsWith("\n") ? text : `${text}\n`;
  await (path === undefined ? print([lines]) : interruptible((signal) => saveText(lines, path, { signal })));
}

export async function deliver(
  { data, text, picture }: Result,
  { path, form }: Destination,
  layout?: SaveOptions["layout"],
): Promise<void> {
  const width = terminalWidth();
  if (isPicture(form) || form === "text") {
    const drawn = form === "text" ? text?.(width) : picture?.(form);
    return deliverText((await drawn) ?? textTable(data, width), path);
  }
  const delimited = form === "csv" || form === "tsv";
  // The rows of a table need no numbers, and would gain a column of them at every conversion.
  const positions = delimited ? String(Object.keys(data.sizes)) !== "row" : undefined;
  if (path !== undefined)
    return interruptible((signal) => save(data, path, { format: form, layout, positions, signal }));
  if (delimited) return print(toCsv(data, { delimiter: form === "csv" ? "," : "\t", positions }));
  // Some formats are not written from start to end.
  return withScratch(async (folder, signal) => {
    await save(data, join(folder, "output"), { format: form, layout, signal });
    await print(createReadStream(join(folder, "output")), signal);
  });
}

/** The picture of a subject. The graphics library is loaded only now. */
export async function pictureOf(
  subject: Plottable,
  options: Omit<PngOptions, "format">,
  format: Picture,
): Promise<string | Uint8Array> {
  return (await import("../plot/index.js")).plot(subject, { ...options, format });
}

/** The same for a terminal, without what only a picture has. */
export async function textPlotOf(subject: Plottable, options: Omit<PngOptions, "format">): Promise<string> {
  const {
    height: _height,
    theme: _theme,
    colors: _colors,
    pixelRatio: _ratio,
    width = terminalWidth(),
    ...figure
  } = options;
  return (await import("../plot/text/index.js")).textPlot(subject, { ...figure, width });
}

/** A result that can be drawn. Where it has too many dims for a text plot, and no look was asked for, a terminal gets its table. */
export function drawn(
  data: DataArray | Dataset,
  subject: DataArray | Dataset = data,
  options?: Omit<PngOptions, "format">,
): Result {
  const text = (width: number): Promise<string> =>
    textPlotOf(subject, options ?? {}).catch((error) => {
      if (error instanceof XhistError && !options) return textTable(data, width);
      throw error;
    });
  return { data, text, picture: (format) => pictureOf(subject, options ?? {}, format) };
}
