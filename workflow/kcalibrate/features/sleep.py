"""A person's sleeping heart rate."""

import numpy as np

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.names import matches
from kcalibrate.base.runs import Runs
from kcalibrate.config.schema import Sleep
from kcalibrate.features.person import Recorded
from kcalibrate.features.rest import at_rest
from kcalibrate.record.of_data import RestForSleep
from kcalibrate.windows.days import minute_grid

SHR = "shr_bpm"
_NIGHT_ENDS_S = 6 * 3600


def add_sleep(recorded: Recorded, sleep: Sleep, device_of: str) -> None:
    """Derive sleeping heart rate, preferably from the device of the feature `device_of`."""

    def by(method: str) -> float:
        if method == "supplied":
            return recorded.person.trait(SHR)
        if method == "days":
            return _from_days(recorded, sleep, device_of)
        value = at_rest(recorded, "hr_bpm", device_of)
        recorded.notes.append(RestForSleep())
        return value

    recorded.derive_by_first(SHR, "sleeping heart rate", "sleep", sleep.method, by)


def _from_days(recorded: Recorded, sleep: Sleep, device_of: str) -> float:
    """Each day's nth lowest minute, averaged. Days run from noon, so that no night is split."""
    names = [name for name in recorded.sessions if matches(name, sleep.sessions)]
    if not names:
        raise UnsupportedError(f"no session fits `sleep.sessions` ({listing(sleep.sessions)})")
    lows = []
    for name in names:
        if not (source := recorded.preferred_supplier(name, "hr_bpm", device_of)):
            continue
        grid = minute_grid(recorded.sessions[name], recorded.timezone, day_starts_h=12)
        context = recorded.context(name, source, grid["start_s"], grid["end_s"])
        every_hr = recorded.measure(source, context, sleep.min_coverage)[0]
        is_read = ~np.isnan(every_hr)
        for day in Runs.of(grid["day"][is_read]).slices():
            hr, clock_s = every_hr[is_read][day], grid["clock_s"][is_read][day]
            has_clock = not np.isnan(clock_s).any()
            night_min = (clock_s < _NIGHT_ENDS_S).sum() if has_clock else len(hr) - 18 * 60
            if night_min >= max(sleep.min_night_min, 1) and len(hr) >= sleep.nth_lowest:
                lows.append(np.sort(hr)[sleep.nth_lowest - 1])
    if not lows:
        raise UnsupportedError(
            f"no night has {sleep.min_night_min} minutes of heart rate before 6:00"
        )
    recorded.derive({"shr_nights": float(len(lows))})
    return float(np.mean(lows))
