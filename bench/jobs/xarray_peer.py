"""Writes fields.nc again in three encodings, then times each of the benchmark's own expressions on standard input."""
import json
import sys
import warnings
from time import perf_counter

import bottleneck, flox  # xarray would silently do without them
import numcodecs
import numpy as np
import xarray as xr
from fast_histogram import histogram1d

warnings.simplefilter("ignore")
numcodecs.blosc.use_threads = False
fields = xr.load_dataset("fields.nc")
u, v = fields.u, fields.v
u.encoding = {}
u.to_netcdf("deflated.nc", encoding={"u": dict(zlib=True, chunksizes=(30, 60, 120))})
u.to_netcdf("packed.nc", format="NETCDF3_64BIT", encoding={"u": dict(dtype="int16", scale_factor=1e-3, _FillValue=-32768)})
u.to_dataset().to_zarr("blosc.zarr", encoding={"u": dict(chunks=(100, 60, 120))})


def each_step(path):
    with xr.open_dataset(path, engine="zarr" if "zarr" in path else None) as file:
        return [histogram1d(step, 100, (-8, 8)) for step in file.u.values]


print("{}", flush=True)
for expression in sys.stdin:
    times = []
    # The accelerators slow some jobs down, so the quicker setting counts.
    for wanted in (False, True):
        with xr.set_options(use_flox=wanted, use_bottleneck=wanted):
            start = perf_counter()
            result = np.asarray(eval(expression))
            times.append(perf_counter() - start)
    milliseconds = 1e3 * min(times)
    print(json.dumps(dict(milliseconds=milliseconds, total=np.nansum(abs(result), dtype=float))), flush=True)
