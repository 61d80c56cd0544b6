"""Times Minuit on the fit that standard input describes as JSON, and prints the time and its answers."""

import json
import sys
import time

import numpy as np
from iminuit import Minuit
from scipy.special import ndtr


def run(nll, start, limits=()):
    minuit = Minuit(nll, start)
    minuit.errordef = Minuit.LIKELIHOOD
    for index, limit in limits:
        minuit.limits[index] = limit
    minuit.migrad()
    minuit.hesse()
    return {"value": minuit.values[0], "error": minuit.errors[0]}


def binned(job):
    edges = np.array(job["edges"])

    def one(counts):
        def nll(p):
            mu, sigma, slope, signal, background = p
            peak, tail = ndtr((edges - mu) / sigma), np.exp(slope * edges)
            total = peak * (signal / (peak[-1] - peak[0])) + tail * (background / (tail[-1] - tail[0]))
            return signal + background - counts @ np.log(total[1:] - total[:-1])

        return run(nll, job["start"], [(1, (0, None))])

    rows = np.array(job["counts"], dtype=float)
    return lambda: [one(counts) for counts in rows]


def unbinned(job):
    x = np.array(job["values"])
    low, high = job["range"]

    def nll(p):
        mu, sigma, slope, signal, background = p
        peak = signal / (sigma * np.sqrt(2 * np.pi) * (ndtr((high - mu) / sigma) - ndtr((low - mu) / sigma)))
        tail = background * slope / (np.exp(slope * high) - np.exp(slope * low))
        density = peak * np.exp((x - mu) ** 2 * (-0.5 / sigma**2)) + tail * np.exp(slope * x)
        return signal + background - np.log(density).sum()

    return lambda: [run(nll, job["start"], [(1, (0, None))])]


def templates(job):
    n, nominal, variances = (np.array(job[key], dtype=float) for key in ("data", "nominal", "variances"))
    variations = [(each["process"], np.array(each["up"]), np.array(each["down"])) for each in job["systematics"]]

    def fit():
        moved = [np.array([j for j, each in enumerate(variations) if each[0] == p], dtype=int) for p in range(len(nominal))]
        slopes = [np.array([np.log(variations[j][1] / variations[j][2]) / 2 for j in own]) for own in moved]
        k = nominal.sum(axis=0) ** 2 / variances.sum(axis=0)

        def nll(p):
            theta = p[1:]
            yields = [y * np.exp(theta[own] @ a) for y, own, a in zip(nominal, moved, slopes)]
            total = p[0] * yields[0] + sum(yields[1:])
            beta = (n + k) / (total + k)
            expected = beta * total
            return (expected - n - n * np.log(expected / n) + k * (beta - 1 - np.log(beta))).sum() + theta @ theta / 2

        return [run(nll, [1.0] + [0.0] * len(variations))]

    return fit


job = json.load(sys.stdin)
fit = {"binned": binned, "unbinned": unbinned, "templates": templates}[job["kind"]](job)
with np.errstate(all="ignore"):
    start = time.perf_counter()
    answers = fit()
print(json.dumps({"milliseconds": 1000 * (time.perf_counter() - start), "answers": answers}))
