"""The checks, gravest first, and what they flag."""

import math
from typing import Any, Literal, NamedTuple

import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.record.facts import Fact

Check = Literal[
    "copy",
    "units",
    "scale",
    "channels",
    "rate",
    "body",
    "rest",
    "label",
    "sensor",
    "frozen",
    "values",
    "clock",
    "day",
    "water",
    "names",
    "pattern",
    "overlap",
    "heart_rate",
    "clipping",
    "idle_sleep",
    "calibration",
    "missing_code",
    "gaps",
    "file",
    "correction",
]


class Kind(NamedTuple):
    """How a check is reported. A `remark` is about something that the analysis has allowed for."""

    severity: Literal["grave", "doubtful", "remark"]
    title: str
    remedy: str


_OR_EXCLUDE = "name the person under `exclude`"
_DROP = f"If it is faulty, delete the bout's row or {_OR_EXCLUDE}."
CHECKS: dict[Check, Kind] = {
    "copy": Kind(
        "grave", "The same data twice", "Find out whose they are, and remove or replace the copy."
    ),
    "units": Kind(
        "grave", "Doubtful units", "Correct the unit in the layout, or convert the column."
    ),
    "scale": Kind(
        "grave",
        "Estimates on another scale",
        "Check the unit of the estimate and of the criterion, and look for a slip.",
    ),
    "channels": Kind(
        "grave", "Channels mixed up", "Check which column of the file is read as which channel."
    ),
    "rate": Kind(
        "grave",
        "Doubtful sample rate",
        "Look up how the device was set, and correct `rate_hz` or the unit of time.",
    ),
    "body": Kind(
        "grave",
        "Doubtful age or body size",
        "Check the person's age, mass and height against your records.",
    ),
    "rest": Kind(
        "grave",
        "Doubtful resting values",
        "Check the value and its unit, and that the person was at rest.",
    ),
    "label": Kind(
        "grave",
        "Bouts that the signals contradict",
        "Check the bout's activity and times against your notes, and correct its row.",
    ),
    "sensor": Kind("grave", "Dead, detached or leaking sensors", f"Look at the recording. {_DROP}"),
    "frozen": Kind("grave", "Frozen signals", f"Look at the data. {_DROP}"),
    "values": Kind(
        "grave",
        "Implausible values",
        f"Check them against the device's own file. Correct a slip, set `ranges`, or {_OR_EXCLUDE}.",
    ),
    "clock": Kind(
        "grave",
        "Clocks that disagree",
        "Give the device an offset_s, in its pattern or its row of the recordings sheet.",
    ),
    "day": Kind(
        "grave",
        "Days that no body has",
        "Look at these days in minutes.csv, and at whether the model suits the person and the sensor.",
    ),
    "water": Kind(
        "grave",
        "Doubtful doubly labelled water",
        "Check the person's doses, times and enrichments.",
    ),
    "names": Kind("doubtful", "Names that nearly match", "If they are the same, spell them alike."),
    "pattern": Kind(
        "doubtful",
        "Patterns that miss their aim",
        "Correct the pattern in the config, or remove it.",
    ),
    "overlap": Kind(
        "doubtful",
        "Bouts that overlap",
        "Correct their times, or the same seconds may count twice.",
    ),
    "heart_rate": Kind(
        "doubtful",
        "Heart rate that does not follow effort",
        f"Look at the recording: the strap may have had poor contact. {_DROP}",
    ),
    "clipping": Kind(
        "doubtful",
        "Clipped acceleration",
        "Such epochs read low. `ranges` on clipped_share leaves them out.",
    ),
    "idle_sleep": Kind(
        "doubtful",
        "Idle sleep",
        "If the person was moving then, leave those epochs out with `ranges` on idle_sleep.",
    ),
    "calibration": Kind(
        "doubtful", "Calibration", "ENMO suffers most. Calibrate the sensor, or prefer MAD."
    ),
    "missing_code": Kind(
        "remark",
        "Codes for missing values",
        "They were left out. If they are real values, check their unit; if not, nothing needs doing.",
    ),
    "gaps": Kind(
        "remark",
        "Gaps",
        "Epochs and minutes with too little data are left out already. Say in your paper how many.",
    ),
    "file": Kind("remark", "Remarks on files", "Check that this is what you expect."),
    "correction": Kind("remark", "Corrections made", "Say so in your methods."),
}
TITLES = {check: kind.title for check, kind in CHECKS.items()}


class Flag(Fact):
    """A row of quality.csv: what a check found, in its own words."""

    says = "{text}"
    check: Check
    text: str
    value: float = math.nan  # the number on which the flag rests


def by_check(quality: pd.DataFrame) -> list[tuple[Kind, pd.DataFrame]]:
    """Return each kind of check with its flags, the gravest first."""
    groups = dict(list(quality.groupby("check")))
    return [(kind, groups[check]) for check, kind in CHECKS.items() if check in groups]


def people_in(flags: pd.DataFrame, most: int = 12) -> str:
    return listing([name or "the study" for name in flags["participant"].unique()], most)


def place_of(flag: Any) -> str:
    """Return a row of quality.csv's session, device, activity and time, as far as it has them."""
    parts = [flag.session, flag.device, flag.activity]
    if not math.isnan(flag.start_s + flag.end_s):
        unit, unit_s = ("h", 3600) if flag.end_s > 4 * 3600 else ("min", 60)
        decimals = 1 if flag.end_s - flag.start_s > unit_s / 5 else 2
        start, end = (round(s / unit_s, decimals) + 0 for s in (flag.start_s, flag.end_s))
        parts.append(f"{start:g} to {end:g} {unit}")
    return ", ".join(dict.fromkeys(filter(None, parts)))
