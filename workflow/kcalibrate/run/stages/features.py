"""From a batch's sessions to windows and features, one participant at a time."""

import itertools
from collections.abc import Iterable

import pandas as pd

from kcalibrate.base.faults import going_on
from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.sessions.session import Session
from kcalibrate.config.stages import FeatureSettings, PaperSettings, WindowSettings
from kcalibrate.features.context import Person
from kcalibrate.features.extract import Measure, with_features
from kcalibrate.features.person import Recorded
from kcalibrate.features.tables import Features
from kcalibrate.papers.folders import code_of, personal_terms
from kcalibrate.windows.epochs import cut_epochs

_STACK_EVERY = 50  # many small tables take more memory than their rows


def compute_features(
    cohort: Cohort,
    sessions: Iterable[Session],
    cutting: WindowSettings,
    settings: FeatureSettings,
    paper: PaperSettings | None,
) -> Features:
    """`paper` is None unless a paper measures something of its own."""
    measure = _measure_of(paper)
    parts: list[Features] = []
    unseen = dict.fromkeys(cohort.participants)
    of_each = dict(zip(unseen, cohort.parts([name] for name in unseen), strict=True))
    for name, visits in itertools.groupby(sessions, lambda session: session.participant):
        with going_on():
            by_name = {session.name: session for session in visits}
            cut = cut_epochs(of_each[name], by_name.values(), cutting)
            recorded = Recorded(
                person=Person(dict(cohort.participants[name])),
                sessions=by_name,
                bouts=cut.bouts,
                settings=settings,
                activities_are_marked=cohort.bouts is not None or settings.windows_are_cut,
                timezone=cohort.description.timezone,
                notes=[],
            )
            parts.append(Features.none_yet(cut))
            parts[-1] = with_features(parts[-1], recorded, cut, measure)
            del unseen[name], by_name, recorded  # before the next person's signals are read
        if len(parts) > _STACK_EVERY:
            parts = [Features.stacked(parts)]
    unrecorded = cut_epochs(cohort.only(unseen), [], cutting)
    return Features.stacked([*parts, Features.none_yet(unrecorded)])


def _measure_of(paper: PaperSettings | None) -> Measure | None:
    if paper is None:
        return None
    of_the_paper, terms = code_of(paper.paper).measure, personal_terms()

    def measure(recorded: Recorded, epochs: pd.DataFrame) -> pd.DataFrame:
        epochs = of_the_paper(recorded, epochs, paper) if of_the_paper else epochs
        for wanted in paper.terms:
            terms[wanted.paper].measure(recorded, wanted)
        return epochs

    return measure
