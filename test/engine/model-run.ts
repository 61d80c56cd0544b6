import { DataArray, Dataset, slice } from "xhist";
import { saved, spread } from "./fixtures.js";

const STEPS = 30;
const inUnits = (units, values) => new DataArray(values, { dims: ["time"], attrs: { units, calendar: "noleap" } });
const days = Array.from({ length: STEPS }, (_, i) => 200 + 45 * i + (i >= 20 ? 730 : 0));
const coords = { time: inUnits("days since 2000-01-01", days), lev: [5, 100], lon: [0, 90, 180, 270] };
const field = (name, seed, units) =>
  new DataArray(spread(8 * STEPS, seed), {
    dims: ["time", "lev", "lon"],
    shape: [STEPS, 2, 4],
    coords,
    name,
    attrs: { units },
  });

/** A small model run, with two years missing from its time. */
export const RUN = {
  u: field("u", 1, "m/s"),
  s: field("s", 2, "1"),
  volume: new DataArray(
    [
      [1, 2],
      [3, 4],
      [5, 6],
      [7, 8],
    ],
    { dims: ["lon", "lev"], coords: { lon: coords.lon, lev: coords.lev }, name: "volume" },
  ),
  basin: new DataArray(["west", "east", null, "west"], { dims: ["lon"], coords: { lon: coords.lon }, name: "basin" }),
};

/** Saves it as such runs come: each variable cut elsewhere, in other units of time, spellings, orders and formats. */
export async function savedRun(path) {
  const { u, s, volume } = RUN;
  const inHours = s.assignCoords({
    time: inUnits(
      "hours since 2001-01-01",
      days.map((day) => 24 * (day - 365)),
    ),
  });
  const parts = {
    "u_1.nc": u.isel({ time: slice(0, 11) }),
    "u_2.nc": u.isel({ time: slice(11, null) }).assignAttrs({ units: "m s-1" }),
    "s_1.nc": s.isel({ time: slice(0, 4), lon: [0, 1] }),
    "s_2.nc": s.isel({ time: slice(0, 4), lon: [3, 2] }),
    "s_3.nc": inHours.isel({ time: slice(4, null), lon: [0, 1] }).transpose(),
    "s_4.nc": inHours.isel({ time: slice(4, null), lon: [2, 3] }),
    "volume.arrow": volume.isel({ lon: slice(null, null, -1) }),
  };
  for (const [name, array] of Object.entries(parts)) await saved(new Dataset({ [array.name]: array }), path(name));
  return { u: path("u_*.nc"), s: path("s_*.nc"), volume: path("volume.arrow") };
}
