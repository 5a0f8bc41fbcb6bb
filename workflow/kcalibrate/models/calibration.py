"""Individual calibration: the group's model, corrected for each person by a few of their epochs."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Literal

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.model import UNCALIBRATED, Calibrate, Model
from kcalibrate.models.group_model import GroupModel
from kcalibrate.models.implausible import raise_negative_totals
from kcalibrate.models.outcome import Estimator, Outcome
from kcalibrate.models.personal_lines import (
    CALIBRATION,
    PersonalLine,
    calibrating,
    on_their_lines,
    personal_line,
)
from kcalibrate.models.published import record_minutes_outside
from kcalibrate.models.record import Extent
from kcalibrate.models.single import with_predictions
from kcalibrate.models.validation import DEVELOPMENT
from kcalibrate.quantities.columns import grows_with_epoch
from kcalibrate.record.of_models import BeyondCalibration, NotCalibrated
from kcalibrate.windows.days import MINUTE_S
from kcalibrate.windows.epochs import KEYS
from kcalibrate.windows.groups import among

Lines = dict[str, PersonalLine]
_MUCH_EXTRAPOLATION_PERCENT = 20
_CALIBRATED, _BEYOND = "calibrated", "beyond their line"  # tallies of worn minutes


def run_calibrated(name: str, model: Model, group: GroupModel) -> dict[str, Outcome]:
    """Return the outcomes of the calibrated model and, on the same epochs, of the uncalibrated."""
    how = model.calibrate
    assert how is not None
    outcome = group.run(name, model)
    epochs = _epochs_with_roles(model, outcome, group)
    lines = _personal_lines(how, epochs, group, cache(lambda: group.without(name, model, epochs)))
    calibrated = [person for person in lines if lines[person].line]
    if not calibrated:
        raise UnsupportedError(f"nobody can be calibrated: no usable epoch is in {how.where()}")
    predicted = epochs[epochs["predicted"].notna() & epochs["is_held_out"]]
    tests, judged = predicted[predicted["calibrates"]], predicted[predicted["is_judged"]]
    if not judged["participant"].isin(calibrated).any() and outcome.minutes is None:
        raise UnsupportedError(f"whoever has epochs in {how.where()} has no others to judge it on")
    _reset(outcome, model, epochs, group)
    plain = _uncalibrated(outcome, judged[judged["participant"].isin(calibrated)])
    _calibrate_epochs(outcome, judged, lines)
    outcome.record.calibrated_on = Extent.of(tests)
    outcome.record.calibrated_by = how.how
    if not outcome.record.is_made_here:
        outcome.record.validation = "individual"
    outcome.used.append(epochs.index if how.how == "shrunk" else tests.index)
    _calibrate_minutes(outcome, lines, tests)
    raise_negative_totals(outcome)
    raise_negative_totals(plain)
    table = outcome.calibration = _calibration_table(lines, outcome, plain)
    _caution_if_not_fully_calibrated(outcome, table)
    _caution_if_extrapolated(outcome, "judged epochs", table, "extrapolated_percent")
    return {name: outcome, plain.record.model: plain}


def _epochs_with_roles(model: Model, outcome: Outcome, group: GroupModel) -> pd.DataFrame:
    """Return the epochs that calibrate or are judged, with their role and the group's estimate."""
    features, criterion = group.dataset.features, outcome.record.criterion
    pairs = outcome.predictions
    assert pairs is not None
    epochs = features.dropna(subset=[criterion, *model.needs_in(features)])
    calibrates = calibrating(epochs, model)
    is_judged = among(epochs, model.judge_on or model.activities) & ~calibrates
    samples = epochs["participant"].map({} if group.samples is None else group.samples)
    made = pairs.drop(columns=[*KEYS, "row"]).reindex(epochs.index)
    return epochs.assign(**made).assign(
        measured=epochs[criterion],
        extrapolated=made["extrapolated"].eq(True),
        calibrates=calibrates,
        is_judged=is_judged,
        is_held_out=samples != DEVELOPMENT,
    )[calibrates | is_judged]


def _personal_lines(
    how: Calibrate,
    epochs: pd.DataFrame,
    group: GroupModel,
    without: Callable[[], Callable[[str], pd.Series]],
) -> Lines:
    """Return each person's own line, for everyone but a hold-out's development sample."""

    def others(person: str) -> pd.DataFrame:
        rows = epochs[["participant", "measured", "calibrates"]].assign(predicted=without()(person))
        if group.samples is None:
            return rows[rows["participant"] != person]
        return rows[~epochs["is_held_out"]]

    people = group.dataset.participants.query("analysed")["participant"]
    if group.samples is not None:
        people = people[people.map(group.samples) != DEVELOPMENT]
    usable = epochs[epochs["calibrates"] & epochs["predicted"].notna()]
    tests = dict(list(usable.groupby("participant")))
    return {
        person: personal_line(tests.get(person, usable[:0]), how, partial(others, person))
        for person in people
    }


