import { test } from "vitest";
import { DataArray, efficiency, histogram } from "xhist";
import { expectRefusal } from "../generate.js";

const bare = (values, options) => new DataArray(values, { dims: ["x_bins"], ...options });

const { hist } = histogram([0, 4], { bins: 4 });

test.each([
  [() => hist.sample(2, null), /options of hist.sample/],
  [() => hist.quantile({}), /q must be/],
  [() => hist.cdf(), /points of hist.cdf/],
  [() => hist.lookup(), /points of "x"/],
  [() => hist.assign({ x: 0 }), /values of hist.assign/],
  [() => hist.mode({ method: "median" }), /method must be/],
  [() => hist.normalize([]), /one or more/],
  [() => hist.rebin({ groups: [2, 2], flow: true }), /unknown option "flow"/],
  [() => efficiency(bare([1]), bare([2]), { confidence: "0.9" }), /confidence must be/],
])("refuses bad input %#", (run, message) => expectRefusal(run, message));
