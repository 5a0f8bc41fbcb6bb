"""Times a peer, in an environment of its own: `peers.py NAME FILE` prints the median seconds."""

import statistics
import sys
import time

import numpy as np


def skdh(path: str) -> None:
    from skdh.activity import metrics
    from skdh.io import ReadCwa

    acc = ReadCwa().predict(file=path, tz_name="UTC")["accel"]
    metrics.metric_enmo(acc, wlen=3000)
    metrics.metric_mad(acc, wlen=3000)
    metrics.metric_bfen(acc, wlen=3000, fs=100, low_cutoff=0.1)


def agcounts(path: str) -> None:
    from agcounts.extract import get_counts

    np.save(f"{path}.counts.npy", get_counts(np.load(path), freq=100, epoch=60))


if __name__ == "__main__":
    name, path = sys.argv[1:]
    __import__({"skdh": "skdh", "agcounts": "agcounts.extract"}[name])
    times = []
    for _ in range(5 if name == "skdh" else 1):
        start = time.perf_counter()
        {"skdh": skdh, "agcounts": agcounts}[name](path)
        times.append(time.perf_counter() - start)
    print(statistics.median(times))
