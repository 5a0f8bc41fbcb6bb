"""Calibrating each person, and estimating their free-living minutes by the three methods."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.findings import Exclusion, left_out
from kcalibrate.base.packed import pack, unpack
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import ModelRun, Outcome
from kcalibrate.models.record import Extent, ModelRecord
from kcalibrate.models.single import run_model
from kcalibrate.papers.johansson2006 import methods
from kcalibrate.papers.johansson2006.calibration import (
    SIGNALS,
    Calibration,
    Line,
    calibrate,
    stage_points,
)
from kcalibrate.papers.johansson2006.options import Options
from kcalibrate.windows.groups import GROUP

OUTCOMES = {"tee": "tee_mj_d", "paee": "paee_kj_kg_d"}
_SUPPLIED = ("cohr_bpm", "coacc_counts_per_min")
_TOO_FEW_POINTS = "the lab's stages give too few points for the method's lines"
_STAGES = ("seated", "walking", "running", "maximal")
_LINES = [f"{line}_{part}" for line in ("hr", "acc1", "acc2") for part in Line._fields]


def run(dataset: Dataset, samples: pd.Series | None, settings: ModelSettings) -> ModelRun:
    if "dlw_tee_mj_d" in dataset.features:
        return ModelRun(_from_a_table(dataset.features, settings), {}, [])
    options, people = Options(**settings.options), dataset.participants.set_index("participant")
    for name in set(_SUPPLIED) & set(people):
        if not pd.api.types.is_numeric_dtype(people[name]):
            raise InputError(
                f"participants sheet, column '{name}'", "a cell is no number", "Correct it."
            )
    epochs = _by_role(dataset.features, settings)
    calibrations, points, failures = {}, [], {}
    for name, person_epochs in epochs.groupby("participant", sort=False):
        points.append(stage_points(person_epochs, people.loc[name]).assign(participant=name))
        try:
            calibrations[name] = calibrate(points[-1], people.loc[name], options)
        except UnsupportedError as why:
            failures[name] = str(why)
    rows = [
        (name, *np.hstack(list(asdict(lines).values()))) for name, lines in calibrations.items()
    ]
    tables = {
        "calibration": pd.DataFrame(rows, columns=["participant", *_SUPPLIED, *_LINES]),
        "points": pd.concat(points) if points else pd.DataFrame(),
    }
    if dataset.days.empty:
        return ModelRun({}, tables, [left_out("The three methods", "no session is free-living")])
    outcomes = {
        method: _method(method, dataset.packed_minutes, people, calibrations, failures, settings)
        for method in methods.LABELS
    }
    for method, outcome in outcomes.items():
        calibrated = [
            name for name in calibrations if methods.is_calibrated_for(method, calibrations[name])
        ]
        used = epochs["participant"].isin(calibrated) & epochs[GROUP].isin(_STAGES)
        outcome.record.calibrated_on = Extent.of(epochs[used])
        outcome.used.append(epochs.index[used])
    return ModelRun(outcomes, tables, [])


def _by_role(table: pd.DataFrame, settings: ModelSettings) -> pd.DataFrame:
    """With the four signals under their plain names, empty where the cohort has none."""
    return table.assign(
        **{name: table.get(settings.substitute.get(name, name), np.nan) for name in SIGNALS}
    )


def _method(
    method: str,
    packed: pd.DataFrame,
    people: pd.DataFrame,
    calibrations: dict[str, Calibration],
    failures: dict[str, str],
    settings: ModelSettings,
) -> Outcome:
    record = ModelRecord(
        model=method,
        label=methods.LABELS[method],
        method="individual calibration",
        validation="individual",
    )
    outcome = Outcome(record, output="ee_kj_min")
    low_counts = Options(**settings.options).low_counts

    def estimates(minutes: pd.DataFrame) -> pd.DataFrame:
        estimated = pd.DataFrame({"estimate": np.nan, "branch": ""}, minutes.index)
        for name, person_minutes in _by_role(minutes, settings).groupby("participant", sort=False):
            calibration = calibrations.get(name)
            if calibration is None or not methods.is_calibrated_for(method, calibration):
                reason = failures.get(name, _TOO_FEW_POINTS)
                lost = Exclusion(
                    participant=name,
                    stage="models",
                    reason=reason,
                    scope="prediction",
                    model=method,
                )
                outcome.exclusions.append(lost)
                continue
            signals = (
                person_minutes["hr_bpm"].to_numpy(float),
                person_minutes["counts_per_min"].to_numpy(float),
            )
            branch = methods.branches(method, *signals, calibration, low_counts)
            estimated.loc[person_minutes.index, "branch"] = branch
            estimated.loc[person_minutes.index, "estimate"] = methods.estimates(
                branch, *signals, calibration, people.at[name, "rmr_kj_min"]
            )
        return estimated

    outcome.minutes = pack(map(estimates, unpack(packed)))
    return outcome


def _from_a_table(table: pd.DataFrame, settings: ModelSettings) -> dict[str, Outcome]:
    """A ready table like the paper's Table 4: its columns are judged as any device's would be."""
    models = {
        f"{method}_{what}": Model(
            column=f"{method}_{column}", criterion=f"dlw_{column}", label=f"{label}, {what.upper()}"
        )
        for what, column in OUTCOMES.items()
        for method, label in methods.LABELS.items()
        if {f"{method}_{column}", f"dlw_{column}"} <= set(table)
    }
    for name in {column for model in models.values() for column in (model.column, model.criterion)}:
        if not pd.api.types.is_numeric_dtype(table[name]):
            raise InputError(f"the table's column '{name}'", "a cell is no number", "Correct it.")
    return {
        name: run_model(name, model, table, None, settings, {}) for name, model in models.items()
    }
