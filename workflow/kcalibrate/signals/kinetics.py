"""A first-order lag, by which oxygen uptake follows a change of work."""

import numpy as np

from kcalibrate.base.arrays import Floats


def lagged_means(start_s: Floats, end_s: Floats, values: Floats, tau_s: float) -> Floats:
    """The mean of y over each span, where each second y += (1 - exp(-1 / tau)) (x - y).

    The spans are in order, and x holds one value in each. y starts at the first. Through a gap it
    moves towards the value that follows.
    """
    lengths_s = end_s - start_s
    gaps_s = np.maximum(start_s - np.append(start_s[:1], end_s[:-1]), 0)
    over_gap, over_span = np.exp(-gaps_s / tau_s), np.exp(-lengths_s / tau_s)
    behind, y = [], float(values[0]) if len(values) else 0
    for x, gap, span in zip(values.tolist(), over_gap.tolist(), over_span.tolist(), strict=True):
        behind.append((y - x) * gap)
        y = x + behind[-1] * span
    mean_decay = (
        np.exp(-1 / tau_s) * np.expm1(-lengths_s / tau_s) / np.expm1(-1 / tau_s) / lengths_s
    )
    return values + np.array(behind) * mean_decay
