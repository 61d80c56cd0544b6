/**
 * Histograms of data larger than memory, on threads or a cluster.
 *
 * @module xhist/engine
 */
import "../accessor/register.js";
import { equipEfficiency } from "../accessor/equip.js";

export { type ClusterOptions, cluster } from "./cluster/cluster.js";
export { type ClusterWorker, startWorker, type WorkerOptions } from "./cluster/worker.js";
export type { Engine } from "./engine.js";
export { evaluate, variablesUsed } from "./expressions.js";
export { histogramFiles, profileFiles } from "./histogram-files.js";
export { histogramParallel } from "./histogram-parallel.js";
export { listFiles } from "./inputs.js";
export type { Progress, RunOptions } from "./job/run.js";
export type { HistogramFilesOptions, ProfileFilesOptions } from "./settings.js";
export { type ThreadsOptions, threads } from "./threads/threads.js";

equipEfficiency(undefined);
