"""Measuring, and a line of the table."""

import statistics
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Line(NamedTuple):
    work: str
    ours: str
    peer: str
    result: str
    met: bool


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turns(
    ours: Callable[[], float], peer: Callable[[], float], rounds: int
) -> tuple[float, float]:
    """The seconds of each, in the round whose ratio is the median.

    A shared machine's speed drifts, so only times taken one after the other are compared.
    """
    pairs = [(ours(), peer()) for _ in range(rounds)]
    print(" ".join(f"{a:.3g} s : {b:.3g} s;" for a, b in pairs), file=sys.stderr)
    return sorted(pairs, key=lambda pair: pair[0] / pair[1])[rounds // 2]
