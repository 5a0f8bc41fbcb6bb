"""The three methods, minute by minute. Each gives kJ/min and the name of the branch."""

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.papers.johansson2006.calibration import Calibration

REST, ACC1, ACC2, HR = BRANCHES = ("rest", "acc1", "acc2", "hr")
LABELS = {"hr_acc": "HR-ACC", "flex_hr": "FLEX-HR", "acc": "ACC"}


def branches(
    method: str, hr: Floats, counts: Floats, calibration: Calibration, low_counts: float
) -> np.ndarray:
    """COHR itself belongs to heart rate, and `low_counts` itself to the lower count line.

    A minute with counts but no heart rate takes the counts; one with neither is rest. One whose
    method lacks its signal gets no branch.
    """
    idle, by_heart = np.isnan(hr) & ~(counts > 0), hr >= calibration.cohr_bpm
    by_counts = np.select([idle, counts <= low_counts, counts > low_counts], [REST, ACC1, ACC2], "")
    if method == "acc":
        return by_counts
    if np.isnan(calibration.cohr_bpm):
        return np.full(len(hr), "")
    below = by_counts if method == "hr_acc" else np.where(np.isnan(hr) & ~idle, "", REST)
    return np.where(by_heart, HR, below)


def estimates(
    branch: np.ndarray, hr: Floats, counts: Floats, calibration: Calibration, rmr: float
) -> Floats:
    lines: dict[str, Floats | float] = {
        REST: rmr,
        ACC1: calibration.acc1.at(counts),
        ACC2: calibration.acc2.at(counts),
        HR: calibration.hr.at(hr),
    }
    return np.select([branch == name for name in lines], list(lines.values()), np.nan)


def is_calibrated_for(method: str, calibration: Calibration) -> bool:
    """Whether the person's calibration has every line that the method uses."""
    needed = {
        "hr_acc": (calibration.hr, calibration.acc1, calibration.acc2),
        "flex_hr": (calibration.hr,),
        "acc": (calibration.acc1, calibration.acc2),
    }
    return bool(np.isfinite(needed[method]).all())
