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
from kcalibrate.base.store import Tables
from kcalibrate.config.stages import ModelSettings
from kcalibrate.models.combined import blend
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.single import with_predictions
from kcalibrate.models.study import PaperModels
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


def run(cohort: Tables, samples: pd.Series | None, settings: ModelSettings) -> PaperModels:
    epochs = Epochs.of(cohort["features"], cohort["participants"], settings)
    fitted = np.ones(len(epochs.people), bool)
    if samples is not None:
        fitted = (samples[epochs.people] == DEVELOPMENT).to_numpy()
    if fitted.sum() < FEWEST_TO_FIT[settings.validation]:
        return PaperModels(
            {}, {}, [left_out("All levels", too_few(fitted.sum(), settings.validation))]
        )
    final, notes = Curves(epochs, fitted), []
    outcomes: dict[str, Outcome] = {}
    for level in LEVELS:
        for kind in KINDS:
            label = f"{KINDS[kind]}, level {level.label}"
            facts = {"label": label, "criterion": settings.criterion, "method": "gls"}
            validation = settings.validation if level.is_independent else "calibrated"
            outcome = Outcome(facts | {"validation": validation, "plotted": False})
            try:
                derivation.describe(final, kind, level, outcome)
                outcomes[model_name(kind, level)] = outcome
            except UnsupportedError as why:
                notes.append(left_out(label, why))
    judged = np.ones(len(fitted), bool) if samples is None else ~fitted
    found = jackknife(epochs, _folds(final, judged, settings.validation), set(outcomes))
    for name, outcome in list(outcomes.items()):
        try:
            with_predictions(outcome, name, _rows(epochs, judged, name, found), None)
        except UnsupportedError as why:
            notes.append(left_out(str(outcomes.pop(name).facts["label"]), why))
    best = next(
        (k for k in ("branched", "hr", "acc") if any(n.startswith(k) for n in outcomes)), ""
    )
    for name in {f"{best}_level{level}" for level in _PLOTTED} & set(outcomes):
        outcomes[name].facts["plotted"] = True
    tables = derivation.tables(final, set(outcomes)) | {"stepping": _stepping(epochs, found)}
    return PaperModels(outcomes, tables, notes + _published_lines(final, outcomes))


def _folds(final: Curves, judged: Mask, validation: str) -> Iterator[tuple[Curves, Mask]]:
    """Curves, and the people whom they predict."""
    if validation != "leave_one_out":
        yield final, judged
        return
    for person in progress(range(len(judged)), "Folds fitted"):
        own = np.arange(len(judged)) == person
        yield Curves(final.epochs, ~own), own


def jackknife(epochs: Epochs, folds: Iterator[tuple[Curves, Mask]], models: set[str]) -> Jackknife:
    size = len(epochs.who)
    found = Jackknife({name: np.full(size, np.nan) for name in sorted(models)}, np.zeros(size, int))
    for curves, people in folds:
        rows = people[epochs.who]
        if any(name.startswith("branched") for name in models):
            found.branch[rows] = curves.branch(rows)
        for level in LEVELS:
            for kind in KINDS:
                if (name := model_name(kind, level)) in models:
                    try:
                        found.estimates[name][rows] = _estimate(curves, kind, level, rows, found)
                    except UnsupportedError as why:
                        reason = f"without this participant, {why}"
                        found.failures[name] |= dict.fromkeys(epochs.people[people], reason)
    return found


def _estimate(curves: Curves, kind: str, level: Level, rows: Mask, found: Jackknife) -> Floats:
    if kind != "branched":
        return curves.from_acc(level, rows) if kind == "acc" else curves.from_hr(level, rows)
    from_acc, from_hr = (found.estimates[model_name(part, level)][rows] for part in ("acc", "hr"))
    return blend(from_acc, from_hr, found.branch[rows], list(curves.epochs.options.hr_weights))


def _rows(epochs: Epochs, judged: Mask, name: str, found: Jackknife) -> pd.DataFrame:
    phases = [phase for phase in roles.PHASES if name.startswith("hr") or phase != roles.OTHER]
    kept = epochs.of_group(*phases) & judged[epochs.who] & np.isfinite(epochs.pai)
    rows = epochs.keys[kept].assign(
        measured=epochs.pai[kept], predicted=found.estimates[name][kept], extrapolated=False
    )
    reasons = [found.failures[name].get(who, _NO_ESTIMATE) for who in epochs.people]
    rows["reason"] = pd.Categorical(reasons)[epochs.who[kept]]
    if name.startswith("branched"):
        rows["branch"] = found.branch[kept].astype(str)
    return rows


def _stepping(epochs: Epochs, found: Jackknife) -> pd.DataFrame:
    """The treadmill's curves, applied to the step test."""
    rows = epochs.of_group(roles.STEP) & (epochs.elapsed_s >= epochs.options.step_check_from_s)
    pairs = epochs.table[["participant"]].assign(measured=epochs.pai, **found.estimates)[rows]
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
