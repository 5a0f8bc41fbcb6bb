"""From a cohort's batches, or its ready table, to the epochs that stay.

It has two steps, because `check` wants the warnings of the first even where the second refuses.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from kcalibrate.base.faults import gathering, refuse
from kcalibrate.cohort.folder import read_cohort
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.idle import refuse_idle
from kcalibrate.config.patterns import inherited_patterns
from kcalibrate.config.schema import SIMULATED, Study
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates, in_order
from kcalibrate.dataset.gathering import from_recordings
from kcalibrate.dataset.idle import lacking_in_a_folder, lacking_in_a_table
from kcalibrate.dataset.ready_table import from_ready_table
from kcalibrate.dataset.screening.decided import with_decisions
from kcalibrate.dataset.screening.verdicts import WITH_FLAGGED, screened
from kcalibrate.dataset.selection import select
from kcalibrate.dataset.tables import Dataset
from kcalibrate.dataset.unmeasured import without_absent_criterion
from kcalibrate.features.tables import Features
from kcalibrate.papers.folders import code_of, find_paper
from kcalibrate.quality.intake import Ingested
from kcalibrate.record.decisions import Decision
from kcalibrate.windows.epochs import with_epochs_kept


def read_source(path: Path, decisions: Sequence[Decision] = ()) -> Cohort | Path:
    """Return the sheets of a cohort folder as corrected, or the path itself for a ready table."""
    return path if path.is_file() else read_cohort(path, decisions)


def gather_candidates(
    source: Cohort | Path,
    batches: Callable[[Cohort], tuple[Ingested, Features]],
    settings: TableSettings,
    decisions: Sequence[Decision],
    place: str,
) -> Candidates:
    """Return a cohort's epochs, screened. `batches` gives what earlier stages made of recordings."""
    keys = find_paper(settings.paper).preset().keys if settings.paper else {}
    preset = Study.model_validate(keys | {"cohort": SIMULATED})
    if isinstance(source, Path):
        candidates = from_ready_table(source, settings, preset, decisions, place)
        lacking = lacking_in_a_table(candidates)
    else:
        inherited = inherited_patterns(preset)
        candidates = from_recordings(source, *batches(source), settings, inherited, decisions)
        lacking = lacking_in_a_folder(source, candidates, settings)
    refuse_idle(settings, preset, lacking, place)
    return screened(with_decisions(candidates, settings, decisions), settings, decisions)


def select_dataset(candidates: Candidates, settings: TableSettings, place: str) -> Dataset:
    for question in candidates.questions:
        refuse(question)
    if candidates.questions:  # `check` goes on, with all that there is
        candidates = candidates.otherwise[WITH_FLAGGED]
    dataset = _selected(candidates, settings, place)
    others = {}
    for name, other in candidates.otherwise.items():
        others[name] = replace(
            dataset,
            features=dataset.features[:0],
            participants=other.participants.assign(analysed=False),
        )
        with gathering([]):  # too little may be left
            others[name] = _selected(other, settings, place)
    return replace(
        dataset,
        bouts=with_epochs_kept(in_order(dataset.bouts), dataset.features),
        other_features={name: other.features for name, other in others.items()},
        other_participants={name: other.participants for name, other in others.items()},
        other_supported={name: other.supported for name, other in others.items()},
    )


def _selected(candidates: Candidates, settings: TableSettings, place: str) -> Dataset:
    paper = code_of(settings.paper)
    tests, has_models = paper.tests_without_criterion, paper.models is not None
    if tests:
        candidates, settings = without_absent_criterion(candidates, settings, place)
    return select(candidates, settings, place, paper_has_models=has_models, tests=tests)
