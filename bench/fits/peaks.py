"""Minuit on the toys of bench/suites/peaks.js that come on standard input: for each a line of JSON, then the events."""
import json
import sys

import numpy as np
from iminuit import Minuit
from scipy.special import ndtr


def fitted(toy, x):
    low, high = toy["range"]
    # The NLL of a flat pdf is added at the end, since its size would drown Minuit's differences in rounding.
    flat = len(x) * (1 - np.log(len(x) / (high - low)))

    def nll(mu, sigma, s, b):
        if not sigma > 0:
            return np.inf
        area = sigma * np.sqrt(2 * np.pi) * (ndtr((high - mu) / sigma) - ndtr((low - mu) / sigma))
        near = x[np.searchsorted(x, mu - 12 * sigma) : np.searchsorted(x, mu + 12 * sigma)]
        peak = s * np.exp(-0.5 * ((near - mu) / sigma) ** 2) / area
        return s + b - len(x) * (1 + np.log(b / len(x))) - np.log1p(peak * (high - low) / b).sum()

    minuit = Minuit(nll, **toy["start"])
    minuit.errordef = Minuit.LIKELIHOOD
    minuit.fixed["sigma"] = toy["fixed"]
    with np.errstate(all="ignore"):
        minuit.migrad()
    valid = bool(minuit.valid and np.isfinite(minuit.fval))
    found = {"nll": minuit.fval + flat, **minuit.values.to_dict()}
    return {"valid": valid, **{name: float(np.nan_to_num(value)) for name, value in found.items()}}


results = []
while line := sys.stdin.buffer.readline():
    toy = json.loads(line)
    results.append(fitted(toy, np.frombuffer(sys.stdin.buffer.read(8 * toy["count"]))))
print(json.dumps(results))
