import { job } from "./job.js";
import * as xhist from "./node_modules/xhist/dist/browser.js";

globalThis.result = job(xhist, "/examples/data/coads.nc");
globalThis.png = xhist.plot(xhist.histogram([1, 2]), { format: "png", width: 300, pixelRatio: 2 });
