// What `xhist/io` offers of CSV beside the table of formats.

export type { CsvOptions } from "./options.js";
export { type ToCsvOptions, toCsv } from "./write/write.js";
