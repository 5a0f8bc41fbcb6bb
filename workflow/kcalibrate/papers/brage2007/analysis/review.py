"""What must be said of an equation of the paper's, once it has been applied to people."""

from collections.abc import Collection, Mapping

import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.names import matches
from kcalibrate.catalogue.applying import outside_range
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.published import apply_equation
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.calibration import column_of
from kcalibrate.papers.brage2007.analysis.joints import PUBLISHED_LINES
from kcalibrate.papers.brage2007.analysis.levels import TESTS
from kcalibrate.papers.brage2007.analysis.term_names import (
    ASSUMED,
    METHOD,
    OWN_LINES,
    REPLACED,
    people_with,
)
from kcalibrate.papers.brage2007.analysis.terms import TYPICAL, parts_played, preset
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.record.of_models import OwnStep

NOT_CHOSEN = "`options.daily_models` does not name it"
_MOST_NAMED = 8
_REFERENCES = {
    "step": "PAI in the step test was taken as a fixed multiple of the lift work rate",
    "walk": "PAI in the walk test was taken as the same in everyone",
}


def review(outcomes: Mapping[str, Outcome], dataset: Dataset, settings: ModelSettings) -> None:
    """Add notes to the config's models that are the paper's equations or take its calibration terms."""
    people = dataset.participants.query("analysed").set_index("participant")
    if settings.paper == "brage2007":
        _keep_chosen_days(outcomes, settings)
    for name, model in settings.models.items():
        takes_terms = not OWN_LINES.keys().isdisjoint(model.predictors())
        if name in outcomes and (takes_terms or (model.equation or "").startswith("brage2007")):
            review_one(outcomes[name], model, dataset, people)


def _keep_chosen_days(outcomes: Mapping[str, Outcome], settings: ModelSettings) -> None:
    """Drop the daily estimates of the preset's models that `options.daily_models` does not name.

    Keytel's equation is there to be judged in the lab, so it loses them in a study without a criterion.
    """
    chosen = Options(**settings.options).daily_models
    for name in (name for name in preset()["models"] if name in outcomes):
        outcome, why = outcomes[name], "" if matches(name, chosen) else NOT_CHOSEN
        if name == "keytel" and not settings.criterion:
            why = "it was made for exercise, not for whole days"
        if why and outcome.minutes is not None:
            outcome.leave_out_days(why)


def review_one(outcome: Outcome, model: Model, dataset: Dataset, people: pd.DataFrame) -> None:
    terms = [name for name in model.predictors() if name in people]
    _say_how_terms_came(outcome, terms, people)
    _say_if_judged_on_its_test(outcome, terms, dataset.features)
    if outcome.minutes is None:
        return
    people = people[people.index.isin(dataset.minute_outline.people)]
    if len(lacking := people[people[terms].isna().any(axis=1)]):
        why = f"they lack {listing(n for n in terms if lacking[n].isna().any())}"
        say_who_has_none(outcome, lacking.index, why)
    if not (equation := model.definition):
        return
    for trait in equation.ranges:
        if (outside := outside_range(equation, trait, column_of(people, trait))).any():
            who = listing(people.index[outside], _MOST_NAMED)
            outcome.note("caution", f"In {who}, {trait} is outside the range that it was made on.")
    if "hras_bpm" in equation.inputs and "shr_bpm" in terms:
        slope, constant = PUBLISHED_LINES["flex"]
        columns = equation.columns(model.inputs)
        signals = {"hras_bpm": slope * people["shr_bpm"] + constant, "acc_m_s2": 0.0}
        at_flex = people.assign(**{columns.get(name, name): x for name, x in signals.items()})
        pai = apply_equation(equation.as_published(), at_flex, model.inputs)
        say_who_reads_zero(outcome, people.index[pai == 0])


def say_who_has_none(outcome: Outcome, people: Collection[str], why: str) -> None:
    outcome.note("caution", f"There are no days for {listing(people, _MOST_NAMED)}: {why}.")


def say_who_reads_zero(outcome: Outcome, people: Collection[str]) -> None:
    if len(people):
        text = (
            f"In {listing(people, _MOST_NAMED)}, the heart-rate line gives no PAI even at the flex "
            "point, so much of their day reads as rest and their PAEE is too low."
        )
        outcome.note("caution", text)


def _say_how_terms_came(outcome: Outcome, terms: list[str], people: pd.DataFrame) -> None:
    lines = [OWN_LINES[term] for term in terms if term in OWN_LINES]
    if lines and METHOD in people and (measured := (people[METHOD] == "measured").sum()):
        test, calorimetry = lines[0].test, lines[0].calorimetry
        reference = "" if calorimetry or test not in _REFERENCES else f" ({_REFERENCES[test]})"
        some = f" in {measured:,} of {len(people):,} participants" if measured < len(people) else ""
        words = f"Calibration terms came from each person's {TESTS[test]}{some}{reference}"
        outcome.add(OwnStep(words))
    for term in terms:
        if len(replaced := people_with(people, REPLACED, term)):
            who = listing(replaced, _MOST_NAMED)
            outcome.note("caution", f"In {who}, {term} was implausible. The paper's stands in.")
        if len(assumed := people_with(people, ASSUMED, term)):
            text = f"For {listing(assumed, _MOST_NAMED)}, {term} could not be measured. "
            outcome.note("caution", f"{text}The paper's median, {TYPICAL[term]:g}, stands in.")


def _say_if_judged_on_its_test(outcome: Outcome, terms: list[str], epochs: pd.DataFrame) -> None:
    lines = [OWN_LINES[term] for term in terms if term in OWN_LINES]
    tests = {line.test for line in lines if line.calorimetry}
    if outcome.predictions is None or not tests:
        return
    judged = epochs.loc[outcome.predictions.index]
    groups = [group for test in tests for group in roles.GROUPS_OF[test]]
    if len(shared := judged.loc[parts_played(judged).isin(groups), "activity"].unique()):
        outcome.record.validation = "calibrated"
        text = (
            f"It is judged on {listing(shared, _MOST_NAMED)}, whose calorimetry calibrated it, so "
            "its error is too low. Give the model other `activities`."
        )
        outcome.note("caution", text)
