// Everyday work on four years of daily fields, each beside its spelling in xarray.
import { concat, DataArray } from "xhist";
import { normals } from "../fill/peers.js";

/** 10.5 million float32 values to three decimals, with a continent of missing ones. */
export function field(name) {
  const shape = [1461, 60, 120];
  const values = normals(1461 * 7200).map((value, i) => (i % 120 < 36 ? Number.NaN : Math.round(value * 1e3) / 1e3));
  const along = (d, label) => Array.from({ length: shape[d] }, (_, i) => label(i));
  const coords = {
    time: along(0, (day) => new Date(Date.UTC(2001, 0, 1 + day))),
    lat: along(1, (i) => 3 * i - 88.5),
    lon: along(2, (i) => 3 * i),
  };
  return new DataArray(values, { dims: Object.keys(coords), shape, coords, name });
}

export function arrayJobs(u, v) {
  const [area, map] = [u.coords.lat.mul(Math.PI / 180).cos(), ["lat", "lon"]];
  return {
    sum: [() => u.sum(), "u.sum()"],
    "mean over time": [() => u.mean("time"), "u.mean('time')"],
    "std over time": [() => u.std("time"), "u.std('time')"],
    "max of each step": [() => u.max(map), "u.max(['lat', 'lon'])"],
    "weighted mean": [() => u.weighted(area).mean(map), "u.weighted(np.cos(np.deg2rad(u.lat))).mean(['lat', 'lon'])"],
    "median over time": [() => u.median("time"), "u.median('time')"],
    "quantile of each step": [() => u.quantile(0.9, map), "u.quantile(0.9, ['lat', 'lon'])"],
    cumsum: [() => u.cumsum("time"), "u.cumsum('time')"],
    "distance from the mean": [() => u.sub(u.mean("time")).abs(), "abs(u - u.mean('time'))"],
    "wind speed": [() => u.mul(u).add(v.mul(v)).sqrt(), "np.sqrt(u * u + v * v)"],
    exp: [() => u.exp(), "np.exp(u)"],
    where: [() => u.where(v.gt(0)), "u.where(v > 0)"],
    "mean by month": [() => u.groupby("time.month").mean(), "u.groupby('time.month').mean()"],
    "monthly max": [() => u.resample({ time: "month" }).max(), "u.resample(time='MS').max()"],
    "rolling mean of 31": [() => u.rolling({ time: 31 }).mean(), "u.rolling(time=31).mean()"],
    "transposed copy": [() => u.transpose("lon", "lat", "time"), "u.values.T.copy()"],
    concat: [() => concat([u, v], "member"), "xr.concat([u, v], 'member')"],
  };
}