def _reset(outcome: Outcome, model: Model, epochs: pd.DataFrame, group: GroupModel) -> None:
    """Forget the group's predictions, and its failures in a hold-out's development sample."""
    development = set(epochs.loc[~epochs["is_held_out"], "participant"])
    outcome.exclusions = [row for row in outcome.exclusions if row.participant not in development]
    outcome.predictions = None
    # The first rows that a fitted model used are those of its fit.
    outcome.used = [part.used[0] for part in group.outcomes.values() if part.record.fitted_on]
    outcome.record = replace(
        outcome.record, judged_on=None, is_centred=False, scope=model.judge_on or model.activities
    )


def _pairs(judged: pd.DataFrame) -> pd.DataFrame:
    columns = [*KEYS, "measured", "predicted", "extrapolated", "branch"]
    return judged[[name for name in columns if name in judged]].assign(reason="")


def _uncalibrated(outcome: Outcome, judged: pd.DataFrame) -> Outcome:
    source = outcome.record
    record = replace(
        source,
        model=source.model + UNCALIBRATED,
        label=f"{source.label}, uncalibrated",
        plotted=False,
        calibrated_as=source.model,
        parts=[*source.parts, source.model],
    )
    plain = Outcome(record, used=list(outcome.used), minutes=outcome.minutes, output=outcome.output)
    plain.reviews += [review for review in outcome.reviews if review is record_minutes_outside]
    return with_predictions(plain, _pairs(judged)) if len(judged) else plain


def _calibrate_epochs(outcome: Outcome, judged: pd.DataFrame, lines: Lines) -> None:
    rows, failed = _pairs(judged), outcome.unpredicted
    rows["predicted"], outside = on_their_lines(rows["predicted"], rows["participant"], lines)
    rows["extrapolated"] |= outside
    rows["reason"] = [f"not calibrated: {lines[person].reason}" for person in rows["participant"]]
    if rows["predicted"].notna().any():
        with_predictions(outcome, rows)
        outcome.unpredicted += failed


def _calibrate_minutes(outcome: Outcome, lines: Lines, tests: pd.DataFrame) -> None:
    uncalibrated = outcome.minutes
    if not uncalibrated:
        return
    is_a_minute = np.isclose((tests["end_s"] - tests["start_s"]).astype(float), MINUTE_S)
    if grows_with_epoch(outcome.record.criterion) and not is_a_minute.all():
        why = f"{outcome.record.criterion} grows with the epoch, so `windows.epoch_s` must be 60"
        outcome.leave_out_days(why)
        return
    floor = outcome.record.floor

    def calibrated(minutes: pd.DataFrame) -> pd.DataFrame:
        estimates = uncalibrated(minutes)
        values, outside = on_their_lines(estimates["estimate"], minutes["participant"], lines)
        counted = minutes["worn"] & values.notna()
        tallies = {_CALIBRATED: counted, _BEYOND: counted & outside}
        return estimates.assign(estimate=values.clip(lower=floor), **tallies)

    outcome.minutes = Estimator(calibrated)
    outcome.reviews.append(_review_days)


def _review_days(outcome: Outcome, tallies: pd.DataFrame) -> None:
    """Record, and caution about, the share of each person's worn minutes beyond their line."""
    table = outcome.calibration
    assert table is not None
    percent = 100 * (tallies[_BEYOND] / tallies[_CALIBRATED])
    table["minutes_extrapolated_percent"] = table["participant"].map(percent)
    _caution_if_extrapolated(outcome, "days", table, "minutes_extrapolated_percent")


def _calibration_table(lines: Lines, outcome: Outcome, plain: Outcome) -> pd.DataFrame:
    table = pd.DataFrame([personal.cells() for personal in lines.values()], list(lines))
    table["n_judged"] = 0
    if (pairs := outcome.predictions) is not None and plain.predictions is not None:
        table["n_judged"] = pairs.groupby("participant").size().reindex(table.index, fill_value=0)
        table["rmse"] = _person_rmse(pairs)
        table["rmse_uncalibrated"] = _person_rmse(plain.predictions)
        outside = on_their_lines(plain.predictions["predicted"], pairs["participant"], lines)[1]
        table["extrapolated_percent"] = 100 * outside.groupby(pairs["participant"]).mean()
    return table.reset_index(names="participant").reindex(columns=CALIBRATION.names)


def _person_rmse(pairs: pd.DataFrame) -> pd.Series:
    squares = (pairs["predicted"] - pairs["measured"]) ** 2
    return squares.groupby(pairs["participant"]).mean() ** 0.5


def _caution_if_not_fully_calibrated(outcome: Outcome, table: pd.DataFrame) -> None:
    short = table[table["reason"] != ""]
    for is_calibrated, rows in short.groupby("calibrated"):
        by_reason = rows.groupby("reason", sort=False)["participant"]
        people = tuple((why, tuple(names)) for why, names in by_reason)
        outcome.add(NotCalibrated(bool(is_calibrated), people))


def _caution_if_extrapolated(
    outcome: Outcome, what: Literal["judged epochs", "days"], table: pd.DataFrame, column: str
) -> None:
    people = table.loc[table[column] > _MUCH_EXTRAPOLATION_PERCENT, "participant"]
    if len(people) and outcome.record.calibrated_by == "line":
        outcome.add(BeyondCalibration(_MUCH_EXTRAPOLATION_PERCENT, what, tuple(people)))
