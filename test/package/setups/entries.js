import { fillPath, histogram } from "xhist";
import { fit, pdf } from "xhist/fit";
import { formats, openDataArray, openDataset, toBytes } from "xhist/io";
import { plot } from "xhist/plot";
import { job } from "./job.js";

export const run = (source) =>
  job({ histogram, fillPath, formats, openDataset, openDataArray, toBytes, fit, pdf, plot }, source);
