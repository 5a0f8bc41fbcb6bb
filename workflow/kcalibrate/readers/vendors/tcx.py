"""Heart rate from Garmin's Training Center XML. A point without it is a missing value."""

import numpy as np

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.readers.cells import read_numbers
from kcalibrate.readers.clock import read_clocks
from kcalibrate.readers.elapsed import elapsed
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.stamps import advancing
from kcalibrate.readers.xml_file import elements

_MOST_STEP_BACK_S = 60


def recognises(file: Export) -> bool:
    return file.opening.lstrip().startswith("<") and "TrainingCenterDatabase" in file.opening


def read(file: Export) -> list[Recording]:
    times, rates = [], []
    for point in elements(file.text, file.path, "Trackpoint"):
        if time := point.findtext("Time", "").strip():
            rate = point.find("HeartRateBpm")  # the first version has no Value within
            times.append(time)
            rates.append("" if rate is None else "".join(rate.itertext()).strip())
    if not times:
        raise UnsupportedError("the file has no track points")

    def locate(row: int) -> str:
        return f"{file.path}, track point {row + 1}"

    time_s, clock = elapsed(read_clocks(times, locate, None), file.timezone, locate)
    hr_bpm = np.array(read_numbers(rates, locate, "."))
    kept = advancing(file, time_s, _MOST_STEP_BACK_S)
    return [Recording(time_s[kept], {"hr_bpm": hr_bpm[kept]}, clock)]
