"""Brage 2007. Each part is imported only by the job that runs it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.term_names import TERMS
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.papers.definition import Paper, PersonalTerms

if TYPE_CHECKING:
    from collections.abc import Mapping

    import pandas as pd

    from kcalibrate.config.stages import ModelSettings, PaperSettings, TermSettings
    from kcalibrate.dataset.tables import Dataset
    from kcalibrate.features.person import Recorded
    from kcalibrate.models.outcome import ModelRun, Outcome
    from kcalibrate.report.exhibits import Exhibits
    from kcalibrate.report.results import Results
    from kcalibrate.simulate.protocol import Protocol


def _exhibits(results: Results) -> Exhibits:
    from kcalibrate.papers.brage2007.exhibits.contents import build

    return build(results)


def _measure(recorded: Recorded, epochs: pd.DataFrame, settings: PaperSettings) -> pd.DataFrame:
    from kcalibrate.papers.brage2007.analysis.measures import measure

    return measure(recorded, epochs, settings)


def _models(dataset: Dataset, samples: pd.Series | None, settings: ModelSettings) -> ModelRun:
    from kcalibrate.papers.brage2007.analysis.models import run

    return run(dataset, samples, settings)


def _simulate(folder: Path, protocol: Protocol, count: int, seed: int) -> None:
    from kcalibrate.papers.brage2007.simulation.cohort import write_cohort

    write_cohort(folder, protocol, count, seed)


def _measure_terms(recorded: Recorded, settings: TermSettings) -> None:
    from kcalibrate.papers.brage2007.analysis.terms import measure_terms

    measure_terms(recorded, settings)


def _review(outcomes: Mapping[str, Outcome], dataset: Dataset, settings: ModelSettings) -> None:
    from kcalibrate.papers.brage2007.analysis.review import review

    review(outcomes, dataset, settings)


PAPER = Paper(
    options=Options,
    exhibits=_exhibits,
    measure=_measure,
    models=_models,
    simulate=_simulate,
    terms=PersonalTerms(TERMS, _measure_terms, _review),
    tests_without_criterion=(roles.STEP, roles.WALK_TEST),
)
