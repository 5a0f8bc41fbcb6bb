"""Which of the sources in an Apple Health export are read. Two are never added up."""

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import InputError, listing
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.watches.apple_records import HEART, Source

_HEART_REACH_S = 30
_HOW_TO_CHOOSE = (
    "Set `device_sources: {DEVICE: NAME}` in cohort.yaml, with a part of the source's name as the "
    "Health app lists it under Data Sources, or its hardware, such as Watch6."
)


def of_one_source(file: Export, records: pd.DataFrame, sources: list[Source]) -> pd.DataFrame:
    """Return the records of the source asked for, else the only one, else the Apple Watches in turn."""
    present = {int(number): sources[int(number)] for number in records["source"].unique()}
    chosen = _chosen(file, present)
    is_chosen = records["source"].isin(chosen)
    if not file.source and not is_chosen.all():
        others = [source for number, source in present.items() if number not in chosen]
        file.warnings.append(
            f"Only the Apple Watch was read. {(~is_chosen).sum():,} records from {_kinds(others)} "
            f"were left out. {_HOW_TO_CHOOSE}"
        )
    records = records[is_chosen]
    if len(chosen) < 2:
        return records
    clashes = pd.Series(False, records.index)
    for _, rows in records.sort_values("start_s").groupby("kind"):
        clashes[rows.index] = _clashing(rows)
    both = _kinds([present[number] for number in chosen])
    if clashes.mean() > 0.5:
        raise InputError(file.path, f"several sources record at once: {both}", _HOW_TO_CHOOSE)
    if clashes.any():
        file.warnings.append(
            f"Where several sources record at once ({both}), their {clashes.sum():,} records were "
            f"left out. {_HOW_TO_CHOOSE}"
        )
    elif len({present[number].name for number in chosen}) > 1:
        file.warnings.append(f"Sources that never record at once were read as one: {both}.")
    return records[~clashes]


def _chosen(file: Export, present: dict[int, Source]) -> list[int]:
    names = {source.name for source in present.values()}
    if file.source:
        wanted = " ".join(file.source.casefold().split())
        chosen = [n for n, source in present.items() if wanted in " ".join(source).casefold()]
        chosen = [n for n in chosen if present[n].name.casefold() == wanted] or chosen
        cause = f"no source is called '{file.source}'; there are"
    else:
        watches = {source.name for source in present.values() if _is_watch(source)}
        chosen = [n for n, source in present.items() if source.name in watches or len(names) == 1]
        cause = "the export has several sources, and no Apple Watch:"
    if not chosen:
        raise InputError(file.path, f"{cause} {_kinds(list(present.values()))}", _HOW_TO_CHOOSE)
    return chosen


def _is_watch(source: Source) -> bool:
    return source.hardware.startswith("Watch") or "apple watch" in source.name.casefold()


def _kinds(sources: list[Source]) -> str:
    """Return a count of the sources by kind, in words that name nobody."""
    kinds = pd.Series([_kind(source) for source in sources]).value_counts()
    return listing(f"{kind} ({count})" for kind, count in kinds.items())


def _kind(source: Source) -> str:
    if _is_watch(source):
        return "Apple Watch"
    return "iPhone" if "iphone" in " ".join(source).casefold() else "other apps or devices"


def _clashing(rows: pd.DataFrame) -> Mask:
    """Return which records, of one kind and in order, overlap one from another source."""
    reach_s = _HEART_REACH_S if rows["kind"].iloc[0] == HEART else 0
    start_s, end_s = rows["start_s"].to_numpy(), rows["end_s"].to_numpy() + reach_s
    clashes = np.zeros(len(rows), bool)
    for source in rows["source"].unique():
        is_its = (rows["source"] == source).to_numpy()
        reached_s = np.append(-np.inf, np.maximum.accumulate(end_s[is_its]))
        begun = np.searchsorted(start_s[is_its], end_s[~is_its])
        clashes[~is_its] |= reached_s[begun] > start_s[~is_its]
    return clashes
