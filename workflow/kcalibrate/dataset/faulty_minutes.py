"""Which minutes of one free-living record have an artefact, a dead sensor, or sleep.

The thresholds are our own. Every series has a row a minute, and is empty where nothing was read.
"""

import numpy as np
import pandas as pd

from kcalibrate.quantities.registry import QUANTITIES

_TOO_HIGH_BPM, _FAR_TOO_HIGH_BPM, _BURST_MIN = 60, 100, 15
_JUMP_BPM, _JUMP_SHARE = 40, 0.7
_FROZEN_MIN, _LIVELY_MIN = 120, 300
_HALF_A_DAY_MIN = 720
_EFFORT_BPM, _EFFORT_MIN = 35, 90
_SILENT_SHARE, _MOVING_MIN = 0.98, 180
_SLEEP_MIN, _QUIET_SHARE, _STRAP_GAP_MIN, _BELOW_SITTING_BPM = 180, 0.8, 15, 5
_NIGHT_S = (1 * 3600, 5 * 3600)


def run_number(values: pd.Series) -> pd.Series:
    """The same for neighbours that are equal."""
    return (values != values.shift()).cumsum()


def _in_its_run(mask: pd.Series, counted: pd.Series) -> pd.Series:
    """How many minutes are `counted` in the run of the mask that each minute lies in."""
    return (mask & counted).groupby(run_number(mask)).transform("sum")


def _sum_ahead(mask: pd.Series, minutes: int) -> pd.Series:
    return mask.rolling(minutes).sum().shift(1 - minutes)


def _covered(starts: pd.Series, minutes: int) -> pd.Series:
    """By the windows that start at these minutes."""
    return starts.rolling(minutes, min_periods=1).sum() > 0


def frozen(values: pd.Series, above: float) -> pd.Series:
    """Two hours of one reading, from a sensor that otherwise changes from minute to minute."""
    read = values.dropna()
    length = read.groupby(run_number(read)).transform("size")
    is_frozen = (length >= _FROZEN_MIN) & (read > above) & ((length == 1).sum() >= _LIVELY_MIN)
    return is_frozen.reindex(values.index, fill_value=False)


def heart_artefacts(hr: pd.Series, movement: pd.Series) -> pd.Series:
    """What no heart does, and bursts that movement does not explain and that come and go at once.

    Cycling also raises heart rate without movement, but it takes minutes to fall again.
    """
    lowest, highest = QUANTITIES["hr_bpm"].plausible
    read = hr[hr >= lowest]
    excess = read - _usual_at(read, movement[read.index])
    limit = np.where(movement[read.index].isna(), _FAR_TOO_HIGH_BPM, _TOO_HIGH_BPM)
    is_high = (excess > limit) | (read > highest)
    run = run_number(is_high)
    rises, falls = (_jumps(read, excess, side).groupby(run) for side in (1, -1))
    is_brief = excess.groupby(run).transform("size") <= _BURST_MIN
    is_extreme = excess.groupby(run).transform("median") > _FAR_TOO_HIGH_BPM
    is_burst = (
        is_high & rises.transform("first") & falls.transform("last") & (is_brief | is_extreme)
    )
    return is_burst.reindex(hr.index, fill_value=False) | (hr < lowest) | (hr > highest)


def _jumps(hr: pd.Series, excess: pd.Series, side: int) -> pd.Series:
    """Nearly all of a minute's excess is lacking in the one before it (1) or after it (-1)."""
    return ~(hr.diff(side) <= _JUMP_BPM) & ~(excess.diff(side) <= _JUMP_SHARE * excess)


def _usual_at(hr: pd.Series, movement: pd.Series) -> pd.Series:
    """The person's median at like movement, in classes that are a factor of 2 apart."""
    level = np.floor(np.log2(movement.clip(lower=0) / (movement.max() or 1) + 2.0**-10))
    return hr.groupby(level.fillna(1)).transform("median")


def dead_accelerometer(moving: pd.Series, movement: pd.Series, hr: pd.Series) -> pd.Series:
    """No movement at all during 12 hours of heart rate, or during 90 minutes of effort."""
    unmoved, effort = ~moving, hr > hr.quantile(0.05) + _EFFORT_BPM
    is_dead = _in_its_run(unmoved, hr.notna() & movement.notna()) >= _HALF_A_DAY_MIN
    is_dead |= _in_its_run(unmoved, effort & movement.notna()) >= _EFFORT_MIN
    return is_dead & movement.notna()


def dead_strap(hr: pd.Series, moving: pd.Series) -> pd.Series:
    """Next to no heart rate in 12 hours, of which three have movement."""
    silent = hr.isna()
    starts = _sum_ahead(silent, _HALF_A_DAY_MIN) >= _SILENT_SHARE * _HALF_A_DAY_MIN
    starts &= _sum_ahead(silent & moving, _HALF_A_DAY_MIN) >= _MOVING_MIN
    return silent & _covered(starts, _HALF_A_DAY_MIN)


def asleep(hr: pd.Series, still: pd.Series, clock_s: pd.Series) -> pd.Series:
    """The still minutes of three quiet hours or more: at night, or with a lower heart rate."""
    quiet = still & hr.ffill(limit=_STRAP_GAP_MIN).notna()
    lying = _covered(_sum_ahead(quiet, 60) >= _QUIET_SHARE * 60, 60)
    lying = _in_its_run(lying, lying) >= _SLEEP_MIN
    at_night = _in_its_run(lying, clock_s.between(*_NIGHT_S) | clock_s.isna()) > 0
    level = hr.groupby(run_number(lying)).transform("median")
    sitting = hr[quiet & ~lying]
    is_low = (level <= sitting.median() - _BELOW_SITTING_BPM) & (len(sitting) >= _SLEEP_MIN)
    return lying & quiet & (at_night | is_low)
