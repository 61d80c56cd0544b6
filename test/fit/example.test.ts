import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { fit, pdf, templateModel } from "xhist/fit";
import { openDataset, save } from "xhist/io";
import { bins } from "./oracle.js";

const folder = mkdtempSync(join(tmpdir(), "xhist-fit-"));
afterAll(() => rmSync(folder, { recursive: true }));

it("the example fits every month of the COADS data", async () => {
  const path = join(folder, "monthly.nc");
  const printed = execFileSync(process.execPath, ["examples/monthly-fits.js", path], { encoding: "utf8" });
  expect(printed).toMatch(/12 of 12 fits converged/);
  const peak = (await openDataset(path)).get("value").sel({ parameter: "peak" });
  expect(peak.dims).toEqual(["month"]);
  expect(peak.gt(27).and(peak.lt(30)).sum().item()).toBe(12);
});

it.each(["arrow", "nc", "zarr"])("results save as .%s", async (extension) => {
  const template = templateModel({
    channels: { a: { data: bins([9, 5]), processes: { s: bins([4, 3]) } } },
    signals: ["s"],
  });
  for (const [k, result] of [fit([1, 2, 4], pdf.gauss("p", "nll")), template.fit()].entries()) {
    const path = join(folder, `result${k}.${extension}`);
    await save(result.toDataset(), path);
    const saved = await openDataset(path);
    const [parameter] = result.parameters;
    expect(saved.get("value").sel({ parameter }).item()).toBe(result.values.get(parameter).item());
    expect(saved.get("covariance").toArray()).toEqual(result.covariance.toArray());
    expect(saved.get("status").item()).toBe("converged");
  }
});
