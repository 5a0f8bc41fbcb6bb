"""Every level on free-living records, as fitted here and as published."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Ints
from kcalibrate.base.errors import listing
from kcalibrate.base.names import matches
from kcalibrate.base.runs import Runs
from kcalibrate.catalogue.equations import Equation, catalogue
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import BEYOND, Estimator, Outcome
from kcalibrate.models.published import apply_equation
from kcalibrate.models.single import unjudged
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis import review
from kcalibrate.papers.brage2007.analysis.calibration import Epochs, column_of
from kcalibrate.papers.brage2007.analysis.jackknife import Jackknife
from kcalibrate.papers.brage2007.analysis.joints import PUBLISHED_LINES
from kcalibrate.papers.brage2007.analysis.levels import KINDS, MODELS, TESTS
from kcalibrate.papers.brage2007.analysis.term_names import OWN_LINES, OwnLine
from kcalibrate.papers.brage2007.analysis.terms import PUBLISHED_RUN
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.record.notes import Notice, left_out

PUBLISHED = "_published"


def _signal_columns(kind: str, settings: ModelSettings) -> dict[str, str]:
    """The columns of the signals that a kind of model takes."""
    return {
        signal: roles.feature(name, settings.substitute)
        for signal, name in roles.SIGNALS.items()
        if kind in (signal, "branched")
    }


def _why_no_days(name: str, needs: Iterable[str], filled: set[str], options: Options) -> str:
    if not matches(name, options.daily_models):
        return review.NOT_CHOSEN
    lacking = [column for column in needs if column not in filled]
    return f"the free-living records have no {listing(lacking)}" if lacking else ""


def _person_numbers(minutes: pd.DataFrame, people: pd.Index) -> Ints:
    each = Runs.of(minutes["participant"])
    return each.spread(people.get_indexer(minutes["participant"].array[each.firsts]))


def add_fitted(
    outcomes: dict[str, Outcome],
    held_out: Jackknife,
    epochs: Epochs,
    dataset: Dataset,
    settings: ModelSettings,
) -> None:
    """Give each outcome an estimator of minutes, from the curves that were learnt without the person."""
    filled = set(dataset.minute_outline.filled)
    in_the_field = epochs.people.isin(dataset.minute_outline.people)
    everyone = np.arange(len(epochs.people))
    for name, outcome in outcomes.items():
        kind, level = MODELS[name]
        features = _signal_columns(kind, settings)
        if why := _why_no_days(name, features.values(), filled, epochs.options):
            outcome.leave_out_days(why)
            continue
        estimate = partial(_fitted_estimates, name, held_out, epochs.people, features)
        outcome.minutes, outcome.output = Estimator(estimate), settings.criterion
        ones = dict.fromkeys(roles.SIGNALS, np.ones(len(everyone)))
        has_curve = np.isfinite(held_out.estimates(kind, level, ones, everyone).pai)
        if len(without := epochs.people[in_the_field & ~has_curve]):
            why = "they lack the test, calorimetry or trait that the level needs"
            if settings.validation == "holdout":
                why += ", or are in the development sample"
            review.say_who_has_none(outcome, without, why)
        if kind != "acc":
            curve = held_out.hr_curve(level)
            review.say_who_reads_zero(outcome, epochs.people[curve.at(curve.flex, everyone) == 0])


def _fitted_estimates(
    name: str,
    held_out: Jackknife,
    people: pd.Index,
    features: dict[str, str],
    minutes: pd.DataFrame,
) -> pd.DataFrame:
    x = {signal: column_of(minutes, column) for signal, column in features.items()}
    (kind, level), who = MODELS[name], _person_numbers(minutes, people)
    pai, _, branch = held_out.estimates(kind, level, x, who)
    estimated = pd.DataFrame({"estimate": pai})
    if kind == "hr":
        estimated[BEYOND] = x["hr"] < held_out.hr_curve(level).flex[who]
    return estimated if branch is None else estimated.assign(branch=branch.astype(str))


def published(
    calibration: pd.DataFrame, dataset: Dataset, settings: ModelSettings
) -> tuple[dict[str, Outcome], list[Notice]]:
    """Return the outcomes of the published levels, and a note on each that cannot be applied.

    Levels that the study lists among its models are skipped. Level 2 rests on the others' PAI, and
    so takes its terms from this cohort's `calibration`.
    """
    people = dataset.participants.set_index("participant")
    of_level2 = [name for name, line in OWN_LINES.items() if line.needs_the_group]
    here = calibration.set_index("participant").reindex(index=people.index, columns=of_level2)
    people = people.assign(**people.reindex(columns=of_level2).fillna(here))
    running = OwnLine("run", "treadmill", False)
    people = people.fillna({running.name_of(name): value for name, value in PUBLISHED_RUN.items()})
    people = people[people.index.isin(dataset.minute_outline.people)]
    filled = set(dataset.minute_outline.filled)
    outcomes, notes = {}, []
    for fitted_name, (kind, level) in MODELS.items():
        if (name := fitted_name + PUBLISHED) in settings.models:
            continue
        equation, features = (
            catalogue()[f"brage2007_{fitted_name}"],
            _signal_columns(kind, settings),
        )
        label = f"{KINDS[kind]}, level {level.label} as published"
        terms = people.reindex(
            columns=[n for n in equation.inputs if n not in roles.SIGNALS.values()]
        )
        why = _why_no_days(name, features.values(), filled, Options(**settings.options))
        if not why and len(lacking := terms.columns[terms.isna().all()]):
            why = f"no one has {listing(lacking)}"
            if not OWN_LINES.keys().isdisjoint(lacking):
                gas = " with calorimetry" if level.calorimetry else ""
                why = f"no one has a usable {TESTS[level.test]}{gas}"
        if why:
            notes.append(left_out(label, why))
            continue
        model = Model(equation=name, definition=equation, label=label, plot=False)
        outcome = outcomes[name] = unjudged(name, model)
        inputs = {roles.SIGNALS[signal]: column for signal, column in features.items()}
        outcome.minutes = Estimator(partial(_published_estimates, equation, terms, inputs))
        outcome.output = equation.output
        review.review_one(outcome, model, dataset, people)
    return outcomes, notes


def _published_estimates(
    equation: Equation, terms: pd.DataFrame, inputs: dict[str, str], minutes: pd.DataFrame
) -> pd.DataFrame:
    table = terms.iloc[_person_numbers(minutes, terms.index)].set_axis(minutes.index)
    table = table.assign(**{column: minutes[column] for column in inputs.values()})
    is_known = table.notna().all(axis=1)
    estimate = np.where(is_known, apply_equation(equation, table, inputs), np.nan)
    if "acc_m_s2" in inputs:
        return pd.DataFrame({"estimate": estimate})
    slope, constant = PUBLISHED_LINES["flex"]
    is_below_flex = table[inputs["hras_bpm"]] < slope * table["shr_bpm"] + constant
    return pd.DataFrame({"estimate": estimate, BEYOND: is_below_flex.to_numpy()})
