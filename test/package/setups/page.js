import { run } from "./entries.js";

globalThis.result = run("/examples/data/coads.nc");
