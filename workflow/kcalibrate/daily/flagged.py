"""Days that rest on what is flagged."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from kcalibrate.config.schema import FreeLiving
from kcalibrate.dataset.days.cleaning import CLEANED_BY_MINUTE
from kcalibrate.dataset.screening.lineage import Lineage
from kcalibrate.models.record import ModelRecord
from kcalibrate.quantities.conversion import MASS, REST
from kcalibrate.record.exclusions import Exclusion, Flagged
from kcalibrate.record.flags import CHECKS, Flag
from kcalibrate.windows.days import MINUTE_S


def without_flagged_days(
    days: pd.DataFrame,
    flags: Iterable[Flag],
    records: Mapping[str, ModelRecord],
    lineage: Lineage,
    rules: FreeLiving,
) -> tuple[pd.DataFrame, list[Exclusion]]:
    """Return the models' days, with those invalid that a flag spoils, and an exclusion for each.

    A flagged stretch costs a day only if it lasts as long as a dead sensor may.
    """
    if "model" not in days or not (flags := list(flags)):
        return days, []
    days, lost = days.copy(), list[Exclusion]()
    rows_of = days.groupby("participant").indices
    inputs = {name: list(_inputs(name, records)) for name in days["model"].unique()}
    for flag in (flag for flag in flags if spoils_whole_days(flag, rules)):
        theirs = days.iloc[rows_of.get(flag.participant, [])]
        if flag.session:
            theirs = theirs[theirs["session"] == flag.session]
        models = [name for name, own in inputs.items() if _rests_on(flag, own, lineage)]
        theirs = theirs[theirs["model"].isin(models) & theirs["valid"]]
        end_s = theirs["start_s"] + MINUTE_S * theirs["length_min"]
        if flag.spans_s:
            spoilt_s = sum(
                (np.minimum(end_s, last_s) - np.maximum(theirs["start_s"], first_s)).clip(lower=0)
                for first_s, last_s in flag.spans_s
            )
            theirs = theirs[spoilt_s > MINUTE_S * rules.max_dead_min]
        reason = Flagged(CHECKS[flag.check].fault)
        days.loc[theirs.index, ["valid", "reason"]] = [False, str(reason)]
        for day in theirs.drop_duplicates(["session", "day"]).itertuples():
            exclusion = Exclusion(reason.stage, "day", reason).of(day.participant, day.session)
            lost.append(exclusion.during(day.start_s, end_s[day.Index], f"day {day.day}"))
    return days, list({(it.participant, it.session, it.activity): it for it in lost}.values())


def spoils_whole_days(flag: Flag, rules: FreeLiving) -> bool:
    """Whether a flag can cost days. A dead or stuck sensor's minutes are emptied one by one."""
    is_of_the_lab = flag.activity and not flag.session
    return not is_of_the_lab and not (rules.dead_sensors and flag.check in CLEANED_BY_MINUTE)


def _inputs(model: str, records: Mapping[str, ModelRecord]) -> Iterator[str]:
    yield from records[model].predictors
    for part in records[model].parts:
        yield from _inputs(part, records)


def _rests_on(flag: Flag, inputs: list[str], lineage: Lineage) -> bool:
    """Whether a model takes what is flagged. One that names no signal may take any."""
    signals = [name for name in inputs if name in lineage.devices] or list(lineage.devices)
    return bool(lineage.resting_on(flag.device, flag.columns, [*inputs, *signals, MASS, REST]))
