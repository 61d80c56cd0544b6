/**
 * All of xhist that a browser can run, in one file that imports nothing: for a page without a bundler.
 *
 * @module xhist/browser
 */
export * from "../engine/expressions.js";
export * from "../fit/index.js";
// Both entries have a type of this name.
export type { Range } from "../index.js";
export * from "../index.js";
export * from "../io/index.js";
export * from "../plot/index.js";
