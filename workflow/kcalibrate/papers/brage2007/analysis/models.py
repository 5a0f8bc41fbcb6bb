"""Fitting all levels, and predicting each person from curves learnt without them."""

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import ModelRun, Outcome
from kcalibrate.models.record import ModelRecord
from kcalibrate.models.single import with_predictions
from kcalibrate.models.validation import DEVELOPMENT, FEWEST_TO_FIT, LEFT_OUT, too_few
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis import derivation, field
from kcalibrate.papers.brage2007.analysis.calibration import Epochs
from kcalibrate.papers.brage2007.analysis.curves import Curves
from kcalibrate.papers.brage2007.analysis.jackknife import Estimates, Jackknife, jackknife
from kcalibrate.papers.brage2007.analysis.levels import KINDS, MODELS
from kcalibrate.papers.brage2007.analysis.recipes import add_recipes
from kcalibrate.record.notes import Note, Notice, left_out

_PLOTTED_LEVELS = ("1", "4", "7")
_JUDGED_PHASES = list(roles.PHASES), [phase for phase in roles.PHASES if phase != roles.OTHER]
_NO_ESTIMATE = "this person lacks the signal, test or covariate that the level needs"


def run(dataset: Dataset, samples: pd.Series | None, settings: ModelSettings) -> ModelRun:
    epochs = Epochs.of(
        dataset.features, dataset.participants, settings, dataset.minute_outline.people
    )
    training = epochs.is_measured
    if samples is not None:
        training = training & (samples.reindex(epochs.people) == DEVELOPMENT).to_numpy()
    final = Curves(epochs, training)
    outcomes, notes = _fit_levels(final, settings)
    people = dataset.participants.set_index("participant", drop=False).reindex(epochs.people)
    units = people.get(LEFT_OUT.get(settings.validation, ""))
    held_out = jackknife(final, settings.validation, units, outcomes)
    stepping = _stepping(epochs, held_out, sorted(outcomes))
    judged = np.ones(len(training), bool) if samples is None else ~training
    # All models of a kind share one copy of their epochs.
    of_heart, of_others = (_judged_epochs(epochs, judged, phases) for phases in _JUDGED_PHASES)
    for name, outcome in list(outcomes.items()):
        try:
            kept, rows = of_heart if name.startswith("hr") else of_others
            with_predictions(outcome, _prediction_rows(epochs, kept, rows, name, held_out))
        except UnsupportedError as unsupported:
            notes.append(left_out(outcomes.pop(name).record.label, unsupported))
    _choose_plotted(outcomes)
    add_recipes(outcomes, final, held_out, dataset, settings)
    tables = derivation.tables(final, set(outcomes)) | {"stepping": stepping}
    notes += _published_line_notes(final, outcomes)
    if dataset.minute_outline.people:
        field.add_fitted(outcomes, held_out, epochs, dataset, settings)
        published, more_notes = field.published(tables["calibration"], dataset, settings)
        if not any(outcome.minutes is not None for outcome in outcomes.values()):
            _choose_plotted(published)
        outcomes, notes = outcomes | published, notes + more_notes
    return ModelRun(outcomes, tables, notes)


def _fit_levels(final: Curves, settings: ModelSettings) -> tuple[dict[str, Outcome], list[Notice]]:
    """The models that the cohort can fit, and why not the others."""
    if (people := final.training.sum()) < FEWEST_TO_FIT[settings.validation]:
        why = too_few(people, settings.validation) if people else "no one has a measured PAI"
        return {}, [left_out("All levels, fitted here", why)]
    outcomes, notes = {}, []
    for name, (kind, level) in MODELS.items():
        record = ModelRecord(
            model=name,
            label=f"{KINDS[kind]}, level {level.label}",
            method="gls",
            criterion=settings.criterion,
            validation=settings.validation if level.is_independent else "calibrated",
            is_centred=settings.validation != "holdout" or not level.is_independent,
        )
        # New curves, since they keep a row for each epoch of every equation that they fit.
        curves = Curves(final.epochs, final.training)
        try:
            outcomes[name] = derivation.fitted_outcome(curves, kind, level, record)
        except UnsupportedError as why:
            notes.append(left_out(record.label, why))
    return outcomes, notes


def _choose_plotted(outcomes: dict[str, Outcome]) -> None:
    kinds = ("branched", "hr", "acc")
    best = next((kind for kind in kinds if any(name.startswith(kind) for name in outcomes)), "")
    plotted = {f"{best}_level{level}" for level in _PLOTTED_LEVELS}
    for name, outcome in outcomes.items():
        outcome.record.plotted = name.removesuffix(field.PUBLISHED) in plotted


def _judged_epochs(epochs: Epochs, judged: Mask, phases: list[str]) -> tuple[Mask, pd.DataFrame]:
    kept = epochs.of_group(*phases) & judged[epochs.who] & np.isfinite(epochs.pai)
    return kept, epochs.keys[kept].assign(measured=epochs.pai[kept])


def _prediction_rows(
    epochs: Epochs, kept: Mask, rows: pd.DataFrame, name: str, held_out: Jackknife
) -> pd.DataFrame:
    if not kept.any():
        raise UnsupportedError("no one is left on whom to judge it")
    estimates = _estimates(epochs, kept, name, held_out)
    rows = rows.assign(predicted=estimates.pai, extrapolated=estimates.extrapolated)
    reasons = [held_out.failures[name].get(who, _NO_ESTIMATE) for who in epochs.people]
    rows["reason"] = pd.Categorical(reasons)[epochs.who[kept]]
    if estimates.branch is not None:
        rows["branch"] = estimates.branch.astype(str)
    return rows


def _estimates(epochs: Epochs, rows: Mask, name: str, held_out: Jackknife) -> Estimates:
    signals = {kind: values[rows] for kind, values in epochs.x.items()}
    return held_out.estimates(*MODELS[name], signals, epochs.who[rows])


def _stepping(epochs: Epochs, held_out: Jackknife, models: list[str]) -> pd.DataFrame:
    """The treadmill's curves, applied to the step test: a column of estimates for each model."""
    rows = epochs.of_group(roles.STEP) & (epochs.elapsed_s >= epochs.options.step_check_from_s)
    predicted = {name: _estimates(epochs, rows, name, held_out).pai for name in models}
    return epochs.table.loc[rows, ["participant"]].assign(measured=epochs.pai[rows], **predicted)


def _published_line_notes(final: Curves, outcomes: dict[str, Outcome]) -> list[Notice]:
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
