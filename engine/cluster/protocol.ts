import { createHash } from "node:crypto";
import { decodeAttr, encodeAttr } from "../../src/array/convert/index.js";

/** Callers and workers that would misread each other use different keys, and so never meet. */
export const PREFIX = "xhist-3";
export const QUEUE = "pieces";
/** What an interrupted job has finished waits this long for a rerun. */
export const KEEP_SECONDS: number = 7 * 24 * 3600;

/** Exists for as long as some worker renews it. */
export const HEARTBEAT_KEY: string = `${PREFIX}:heartbeat`;

/**
 * Answers lie in keys of their own. As the return values of BullMQ's jobs they would be copied into its stream of
 * events, and stay there after they have been merged.
 */
export function answerKey(id: string): string {
  return `${PREFIX}:answer:${id}`;
}

export function faultKey(id: string): string {
  return `${PREFIX}:fault:${id}`;
}

export function stateKey(id: string): string {
  return `${PREFIX}:state:${id}`;
}

/** JSON that keeps NaN, bigints and typed arrays. */
export function encode(value: unknown): string {
  return JSON.stringify(encodeAttr(value, "a job"));
}

export function decode(text: string): unknown {
  return decodeAttr(JSON.parse(text));
}

/** A task is named by all that its answer depends on, so an answer is right for whoever asks, however often it is made. */
export function idOf(text: string): string {
  // BullMQ refuses an id that is an integer or has a colon.
  return `h${createHash("sha256").update(text).digest("hex")}`;
}
