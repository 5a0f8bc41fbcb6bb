"""Fitting all levels, and predicting each person from curves learnt without them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.findings import Note, left_out
from kcalibrate.base.progress import progress
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.combined import blend
from kcalibrate.models.outcome import ModelRun, Outcome
from kcalibrate.models.record import ModelRecord
from kcalibrate.models.single import with_predictions
from kcalibrate.models.validation import DEVELOPMENT, FEWEST_TO_FIT, too_few
from kcalibrate.papers.brage2007 import derivation, roles
from kcalibrate.papers.brage2007.calibration import Epochs
from kcalibrate.papers.brage2007.curves import Curves
from kcalibrate.papers.brage2007.levels import KINDS, LEVELS, Level, model_name

_PLOTTED = ("1", "4", "7")
_NO_ESTIMATE = "this person lacks the signal, test or covariate that the level needs"


@dataclass
class Jackknife:
    """By model: each epoch's estimate, and for each person why a fit without them failed."""

    estimates: dict[str, Floats]
    branch: np.ndarray
    failures: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))


def run(dataset: Dataset, samples: pd.Series | None, settings: ModelSettings) -> ModelRun:
    epochs = Epochs.of(dataset.features, dataset.participants, settings)
    fitted = np.ones(len(epochs.people), bool)
    if samples is not None:
        fitted = (samples[epochs.people] == DEVELOPMENT).to_numpy()
    if fitted.sum() < FEWEST_TO_FIT[settings.validation]:
        why = too_few(fitted.sum(), settings.validation)
        return ModelRun({}, {}, [left_out("All levels", why)])
    final = Curves(epochs, fitted)
    outcomes, notes = _levels(final, settings)
    judged = np.ones(len(fitted), bool) if samples is None else ~fitted
    held_out = jackknife(epochs, _folds(final, judged, settings.validation), set(outcomes))
    for name, outcome in list(outcomes.items()):
        try:
            with_predictions(outcome, _rows(epochs, judged, name, held_out))
        except UnsupportedError as unsupported:
            notes.append(left_out(outcomes.pop(name).record.label, unsupported))
    best = next(
        (k for k in ("branched", "hr", "acc") if any(n.startswith(k) for n in outcomes)), ""
    )
    for name, outcome in outcomes.items():
        outcome.record.plotted = name in {f"{best}_level{level}" for level in _PLOTTED}
    tables = derivation.tables(final, set(outcomes)) | {"stepping": _stepping(epochs, held_out)}
    return ModelRun(outcomes, tables, notes + _published_lines(final, outcomes))


def _levels(final: Curves, settings: ModelSettings) -> tuple[dict[str, Outcome], list[Note]]:
    """The models that the cohort can fit, and why not the others."""
    outcomes, notes = {}, []
    for level in LEVELS:
        for kind in KINDS:
            record = ModelRecord(
                model=model_name(kind, level),
                label=f"{KINDS[kind]}, level {level.label}",
                method="gls",
                criterion=settings.criterion,
                validation=settings.validation if level.is_independent else "calibrated",
                is_centred=settings.validation != "holdout" or not level.is_independent,
            )
            try:
                outcomes[record.model] = derivation.described(final, kind, level, record)
            except UnsupportedError as why:
                notes.append(left_out(record.label, why))
    return outcomes, notes


def _folds(final: Curves, judged: Mask, validation: str) -> Iterator[tuple[Curves, Mask]]:
    """Curves, and the people whom they predict."""
    if validation != "leave_one_out":
        yield final, judged
        return
    for person in progress(range(len(judged)), "Folds fitted"):
        is_left_out = np.arange(len(judged)) == person
        yield Curves(final.epochs, ~is_left_out), is_left_out


def jackknife(epochs: Epochs, folds: Iterator[tuple[Curves, Mask]], models: set[str]) -> Jackknife:
    size = len(epochs.who)
    held_out = Jackknife(
        {name: np.full(size, np.nan) for name in sorted(models)}, np.zeros(size, int)
    )
    for curves, people in folds:
        rows = people[epochs.who]
        if any(name.startswith("branched") for name in models):
            held_out.branch[rows] = curves.branch(rows)
        for level in LEVELS:
            for kind in KINDS:
                if (name := model_name(kind, level)) in models:
                    try:
                        held_out.estimates[name][rows] = _estimate(
                            curves, kind, level, rows, held_out
                        )
                    except UnsupportedError as why:
                        reason = f"without this participant, {why}"
                        held_out.failures[name] |= dict.fromkeys(epochs.people[people], reason)
    return held_out


def _estimate(curves: Curves, kind: str, level: Level, rows: Mask, held_out: Jackknife) -> Floats:
    if kind != "branched":
        return curves.from_acc(level, rows) if kind == "acc" else curves.from_hr(level, rows)
    from_acc, from_hr = (
        held_out.estimates[model_name(part, level)][rows] for part in ("acc", "hr")
    )
    return blend(from_acc, from_hr, held_out.branch[rows], list(curves.epochs.options.hr_weights))


def _rows(epochs: Epochs, judged: Mask, name: str, held_out: Jackknife) -> pd.DataFrame:
    phases = [phase for phase in roles.PHASES if name.startswith("hr") or phase != roles.OTHER]
    kept = epochs.of_group(*phases) & judged[epochs.who] & np.isfinite(epochs.pai)
    rows = epochs.keys[kept].assign(
        measured=epochs.pai[kept], predicted=held_out.estimates[name][kept], extrapolated=False
    )
    reasons = [held_out.failures[name].get(who, _NO_ESTIMATE) for who in epochs.people]
    rows["reason"] = pd.Categorical(reasons)[epochs.who[kept]]
    if name.startswith("branched"):
        rows["branch"] = held_out.branch[kept].astype(str)
    return rows


def _stepping(epochs: Epochs, held_out: Jackknife) -> pd.DataFrame:
    """The treadmill's curves, applied to the step test."""
    rows = epochs.of_group(roles.STEP) & (epochs.elapsed_s >= epochs.options.step_check_from_s)
    pairs = epochs.table[["participant"]].assign(measured=epochs.pai, **held_out.estimates)[rows]
    return pairs.melt(
        ["participant", "measured"], var_name="model", value_name="predicted"
    ).dropna()


def _published_lines(final: Curves, outcomes: dict[str, Outcome]) -> list[Note]:
    if not any(name.startswith("branched") for name in outcomes):
        return []
    return [
        Note(
            "caution",
            f"{name.title()} heart rate",
            "The cohort cannot give it: the paper's is used.",
        )
        for name, (*_, source) in final.hr_lines.items()
        if source == "published" and (name != "rest" or final.epochs.options.hr_zero == "rest")
    ]
