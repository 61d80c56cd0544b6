import { run } from "./entries.js";

run("/examples/data/coads.nc").then(postMessage, (error) => postMessage(error.stack));
