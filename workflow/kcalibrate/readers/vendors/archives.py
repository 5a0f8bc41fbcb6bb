"""A zip file of a watch's files, such as one for each day, read as one recording."""

import re
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timezone
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export

# An account's archive holds thousands of other files, so these go by their names.
_MEMBERS = {
    "fitbit": re.compile(r"(calories|heart_rate)-\d{4}-\d\d-\d\d\.json", re.IGNORECASE),
    "fit": re.compile(r"[^.].*\.fit", re.IGNORECASE),
    "tcx": re.compile(r"[^.].*\.tcx", re.IGNORECASE),
}


def members_in(file: Export, form: str) -> list[str]:
    names = file.members if form in _MEMBERS else []
    return sorted(name for name in names if _MEMBERS[form].fullmatch(PurePosixPath(name).name))


def format_within(file: Export) -> str | None:
    return next((form for form in _MEMBERS if members_in(file, form)), None)


def read_members(
    file: Export, form: str, read: Callable[[Export, str], list[Recording]]
) -> list[Recording]:
    """Return the members' recordings on one clock. One with nothing to use is passed over."""
    recordings = []
    with TemporaryDirectory() as folder, file.archive() as archive:
        for number, name in enumerate(members_in(file, form), start=1):
            date = re.search(r"\d{4}-\d\d-\d\d", PurePosixPath(name).name)
            path = Path(folder, date[0] if date else "member")  # its own name may be a person's
            with archive.open(name) as packed, path.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
            try:
                if (member := replace(file, path=path)).members:
                    raise member.fault("this is a zip file within a zip file")
                with suppress(UnsupportedError):
                    recordings += read(member, form)
            except InputError as fault:
                place = str(fault.place).replace(str(path), f"{file.path}, file {number}")
                raise InputError(place, fault.cause, fault.remedy) from None
    file.warnings[:] = dict.fromkeys(file.warnings)
    return _on_one_clock(file, in_own_zone(recordings))


def in_own_zone(recordings: Sequence[Recording]) -> list[Recording]:
    """Return one watch's recordings, those on the wearer's clock with the offset that others show."""
    offsets = [it.utc_offset for it in recordings if it.utc_offset is not None]
    return [
        replace(it, clock=it.clock.replace(tzinfo=timezone(offsets[0])))
        if offsets and isinstance(it.clock, datetime) and not it.clock.tzinfo
        else it
        for it in recordings
    ]


def _on_one_clock(file: Export, recordings: list[Recording]) -> list[Recording]:
    clocks = [it.clock for it in recordings if isinstance(it.clock, datetime)]
    if len({bool(clock.tzinfo) for clock in clocks}) > 1:
        cause = "some of its files are in UTC, and others on the wearer's clock"
        raise InputError(file.path, cause, "Set `timezone: Europe/Berlin` or yours in cohort.yaml.")
    if not clocks or len(clocks) < len(recordings):
        return recordings
    return [it.counted_from(min(clocks)) for it in recordings]
