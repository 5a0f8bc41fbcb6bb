"""Where the pieces of the curves meet, and where the branches divide."""

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.calibration import Epochs

PUBLISHED_LINES = {"flex": (0.37, -2.5), "transition": (0.80, 28.3), "rest": (0.066, 2.2)}
FEWEST_PEOPLE = 3
_TWO_SD_IN_MAD = 2 * 1.4826  # two SDs, in median absolute deviations


def _median(values: Floats, training: Mask) -> float:
    known = values[training & np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


def _upper_end(values: Floats, training: Mask) -> float:
    """Return the median plus two robust SDs, which no one person can move far."""
    middle = _median(values, training)
    return middle + _TWO_SD_IN_MAD * _median(np.abs(values - middle), training)


def _in_slowest_walking(epochs: Epochs, kind: str, training: Mask, *groups: str) -> Floats:
    """Return each person's mean signal in the walk test, or without that test their low end in `groups`."""
    walk = epochs.once(("walk", kind), lambda: epochs.means(epochs.x[kind], epochs.walk_test))
    return walk if np.isfinite(walk[training]).any() else epochs.ends(kind, *groups)[0]


def acc_joints(epochs: Epochs, training: Mask) -> tuple[float, float, float]:
    """The flex point, the end of walking and the start of running.

    Each line holds for nearly everyone; where those spans overlap, for the median person.
    """
    flex = _median(_in_slowest_walking(epochs, "acc", training, roles.WALK), training) / 2
    tops, bottoms = epochs.ends("acc", roles.WALK)[1], epochs.ends("acc", roles.RUN)[0]
    walk_to, run_from = _upper_end(tops, training), -_upper_end(-bottoms, training)
    if run_from <= walk_to:
        walk_to, run_from = _median(tops, training), _median(bottoms, training)
    if run_from < walk_to:
        walk_to = run_from = (walk_to + run_from) / 2
    return flex, max(walk_to, flex), max(run_from, flex)


def own_acc_joints(
    epochs: Epochs, group: tuple[float, float, float], *, with_running: bool
) -> tuple[Floats, Floats]:
    """Return each person's end of walking and start of running.

    A person's own lines cover their own epochs, and that of running reaches no lower.
    """
    _, walk_to, run_from = group
    own_to = np.fmax(epochs.ends("acc", roles.WALK)[1], walk_to)
    own_from = epochs.ends("acc", roles.RUN)[0]
    own_from = np.where(with_running & np.isfinite(own_from), own_from, run_from)
    in_order = own_to < own_from
    return np.where(in_order, own_to, walk_to), np.where(in_order, own_from, run_from)


def hr_lines(epochs: Epochs, training: Mask) -> dict[str, tuple[float, float, str]]:
    """Flex, transition and resting HRaS on sleeping heart rate: slope, constant and source."""
    options, shr = epochs.options, epochs.traits["shr_bpm"]
    points = {
        "flex": _in_slowest_walking(epochs, "hr", training, *roles.PHASES) / 2,
        "transition": (epochs.ends("hr", roles.WALK)[1] + epochs.ends("hr", roles.RUN)[0]) / 2,
        "rest": epochs.traits["rest_hr_bpm"] - shr,
    }
    given, lines = {"flex": options.flex_line, "transition": options.transition_line}, {}
    for name, values in points.items():
        known = training & np.isfinite(values + shr)
        if line := given.get(name):
            lines[name] = (*line, "options")
        elif known.sum() < FEWEST_PEOPLE:
            lines[name] = (*PUBLISHED_LINES[name], "published")
        else:
            centred = shr[known] - shr[known].mean()
            slope = float(centred @ values[known] / (centred @ centred or np.inf))
            lines[name] = (slope, values[known].mean() - slope * shr[known].mean(), "learnt")
    return lines
