"""The three methods, minute by minute. Each gives kJ/min and the name of the branch."""

from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.papers.johansson2006.calibration import Calibration

REST, ACC1, ACC2, HR = BRANCHES = ("rest", "acc1", "acc2", "hr")
LABELS = {"hr_acc": "HR-ACC", "flex_hr": "FLEX-HR", "acc": "ACC"}


class Minutes(NamedTuple):
    hr: Floats
    counts: Floats
    lacks_strap: Mask  # off for hours, so that a missing heart rate does not mean rest


def branches(method: str, minutes: Minutes, calibration: Calibration) -> np.ndarray:
    """Return the name of each minute's branch.

    COHR itself belongs to heart rate, and `low_counts` itself to the lower count line. A minute
    with counts but no heart rate takes the counts; one with neither is rest. One whose method lacks
    its signal gets no branch.
    """
    hr, counts, lacks_strap = minutes
    idle, low_counts = np.isnan(hr) & ~(counts > 0) & ~lacks_strap, calibration.low_counts
    by_counts = np.select([idle, counts <= low_counts, counts > low_counts], [REST, ACC1, ACC2], "")
    if method == "acc":
        return by_counts
    below = by_counts if method == "hr_acc" else np.where(np.isnan(hr) & ~idle, "", REST)
    return np.select([lacks_strap, hr >= calibration.cohr_bpm], ["", HR], below)


def estimates(
    branch: np.ndarray, minutes: Minutes, calibration: Calibration, rmr: float, reach: float
) -> tuple[Floats, Mask]:
    """Return kJ/min, and which minutes are beyond their line's reach and so held within rest and peak."""
    lines = {
        ACC1: (calibration.acc1, minutes.counts),
        ACC2: (calibration.acc2, minutes.counts),
        HR: (calibration.hr, minutes.hr),
    }
    kj_min, beyond = np.where(branch == REST, rmr, np.nan), np.zeros(len(branch), bool)
    for name, (line, signal) in lines.items():
        rows = branch == name
        kj_min[rows], beyond[rows] = line.at(signal[rows]), line.is_beyond(signal[rows], reach)
    kj_min[beyond] = np.fmin(np.fmax(kj_min[beyond], rmr), calibration.peak_kj_min)
    return kj_min, beyond


def what_it_lacks(method: str, calibration: Calibration) -> str:
    """Why the person's calibration does not serve the method; empty if it does."""
    if method != "acc" and np.isnan(calibration.cohr_bpm):
        return "COHR needs heart rate in a seated stage and in the slowest walk, or `cohr_bpm`"
    lines = {"heart-rate": calibration.hr} if method != "acc" else {}
    if method != "flex_hr":
        lines |= {"lower count": calibration.acc1, "upper count": calibration.acc2}
    lacking = [name for name, line in lines.items() if np.isnan(line.slope)]
    return f"the lab's stages give no rising {lacking[0]} line" if lacking else ""
