// Histograms as UHI objects.

export { fromUHI } from "./read.js";
export type { UHIAxis, UHIHistogram, UHIProfile } from "./schema.js";
export { toUHI } from "./write.js";
